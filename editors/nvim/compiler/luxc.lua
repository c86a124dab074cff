-- :make checks the current file and fills the quickfix list.

local command_lines = require("lux.command_lines")
local tools = require("lux.tools")

vim.g.current_compiler = "luxc"

---@param option string
---@param value string
local function set(option, value)
  vim.cmd(("CompilerSet %s=%s"):format(option, vim.fn.escape(value, ' \\|"')))
end

local command = vim.list_extend({ tools.find("luxc") or "luxc", "--check" }, command_lines.compiler_options(0))
local words = vim.tbl_map(function(word)
  return vim.fn.escape(vim.fn.shellescape(word), "%#|")
end, command)

set("makeprg", table.concat(words, " ") .. " %:S")
set("errorformat", "%f:%l:%c: %trror: %m,%f:%l:%c: %tarning: %m,%f:%l:%c: hi%tt: %m,%-G%.%#")
