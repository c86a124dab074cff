-- The options, the highlighting and the folds of a LUX buffer.

if vim.b.did_ftplugin then
  return
end
vim.b.did_ftplugin = 1

local set = vim.opt_local

-- `foo-bar`, `even?` and `MATH::square` are each one word.
set.iskeyword = "@,48-57,_,+,-,*,/,%,&,124,94,!,?,<,>,.,=,:,#,192-255"
set.commentstring = "// %s"
set.comments = "://"
set.formatoptions:remove("t")
set.formatoptions:append("croql")
set.suffixesadd = ".lux"
set.expandtab = true
set.shiftwidth = 4
set.softtabstop = -1
vim.cmd("compiler luxc")

-- A completion brings its IMPORT or its snippet when it is accepted from the menu, so a lone one needs a menu too.
local has_local_completeopt = vim.fn.has("nvim-0.11") == 1
if has_local_completeopt and not vim.o.completeopt:find("menuone") then
  set.completeopt = vim.list_extend(vim.opt.completeopt:get(), { "menuone" })
end

if require("lux.treesitter").start(vim.api.nvim_get_current_buf()) and vim.fn.has("nvim-0.9") == 1 then
  set.foldexpr = "v:lua.vim.treesitter.foldexpr()"
  set.foldmethod = "expr"
else
  set.foldmethod = "indent"
end
if vim.o.foldlevelstart < 0 then
  set.foldlevel = 99
end

vim.b.undo_ftplugin = "setlocal iskeyword< commentstring< comments< formatoptions< suffixesadd< expandtab<"
  .. " shiftwidth< softtabstop< makeprg< errorformat< foldexpr< foldmethod< foldlevel<"
  .. (has_local_completeopt and " completeopt<" or "")
  .. " | call v:lua.require'lux.treesitter'.stop(bufnr())"
