-- The window of bytecode beside the source. It marks the instruction at which the debugger has paused, and the cursor
-- in either window marks its counterpart in the other.

local places = require("lux.places")
local sources = require("lux.sources")
local windows = require("lux.windows")

local M = {}

---@class lux.ListingLine: lux.Place the place is that of the word from which the instruction came
---@field text string
---@field address? string
---@field line? integer

---@class lux.Listing
---@field title string
---@field lines lux.ListingLine[]
---@field origin integer the buffer of the program
---@field level? "-O0"|"-O1" set if the listing can be compiled at the other level
---@field is_from_files? boolean set unless the debug adapter gave it

local paused_marks = vim.api.nvim_create_namespace("lux.listing.paused")
local counterpart_marks = vim.api.nvim_create_namespace("lux.listing.counterpart")

---@type lux.Listing?
local shown

---@type integer[]? the buffer, line and column of the cursor when the debugger last moved it
local cursor_at_stop

---@return lux.Listing? listing what the window shows, if it is open
function M.shown()
  return windows.find("bytecode") and shown
end

---@param window integer
---@return integer[] place its buffer, line and byte column
local function cursor(window)
  return { vim.api.nvim_win_get_buf(window), unpack(vim.api.nvim_win_get_cursor(window)) }
end

---@param keep fun(line: lux.ListingLine): boolean?
---@return integer[] rows counted from 1
local function rows_where(keep)
  local rows = {}
  for row, line in ipairs(shown.lines) do
    if keep(line) then
      table.insert(rows, row)
    end
  end
  return rows
end

---@param word lux.ListingLine
---@return integer[] rows those of all its instructions
local function rows_of_word(word)
  return rows_where(function(line)
    return word.line and line.line == word.line and line.column == word.column and line.endColumn == word.endColumn
      and vim.deep_equal(line.source, word.source)
  end)
end

--- The instructions of the word under the cursor. Between words, those of the whole line.
---@return integer[] rows
local function rows_at_cursor()
  local buffer, number, offset = unpack(cursor(0))
  local on_line = rows_where(function(line)
    return line.line == number and sources.buffer(line.source) == buffer
  end)
  local narrowest, least = nil, math.huge
  for _, row in ipairs(on_line) do
    local start, finish = places.bytes(buffer, shown.lines[row])
    if start <= offset and offset < finish and finish - start < least then
      narrowest, least = shown.lines[row], finish - start
    end
  end
  return narrowest and rows_of_word(narrowest) or on_line
end

---@param window integer
---@param namespace integer
---@param rows integer[]
---@param group string
---@param priority integer
local function mark_rows(window, namespace, rows, group, priority)
  places.define_highlights()
  for _, row in ipairs(rows) do
    local options = { end_row = row, hl_eol = true, hl_group = group, priority = priority }
    vim.api.nvim_buf_set_extmark(vim.api.nvim_win_get_buf(window), namespace, row - 1, 0, options)
  end
end

--- Puts the window's cursor on a row, and scrolls if that would be out of sight or at the edge.
---@param window integer
---@param row integer
local function reveal_row(window, row)
  vim.api.nvim_win_call(window, function()
    local is_inside = vim.fn.line("w0") < row and row < vim.fn.line("w$")
    vim.fn.cursor(row, 1)
    if not is_inside then
      vim.cmd("normal! zz")
    end
  end)
end

--- Shows and marks the word from which the instruction under the cursor came.
---@return integer? window the one that shows it
local function mark_source()
  local line = shown.lines[vim.fn.line(".")]
  local buffer, window = line and line.line and sources.buffer(line.source), windows.for_source()
  if not (buffer and window) then
    return nil
  end
  window = vim.fn.bufwinid(buffer) ~= -1 and vim.fn.bufwinid(buffer) or window
  places.reveal(window, buffer, line)
  places.mark(buffer, counterpart_marks, line, { hl_group = "LuxCounterpart", priority = 150 })
  return window
end

--- Marks, in the other window, what belongs to the place of the cursor. A stop has marks of its own, so this waits
--- until the user moves the cursor from there.
local function mark_counterpart()
  local window = windows.find("bytecode")
  if not window or vim.deep_equal(cursor(0), cursor_at_stop) then
    return
  end
  cursor_at_stop = nil
  places.unmark(counterpart_marks)
  if vim.api.nvim_get_current_win() == window then
    mark_source()
    return
  end
  local rows = rows_at_cursor()
  mark_rows(window, counterpart_marks, rows, "LuxCounterpart", 150)
  if rows[1] then
    reveal_row(window, rows[1])
  end
end

local function open()
  windows.open("bytecode", "rightbelow vnew")
  vim.cmd("setlocal buftype=nofile noswapfile nobuflisted signcolumn=auto filetype=nux-listing")
  vim.api.nvim_buf_set_name(0, "lux-bytecode://listing")
  vim.keymap.set("n", "<CR>", function()
    vim.api.nvim_set_current_win(mark_source() or 0)
  end, { buffer = true, desc = "Go to this instruction's word" })

  local group = vim.api.nvim_create_augroup("lux.listing", {})
  -- Nested, because a file that is shown for the first time needs its file type.
  vim.api.nvim_create_autocmd("CursorMoved", { group = group, nested = true, callback = mark_counterpart })
  vim.api.nvim_create_autocmd("BufWipeout", {
    group = group,
    buffer = 0,
    callback = function()
      vim.api.nvim_clear_autocmds({ group = group, event = "CursorMoved" })
      places.unmark(counterpart_marks)
    end,
  })
end

--- Writes the listing's title, with a remark in brackets after it.
---@param remark? string
function M.set_remark(remark)
  local window = windows.find("bytecode")
  if window then
    windows.set_title(window, shown.title .. (remark and "  (" .. remark .. ")" or ""))
  end
end

--- Opens the window if it is not open. The cursor stays where it is.
---@param listing lux.Listing
---@return integer window
function M.show(listing)
  shown = listing
  local start = vim.api.nvim_get_current_win()
  if not windows.find("bytecode") then
    vim.api.nvim_set_current_win(windows.for_source() or start)
    open()
  end
  local window = windows.find("bytecode") --[[@as integer]]
  local buffer = vim.api.nvim_win_get_buf(window)
  M.unmark_paused()
  places.unmark(counterpart_marks)
  vim.b[buffer].lux_origin = listing.origin
  vim.bo[buffer].modifiable = true
  vim.api.nvim_buf_set_lines(buffer, 0, -1, false, vim.tbl_map(function(line)
    return line.text
  end, listing.lines))
  vim.bo[buffer].modifiable = false
  M.set_remark(nil)
  vim.api.nvim_set_current_win(start)
  return window
end

function M.unmark_paused()
  places.unmark(paused_marks)
end

--- Marks an instruction, and more faintly the others of its word.
---@param address? string
---@param enter? boolean whether to go to the listing's window
function M.mark_paused(address, enter)
  local window = windows.find("bytecode")
  if not window then
    return
  end
  M.unmark_paused()
  places.unmark(counterpart_marks)
  local row = address and rows_where(function(line)
    return line.address == address
  end)[1]
  if row then
    mark_rows(window, paused_marks, rows_of_word(shown.lines[row]), "LuxPausedCode", 120)
    mark_rows(window, paused_marks, { row }, "LuxPausedWord", 200)
    reveal_row(window, row)
  end
  cursor_at_stop = cursor(enter and window or 0)
  vim.api.nvim_set_current_win(enter and window or 0)
end

return M
