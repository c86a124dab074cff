-- Opens, finds and titles windows. The plugin has at most one window of its own for each role.

local M = {}

---@alias lux.Role "output"|"bytecode"

---@param role lux.Role
---@return integer? buffer
local function buffer_of(role)
  return vim.tbl_filter(function(buffer)
    return vim.b[buffer].lux_role == role
  end, vim.api.nvim_list_bufs())[1]
end

---@param role lux.Role
---@return integer? window one in this tab page
function M.find(role)
  local window = vim.fn.bufwinid(buffer_of(role) or -1)
  return window ~= -1 and window or nil
end

--- Opens an empty window and goes there, closing the one that had this role.
---@param role lux.Role
---@param split string the command that makes the window
function M.open(role, split)
  local previous = buffer_of(role)
  if previous then
    vim.api.nvim_buf_delete(previous, { force = true })
  end
  vim.cmd(split)
  vim.b.lux_role = role
  vim.cmd("setlocal bufhidden=wipe nonumber norelativenumber nowrap signcolumn=no")
  vim.keymap.set("n", "q", "<Cmd>close!<CR>", { buffer = true, desc = "Close this window" })
end

--- Writes a title above a window; before 0.8, below it. The title goes when the window shows another buffer.
---@param window integer
---@param title string
function M.set_title(window, title)
  vim.api.nvim_win_call(window, function()
    vim.opt_local[vim.fn.exists("+winbar") == 1 and "winbar" or "statusline"] = " " .. title:gsub("%%", "%%%%")
  end)
end

--- The window in which to show source: this one, the last one, or else the first that holds a file.
---@return integer? window
function M.for_source()
  local candidates = { vim.api.nvim_get_current_win(), vim.fn.win_getid(vim.fn.winnr("#")) }
  return vim.tbl_filter(function(window)
    local buffer = vim.api.nvim_win_get_buf(window)
    return vim.bo[buffer].buftype == "" or vim.b[buffer].lux_served ~= nil
  end, vim.list_extend(candidates, vim.api.nvim_tabpage_list_wins(0)))[1]
end

return M
