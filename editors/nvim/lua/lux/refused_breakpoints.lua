-- Writes beside a breakpoint why the adapter could not set it. nvim-dap only changes its sign.

local places = require("lux.places")

local M = {}

---@alias lux.Breakpoint { id: integer, line?: integer, reason?: "pending"|"failed", message?: string }

local namespace = vim.api.nvim_create_namespace("lux.refused_breakpoints")

---@type table<integer, integer> the buffer of each breakpoint, by its id
local buffers = {}

---@param breakpoint lux.Breakpoint
function M.update(breakpoint)
  local buffer = buffers[breakpoint.id]
  if not (buffer and vim.api.nvim_buf_is_loaded(buffer)) then
    return
  end
  vim.api.nvim_buf_del_extmark(buffer, namespace, breakpoint.id)
  if breakpoint.reason == "failed" and breakpoint.line then
    local label = { " " .. breakpoint.message .. " ", "LuxFault" }
    places.mark(buffer, namespace, { line = breakpoint.line }, { id = breakpoint.id, virt_text = { label } })
  end
end

---@param buffer integer
---@param breakpoints lux.Breakpoint[] all that it has now
function M.replace(buffer, breakpoints)
  vim.api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
  for _, breakpoint in ipairs(breakpoints) do
    buffers[breakpoint.id] = buffer
    M.update(breakpoint)
  end
end

function M.clear()
  buffers = {}
  places.unmark(namespace)
  vim.api.nvim_create_augroup("lux.refused_breakpoints", {})
end

--- A run whose only breakpoint was refused is over at once, and the user has yet to read why.
function M.clear_once_read()
  local cursor = vim.fn.getcurpos()
  vim.api.nvim_create_autocmd({ "CursorMoved", "InsertEnter" }, {
    group = vim.api.nvim_create_augroup("lux.refused_breakpoints", {}),
    callback = function(event)
      if event.event == "InsertEnter" or not vim.deep_equal(vim.fn.getcurpos(), cursor) then
        M.clear()
      end
    end,
  })
end

return M
