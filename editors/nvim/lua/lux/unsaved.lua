-- The debug adapter gives places in a file as it is on disk. This finds them in a buffer that has been edited since.

local places = require("lux.places")
local sources = require("lux.sources")

local M = {}

---@param saved string[]
---@param edited string[]
---@param line integer in `saved`
---@return integer line in `edited`; for one that was deleted, that which follows the gap
---@return boolean is_deleted
local function follow_line(saved, edited, line)
  local diff = vim.text and vim.text.diff or vim.diff
  local hunks = diff(table.concat(saved, "\n") .. "\n", table.concat(edited, "\n") .. "\n", { result_type = "indices" })
  local shift = 0
  for _, hunk in ipairs(hunks) do
    local old_start, old_count, new_start, new_count = unpack(hunk)
    -- A side with no lines starts at the line before the gap.
    old_start, new_start = old_start + (old_count == 0 and 1 or 0), new_start + (new_count == 0 and 1 or 0)
    if line < old_start then
      break
    elseif line < old_start + old_count then
      return math.min(new_start + math.min(line - old_start, math.max(0, new_count - 1)), #edited), new_count == 0
    end
    shift = shift + new_count - old_count
  end
  return line + shift, false
end

---@param place lux.Place
---@param text string
local function cover_line(place, text)
  place.column, place.endColumn = #text:match("^%s*") + 1, nil
end

--- Keeps the columns on their word, if the line was edited only before it or only after it.
---@param place lux.Place
---@param saved string
---@param edited string
local function follow_columns(place, saved, edited)
  local start, finish = places.bytes_in(saved, place)
  if vim.startswith(edited, saved:sub(1, finish)) then
    return
  elseif vim.endswith(edited, saved:sub(start + 1)) then
    local shift = places.utf16_length(edited) - places.utf16_length(saved)
    place.column = place.column + shift
    place.endColumn = place.endLine == place.line and place.endColumn + shift or nil
  else
    cover_line(place, edited)
  end
end

--- Changes the place to fit its buffer.
---@param place lux.Place
function M.follow(place)
  local path = not sources.is_served(place.source) and place.source and place.source.path
  if not (path and vim.fn.bufloaded(path) == 1 and vim.fn.filereadable(path) == 1) then
    return
  end
  local buffer = sources.buffer(place.source) --[[@as integer]]
  local saved = vim.bo[buffer].modified and vim.fn.readfile(path) or {}
  local saved_line = saved[place.line]
  if not saved_line then
    return
  end
  local edited = vim.api.nvim_buf_get_lines(buffer, 0, -1, false)
  local line, is_deleted = follow_line(saved, edited, place.line)
  place.line, place.endLine = line, (place.endLine or place.line) + line - place.line
  if is_deleted then
    cover_line(place, edited[line])
  else
    follow_columns(place, saved_line, edited[line])
  end
end

return M
