-- Breakpoints in the listing of the running code. A client sets them by line, as in a file, and this gives them to the
-- adapter by address. They last as long as the listing keeps its text, since another text has other addresses.

local listing = require("lux.listing")
local refused_breakpoints = require("lux.refused_breakpoints")

local M = {}

---@alias lux.BreakpointSpec { line: integer, condition?: string, hitCondition?: string }

---@type { buffer: integer, request: lux.Request }? set while there are breakpoints
local current

--- A line with no instruction, such as a label, stands for the next one that has.
---@param lines lux.ListingLine[]
---@param row integer
---@return string? address
local function address_from(lines, row)
  for index = row, #lines do
    if lines[index].address then
      return lines[index].address
    end
  end
end

---@param is_running boolean whether the adapter is still there to be told
function M.clear(is_running)
  if current and is_running then
    current.request("setInstructionBreakpoints", { breakpoints = {} })
  end
  if current and vim.api.nvim_buf_is_valid(current.buffer) then
    vim.fn.sign_unplace("*", { buffer = current.buffer })
    refused_breakpoints.replace(current.buffer, {})
  end
  current = nil
end

--- Replaces all of them.
---@param buffer integer the listing's
---@param specs lux.BreakpointSpec[]
---@param request lux.Request
function M.set(buffer, specs, request)
  if not current then
    local function clear()
      -- The adapter hears of it at once: a key that is already typed, such as F5, comes before scheduled work.
      if current then
        current.request("setInstructionBreakpoints", { breakpoints = {} })
      end
      vim.schedule(function()
        M.clear(false)
      end)
      return true -- which ends the watch
    end
    vim.api.nvim_buf_attach(buffer, false, { on_lines = clear, on_detach = clear })
  end
  current = { buffer = buffer, request = request }
  local breakpoints = vim.tbl_map(function(spec)
    return vim.tbl_extend("force", spec, { instructionReference = address_from(listing.shown().lines, spec.line) })
  end, specs)
  request("setInstructionBreakpoints", { breakpoints = breakpoints }, function(body)
    for index, breakpoint in ipairs(body.breakpoints) do
      breakpoint.line = specs[index].line
    end
    if vim.api.nvim_buf_is_valid(buffer) then
      refused_breakpoints.replace(buffer, body.breakpoints)
    end
  end)
end

return M
