-- Marks the word at which the debugger has paused, and writes the data stack and the locals beside its line,
-- or below it where the window is too narrow.

local places = require("lux.places")
local sources = require("lux.sources")

local M = {}

-- More values than this would push the top of the stack off the screen.
local SHOWN_VALUES = 8

-- Above the syntax's colours, but below Neovim's default, which puts the labels before a diagnostic's text.
local PRIORITY = 200

M.namespace = vim.api.nvim_create_namespace("lux.paused")
M.label_namespace = vim.api.nvim_create_namespace("lux.paused.labels")

---@class lux.Frame: lux.Place
---@field instructionPointerReference? string

---@alias lux.Label string[] a text and its highlight group
---@alias lux.Variable { name: string, value: string }
---@alias lux.Scope { name: string, variablesReference: integer }

---@class lux.PausedMark
---@field frame lux.Frame
---@field buffer integer
---@field word integer the id of its extmark
---@field labels lux.Label[]

---@type lux.PausedMark?
local marked

-- Goes up whenever the marks are cleared or asked for afresh, so that an answer to an older request is ignored.
local generation = 0

--- A short form of a value: a quotation's or a string's text, the name of the word or block that it
--- points at, else the number. The adapter writes `4120 [ dup * ]`, `65 (0x41, 'A')` and
--- `10485760 (0xA00000, score holds 7)`.
---@param value string
---@return string
function M.short_value(value)
  local meaning = value:match("^%S+ %(0x%x+, (.*)%)$") or ""
  local name = not meaning:find("^'") and (meaning:match("^%S+$") or meaning:match("^(%S+) holds "))
  return value:match("^%S+ (%[.*)") or meaning:match('^".*') or name or value:match("%S+")
end

---@param variables lux.Variable[] the top first
---@return string
local function describe_stack(variables)
  local values = {}
  for depth, variable in ipairs(variables) do
    table.insert(values, 1, depth > SHOWN_VALUES and "…" or M.short_value(variable.value))
  end
  return "stack: " .. (#values > 0 and table.concat(values, " ") or "empty")
end

---@param variables lux.Variable[]
---@return string
local function describe_locals(variables)
  local items = {}
  for index, variable in ipairs(variables) do
    items[index] = index > SHOWN_VALUES and "…" or variable.name .. "=" .. M.short_value(variable.value)
  end
  return table.concat(items, " ")
end

-- The scopes that stand beside the line, in this order.
local LABELS = {
  { scope = "Data stack", describe = describe_stack, highlight = "LuxStack" },
  { scope = "Locals", describe = describe_locals, highlight = "LuxLocals" },
}

--- Whether there is room for the labels after a line, in the window that shows it.
---@param buffer integer
---@param line integer
---@param labels lux.Label[]
---@return boolean
local function fit_beside(buffer, line, labels)
  local window = vim.fn.getwininfo(vim.fn.bufwinid(buffer))[1]
  if not window then
    return true
  end
  local needed = vim.api.nvim_win_call(window.winid, function()
    return vim.fn.virtcol({ line, "$" })
  end)
  for _, label in ipairs(labels) do
    needed = needed + vim.fn.strdisplaywidth(label[1])
  end
  return needed <= window.width - window.textoff
end

--- Draws the labels again, for a window whose width has changed. They go by the word's mark, which follows edits.
function M.redraw()
  if not (marked and vim.api.nvim_buf_is_loaded(marked.buffer)) then
    return
  end
  local buffer = marked.buffer
  local row, column = unpack(vim.api.nvim_buf_get_extmark_by_id(buffer, M.namespace, marked.word, {}))
  if not row or row >= vim.api.nvim_buf_line_count(buffer) then
    return
  end
  local labels = vim.tbl_map(function(label)
    return { " " .. label[1] .. " ", label[2] }
  end, marked.labels)
  local options = { priority = PRIORITY, strict = false }
  if fit_beside(buffer, row + 1, labels) then
    options.virt_text = labels[1] and labels
  else
    options.virt_lines = { labels }
  end
  -- A mark of their own, without a range: 0.7 draws the lines of a range once for each of its ends.
  places.unmark(M.label_namespace)
  vim.api.nvim_buf_set_extmark(buffer, M.label_namespace, row, column, options)
end

---@param frame lux.Frame
---@return lux.PausedMark? mark none if the frame has no source to show
local function mark_word(frame)
  local buffer = sources.buffer(frame.source)
  local word = buffer and places.mark(buffer, M.namespace, frame, { hl_group = "LuxPausedWord", priority = PRIORITY })
  return word and { frame = frame, buffer = buffer, word = word, labels = {} }
end

function M.clear()
  generation, marked = generation + 1, nil
  places.unmark(M.namespace)
  places.unmark(M.label_namespace)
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

--- Asks for the stack and the locals, and marks the word once they have arrived.
---@param frame lux.Frame
---@param scopes lux.Scope[] those of the frame
---@param request lux.Request
---@param remarks lux.Label[] what follows the stack and the locals
function M.show(frame, scopes, request, remarks)
  -- The frame's line is that of the stop, and the file may have been edited since.
  if not (marked and marked.frame == frame) then
    M.clear()
  end
  generation = generation + 1
  local wanted, labels = generation, {}
  local function add_labels_from(index)
    local label = LABELS[index]
    if not label then
      marked = marked or mark_word(frame)
      if marked then
        marked.labels = vim.list_extend(labels, remarks)
      end
      return M.redraw()
    end
    local scope = M.find_scope(scopes, label.scope)
    if not scope then
      return add_labels_from(index + 1)
    end
    request("variables", { variablesReference = scope.variablesReference, count = SHOWN_VALUES + 1 }, function(body)
      if generation == wanted then
        table.insert(labels, { label.describe(body.variables), label.highlight })
        add_labels_from(index + 1)
      end
    end)
  end
  add_labels_from(1)
end

return M
