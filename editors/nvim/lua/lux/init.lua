-- What happens when a file opens, and what the commands do.

local filetypes = require("lux.filetypes")
local tools = require("lux.tools")

local M = {}

---@param message string
local function complain(message)
  vim.notify("LUX: " .. message, vim.log.levels.ERROR)
end

--- The programs read files, so a buffer is written before they see it.
---@param buffer integer
---@return boolean saved
local function save(buffer)
  if not filetypes.all[vim.bo[buffer].filetype] then
    complain("this is not a LUX file. Its 'filetype' must be one of: " .. table.concat(filetypes.names(), ", "))
    return false
  end
  if vim.api.nvim_buf_get_name(buffer) == "" then
    complain("save this buffer to a file first.")
    return false
  end
  vim.api.nvim_buf_call(buffer, function()
    vim.cmd("silent update")
  end)
  return true
end

---@param buffer integer
---@param action "run"|"list"
---@return string[]? command
local function prepare(buffer, action)
  if not save(buffer) then
    return nil
  end
  local command, problem = tools.command(buffer, action)
  if problem then
    complain(problem)
  end
  return command
end

--- Opens an empty window for `role`, closing the one that the last such command left.
---@param role string
---@param split string
local function open_window(role, split)
  local previous = vim.tbl_filter(function(buffer)
    return vim.b[buffer].lux_role == role
  end, vim.api.nvim_list_bufs())
  for _, buffer in ipairs(previous) do
    vim.api.nvim_buf_delete(buffer, { force = true })
  end
  vim.cmd(split)
  vim.b.lux_role = role
  vim.cmd("setlocal bufhidden=wipe nonumber norelativenumber nowrap signcolumn=no")
  vim.keymap.set("n", "q", "<Cmd>close!<CR>", { buffer = true, desc = "Close this window" })
end

---@param buffer integer
function M.attach(buffer)
  local filetype = filetypes.all[vim.bo[buffer].filetype]
  if filetype and filetype.machine then
    vim.bo[buffer].commentstring = filetype.comment .. " %s"
  end
  require("lux.lsp").attach(buffer)
  require("lux.dap").register()
end

---@param buffer integer
function M.run(buffer)
  local command = prepare(buffer, "run")
  if not command then
    return
  end
  local folder = tools.start_folder(buffer)
  open_window("output", "rightbelow new")
  if vim.fn.has("nvim-0.11") == 1 then
    vim.fn.jobstart(command, { cwd = folder, term = true })
  else
    vim.fn.termopen(command, { cwd = folder })
  end
end

---@param buffer integer
function M.debug(buffer)
  local dap = require("lux.dap")
  if not dap.register() then
    complain("debugging needs the plugin nvim-dap.")
  elseif save(buffer) then
    dap.start(buffer)
  end
end

--- Waits for the command to end.
---@param command string[]
---@param folder string
---@return boolean succeeded
---@return string[] lines what it printed: its output if it succeeded, else its errors
local function capture(command, folder)
  local printed = {}
  local function keep(_, lines, stream)
    printed[stream] = vim.list_slice(lines, 1, lines[#lines] == "" and #lines - 1 or #lines)
  end
  local job = vim.fn.jobstart(command, {
    cwd = folder,
    stdin = "null",
    stdout_buffered = true,
    stderr_buffered = true,
    on_stdout = keep,
    on_stderr = keep,
  })
  local succeeded = vim.fn.jobwait({ job })[1] == 0
  return succeeded, printed[succeeded and "stdout" or "stderr"] or {}
end

---@param buffer integer
function M.show_bytecode(buffer)
  local command = prepare(buffer, "list")
  if not command then
    return
  end
  local succeeded, lines = capture(command, tools.start_folder(buffer))
  if not succeeded then
    return complain(table.concat(lines, "\n"))
  end
  open_window("bytecode", "rightbelow vnew")
  vim.bo.buftype = "nofile"
  vim.bo.swapfile = false
  vim.api.nvim_buf_set_name(0, "lux-bytecode://" .. command[#command])
  vim.api.nvim_buf_set_lines(0, 0, -1, false, lines)
  vim.bo.modifiable = false
  vim.bo.filetype = "nux-listing"
end

return M
