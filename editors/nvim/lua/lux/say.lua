-- The plugin's messages.

local M = {}

---@param level integer
---@return fun(message: string)
local function at(level)
  return function(message)
    vim.notify("LUX: " .. message, level)
  end
end

M.error = at(vim.log.levels.ERROR)
M.warning = at(vim.log.levels.WARN)
M.note = at(vim.log.levels.INFO)

return M
