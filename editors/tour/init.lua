-- The whole configuration of the Neovim that editors/try starts, and of the one in the tests.

local editors = vim.fn.fnamemodify(debug.getinfo(1, "S").source:sub(2), ":p:h:h")

package.path = editors .. "/?.lua;" .. package.path
vim.o.runtimepath = vim.fn.escape(editors .. "/nvim", ",") .. "," .. vim.o.runtimepath
vim.g.lux = vim.tbl_extend("keep", vim.g.lux or {}, { server = { path = vim.env.LUX_BIN_DIR } })
