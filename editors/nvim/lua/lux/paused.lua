-- Marks the word at which the debugger has paused, and writes the data stack and the locals beside its line.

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

---@alias lux.Variable { name: string, value: string }
---@alias lux.Scope { name: string, variablesReference: integer }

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

--- The shortest telling part of a value: a quotation's or a string's text, the name of the word or block that it
--- points at, else the number. The adapter writes `4120 [ dup * ]`, `65 (0x41, 'A')` and
--- `10485760 (0xA00000, score holds 7)`.
---@param value string
---@return string
function M.briefly(value)
  local meaning = value:match("^%S+ %(0x%x+, (.*)%)$") or ""
  local name = not meaning:find("^'") and (meaning:match("^%S+$") or meaning:match("^(%S+) holds "))
  return value:match("^%S+ (%[.*)") or meaning:match('^".*') or name or value:match("%S+")
end

---@param variables lux.Variable[] the top first
---@return string
local function describe_stack(variables)
  local values = {}
  for depth, variable in ipairs(variables) do
    table.insert(values, 1, depth > SHOWN_VALUES and "…" or M.briefly(variable.value))
  end
  return "stack: " .. (#values > 0 and table.concat(values, " ") or "empty")
end

---@param variables lux.Variable[]
---@return string
local function describe_locals(variables)
  local items = {}
  for index, variable in ipairs(variables) do
    items[index] = index > SHOWN_VALUES and "…" or variable.name .. "=" .. M.briefly(variable.value)
  end
  return table.concat(items, " ")
end

-- The scopes that stand beside the line, in this order.
local LABELS = {
  { scope = "Data stack", describe = describe_stack, highlight = "LuxStack" },
  { scope = "Locals", describe = describe_locals, highlight = "LuxLocals" },
}

---@param frame lux.Frame
---@param labels string[][] each a text and its highlight group
local function mark(frame, labels)
  local buffer = frame.source and frame.source.path and vim.fn.bufadd(frame.source.path)
  local text = buffer and vim.api.nvim_buf_get_lines(buffer, frame.line - 1, frame.line, false)[1]
  if not text then
    return
  end
  vim.cmd("highlight default link LuxPausedWord IncSearch | highlight default link LuxStack Search")
  vim.cmd("highlight default link LuxLocals Pmenu")
  local ends_here = frame.endColumn and (frame.endLine or frame.line) == frame.line
  vim.api.nvim_buf_set_extmark(buffer, M.namespace, frame.line - 1, byte_offset(text, frame.column), {
    end_col = ends_here and byte_offset(text, frame.endColumn) or #text,
    hl_group = "LuxPausedWord",
    virt_text = labels[1] and labels,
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

--- A scope with nothing in it may be missing, so none has a fixed place in the list.
---@param scopes lux.Scope[]
---@param name string
---@return lux.Scope?
function M.find_scope(scopes, name)
  return vim.tbl_filter(function(scope)
    return scope.name == name
  end, scopes)[1]
end

---@param frame lux.Frame
---@param scopes lux.Scope[] those of the frame
---@param request lux.Request
function M.show(frame, scopes, request)
  M.clear()
  local wanted, labels = generation, {}
  local function add_labels_from(index)
    local label = LABELS[index]
    if not label then
      return mark(frame, labels)
    end
    local scope = M.find_scope(scopes, label.scope)
    if not scope then
      return add_labels_from(index + 1)
    end
    request("variables", { variablesReference = scope.variablesReference, count = SHOWN_VALUES + 1 }, function(body)
      if generation == wanted then
        table.insert(labels, { " " .. label.describe(body.variables) .. " ", label.highlight })
        add_labels_from(index + 1)
      end
    end)
  end
  add_labels_from(1)
end

return M
