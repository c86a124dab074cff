-- Corrects what nvim-dap's own windows, the scopes and the REPL, would show of a LUX program.

local paused = require("lux.paused")

local M = {}

--- nvim-dap shows a fault as a diagnostic, and would keep that until the run ends, even once the fault is mended.
---@param session dap.Session
function M.forget_fault(session)
  if session.ns then
    vim.diagnostic.reset(session.ns)
  end
end

-- The scopes

--- nvim-dap does not take the adapter's `invalidated` event, so this asks again for what an edit may have changed.
--- That includes the frames, since the program counter and the return stack can be set too.
---@param session dap.Session
function M.refresh_after_edit(session)
  local thread_id, frame = session.stopped_thread_id, session.current_frame
  if not (thread_id and frame) then
    return
  end
  ---@param frames lux.Frame[]
  local function addresses(frames)
    return vim.tbl_map(function(each)
      return each.instructionPointerReference
    end, frames)
  end
  session:request("stackTrace", { threadId = thread_id }, function(problem, trace)
    if problem or not session.stopped_thread_id or session.current_frame ~= frame then
      return
    end
    local thread = session.threads[thread_id]
    if vim.deep_equal(addresses(trace.stackFrames), addresses(thread.frames or {})) then
      session:_request_scopes(frame)
    else
      thread.frames = trace.stackFrames
      session:_frame_set(thread.frames[1])
    end
  end)
end

--- `[400..799]` becomes `[ 400..799]` if another range starts with four digits.
---@param variables lux.Variable[] in the order of their addresses
local function pad_ranges(variables)
  local widest = variables[1] and variables[#variables].name:match("^%[(%d+)%.%.%d+%]$")
  for _, variable in ipairs(widest and variables or {}) do
    variable.name = variable.name:gsub("%d+", function(start)
      return (" "):rep(#widest - #start) .. start
    end, 1)
  end
end

--- `width` becomes `[1] width`, which the adapter understands too. Bare positions are left as they are if all are bare.
---@param variables lux.Variable[] the top first
local function number_stack(variables)
  if not vim.tbl_filter(function(variable)
    return not vim.startswith(variable.name, "[")
  end, variables)[1] then
    return
  end
  local position = "[%" .. #tostring(#variables - 1) .. "d] %s"
  for index, variable in ipairs(variables) do
    -- A name that is taken, or missing, already ends with its position.
    variable.name = vim.trim(position:format(index - 1, (variable.name:gsub(" ?%[%d+%]$", ""))))
  end
end

--- nvim-dap sorts variables by name: as numbers if both names are like `[12]`, and else as text. Where their order has
--- a meaning, this gives them names that sort in that order.
---@param session dap.Session
---@param variables lux.Variable[]
---@param arguments { variablesReference: integer, start?: integer } those of the request
function M.keep_in_order(session, variables, arguments)
  local stack = paused.find_scope(session.current_frame and session.current_frame.scopes or {}, "Data stack")
  if not (stack and stack.variablesReference == arguments.variablesReference) then
    pad_ranges(variables)
  elseif (arguments.start or 0) == 0 then
    number_stack(variables)
  end
end

-- The REPL

---@return integer? buffer
local function repl_buffer()
  return vim.tbl_filter(function(buffer)
    return vim.api.nvim_buf_is_loaded(buffer) and vim.bo[buffer].filetype == "dap-repl"
  end, vim.api.nvim_list_bufs())[1]
end

---@return boolean
function M.is_repl_shown()
  return vim.fn.bufwinid(repl_buffer() or -1) ~= -1
end

--- nvim-dap adds output to the REPL's last line, even if that is an entry or its result. So if the REPL has grown since
--- the last output, this starts a new line.
function M.before_output()
  local buffer = repl_buffer()
  if buffer and vim.api.nvim_buf_line_count(buffer) > (vim.b[buffer].lux_lines_after_output or 1) then
    require("dap.repl").append("")
  end
end

function M.after_output()
  local buffer = repl_buffer()
  if buffer then
    vim.b[buffer].lux_lines_after_output = vim.api.nvim_buf_line_count(buffer)
  end
end

return M
