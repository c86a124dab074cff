-- The screen of an embedded Neovim, as its redraw events paint it. See `:help ui-linegrid`.

---@class tests.Screen
---@field private rows { text: string, style: integer }[][]
---@field private backgrounds table<integer, integer?> the colour of each style
---@field is_complete boolean false in the middle of a redraw
---@field cursor { row: integer, column: integer }
local Screen = {}
Screen.__index = Screen

local BLANK = { text = " ", style = 0 }

---@return tests.Screen
function Screen.new()
  return setmetatable({ rows = {}, backgrounds = {}, is_complete = false, cursor = { row = 1, column = 1 } }, Screen)
end

local EVENTS = {}

function EVENTS.grid_resize(self, _, width, height)
  self.width, self.height = width, height
  EVENTS.grid_clear(self)
end

function EVENTS.grid_clear(self)
  self.rows = {}
  for row = 1, self.height do
    self.rows[row] = {}
    for column = 1, self.width do
      self.rows[row][column] = BLANK
    end
  end
end

function EVENTS.grid_line(self, _, row, column, cells)
  local style
  for _, cell in ipairs(cells) do
    style = cell[2] or style
    for _ = 1, cell[3] or 1 do
      column = column + 1
      self.rows[row + 1][column] = { text = cell[1], style = style }
    end
  end
end

function EVENTS.grid_scroll(self, _, top, bottom, left, right, distance)
  local first, last, step = top + 1, bottom - distance, 1
  if distance < 0 then
    first, last, step = bottom, top + 1 - distance, -1
  end
  for row = first, last, step do
    for column = left + 1, right do
      self.rows[row][column] = self.rows[row + distance][column]
    end
  end
end

function EVENTS.grid_cursor_goto(self, _, row, column)
  self.cursor = { row = row + 1, column = column + 1 }
end

function EVENTS.hl_attr_define(self, style, colours)
  self.backgrounds[style] = colours.background
end

---@param batches table[] each the name of an event, then the arguments of each time that it happens
function Screen:redraw(batches)
  for _, batch in ipairs(batches) do
    self.is_complete = batch[1] == "flush"
    for index = 2, EVENTS[batch[1]] and #batch or 0 do
      EVENTS[batch[1]](self, unpack(batch[index]))
    end
  end
end

---@return string
function Screen:text()
  return table.concat(vim.tbl_map(function(row)
    return (table.concat(vim.tbl_map(function(cell)
      return cell.text
    end, row)):gsub("%s+$", ""))
  end, self.rows), "\n")
end

--- Each stretch of text on a colour, with single spaces: those further left first, then from the top.
---@param colour integer
---@return string[]
function Screen:stretches(colour)
  local found = {}
  for column = 1, self.width do
    for _, row in ipairs(self.rows) do
      local text, at = "", column
      local starts_here = column == 1 or self.backgrounds[row[column - 1].style] ~= colour
      while starts_here and row[at] and self.backgrounds[row[at].style] == colour do
        text, at = text .. row[at].text, at + 1
      end
      if text ~= "" then
        table.insert(found, vim.trim((text:gsub("%s+", " "))))
      end
    end
  end
  return found
end

return Screen
