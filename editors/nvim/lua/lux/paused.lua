-- Marks the word at which the debugger has paused, and writes the data stack beside its line.

local M = {}

-- More values than this would push the top of the stack off the screen.
local SHOWN_VALUES = 8

M.namespace = vim.api.nvim_create_namespace("lux.paused")

---@alias lux.Request fun(command: string, arguments: table, use: fun(body: table))

---@class lux.Frame
---@field source? { path?: string }
---@field line integer
---@field column integer
---@field endLine? integer
---@field endColumn? integer

---@type integer? the buffer that holds the mark
local marked

-- Tells an answer that is still wanted from one that the program has run past.
local generation = 0

---@param text string
---@param utf16_column integer counted from 1
---@return integer
local function byte_offset(text, utf16_column)
  local index = math.max(0, utf16_column - 1)
  if vim.fn.has("nvim-0.11") == 1 then
    return vim.str_byteindex(text, "utf-16", index, false)
  end
  local within, offset = pcall(vim.str_byteindex, text, index, true)
  return within and offset or #text
end

--- The adapter lists the top first, and starts each value with its decimal form.
---@param variables { value: string }[]
---@return string
local function describe(variables)
  local values = {}
  for depth, variable in ipairs(variables) do
    local quotation = variable.value:match("^%S+ (%[.*)")
    table.insert(values, 1, depth > SHOWN_VALUES and "…" or quotation or variable.value:match("%S+"))
  end
  return "stack: " .. (#values > 0 and table.concat(values, " ") or "empty")
end

---@param frame lux.Frame
---@param label? string
local function mark(frame, label)
  local buffer = frame.source and frame.source.path and vim.fn.bufadd(frame.source.path)
  local text = buffer and vim.api.nvim_buf_get_lines(buffer, frame.line - 1, frame.line, false)[1]
  if not text then
    return
  end
  vim.cmd("highlight default link LuxPausedWord IncSearch | highlight default link LuxStack Search")
  local ends_here = frame.endColumn and (frame.endLine or frame.line) == frame.line
  vim.api.nvim_buf_set_extmark(buffer, M.namespace, frame.line - 1, byte_offset(text, frame.column), {
    end_col = ends_here and byte_offset(text, frame.endColumn) or #text,
    hl_group = "LuxPausedWord",
    virt_text = label and { { " " .. label .. " ", "LuxStack" } },
  })
  marked = buffer
end

function M.clear()
  generation = generation + 1
  if marked and vim.api.nvim_buf_is_loaded(marked) then
    vim.api.nvim_buf_clear_namespace(marked, M.namespace, 0, -1)
  end
  marked = nil
end

---@param frame lux.Frame
---@param scopes { name: string, variablesReference: integer }[] those of the frame
---@param request lux.Request
function M.show(frame, scopes, request)
  M.clear()
  if not scopes[1] or scopes[1].name ~= "Data stack" then
    return mark(frame)
  end
  local wanted = generation
  request("variables", { variablesReference = scopes[1].variablesReference, count = SHOWN_VALUES + 1 }, function(body)
    if generation == wanted then
      mark(frame, describe(body.variables))
    end
  end)
end

return M
