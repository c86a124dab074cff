-- Turns on the indenting of lua/lux/indent.lua.

if vim.b.did_indent then
  return
end
vim.b.did_indent = 1

vim.bo.indentexpr = "v:lua.require'lux.indent'.get(v:lnum)"
vim.bo.indentkeys = "!^F,o,O,0],0},0;,0@"
vim.b.undo_indent = "setlocal indentexpr< indentkeys<"
