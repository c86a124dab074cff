-- Runs a command in a terminal without losing the end of its output.

local M = {}

-- Neovim may drop output that it has not yet read when a terminal's process ends, which happens on a busy machine. So
-- a shell outlives the command: it asks the terminal for its status, and the answer shows that all before was read.
-- It waits for at most ten seconds. It also starts a new line, since 0.12 may draw its exit message over the last one.
local RUN_THEN_WAIT = [[
"$@"
status=$?
echo
stty -icanon -echo min 0 time 100 && printf '\033[5n' && dd bs=64 count=1 >/dev/null 2>&1
exit $status
]]

--- Makes the current buffer, which must be empty, a terminal.
---@param command string[]
---@param folder string where the command starts
function M.run(command, folder)
  local wrapped = vim.list_extend({ "/bin/sh", "-c", RUN_THEN_WAIT, "sh" }, command)
  if vim.fn.has("nvim-0.11") == 1 then
    vim.fn.jobstart(wrapped, { cwd = folder, term = true })
  else
    vim.fn.termopen(wrapped, { cwd = folder })
  end
  -- A terminal scrolls with its output only while the cursor is on its last line.
  vim.cmd("normal! G")
end

return M
