-- Places in source, as the debug adapter gives them, and how to mark one in a buffer.

local M = {}

---@class lux.Place lines and UTF-16 columns count from 1, and the end is exclusive
---@field source? lux.Source
---@field line integer
---@field column? integer none for a whole line
---@field endLine? integer
---@field endColumn? integer

local HIGHLIGHTS = {
  LuxPausedWord = "IncSearch",
  LuxPausedCode = "DiffChange",
  LuxCounterpart = "Visual",
  LuxStack = "Search",
  LuxLocals = "Pmenu",
  LuxFault = "ErrorMsg",
  LuxPresent = "Comment",
  LuxPast = "WarningMsg",
}

--- A colour scheme may have cleared them, so this is done before each use.
function M.define_highlights()
  for group, default in pairs(HIGHLIGHTS) do
    vim.cmd(("highlight default link %s %s"):format(group, default))
  end
end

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

---@param text string
---@return integer
function M.utf16_length(text)
  return vim.fn.has("nvim-0.11") == 1 and vim.str_utfindex(text, "utf-16") or select(2, vim.str_utfindex(text))
end

--- The part of a place that is on its first line.
---@param text string that line
---@param place lux.Place
---@return integer start a byte offset
---@return integer finish
function M.bytes_in(text, place)
  local ends_here = place.endColumn and (place.endLine or place.line) == place.line
  local start = place.column and byte_offset(text, place.column) or #text:match("^%s*")
  return start, ends_here and byte_offset(text, place.endColumn) or #text
end

--- The same in a buffer.
---@param buffer integer
---@param place lux.Place
---@return integer? start a byte offset; none if the buffer has no such line
---@return integer? finish
function M.bytes(buffer, place)
  local text = vim.api.nvim_buf_get_lines(buffer, place.line - 1, place.line, false)[1]
  if text then
    return M.bytes_in(text, place)
  end
end

---@param buffer integer
---@param namespace integer
---@param place lux.Place
---@param options table as for `nvim_buf_set_extmark`
---@return integer? id none if the buffer has no such line
function M.mark(buffer, namespace, place, options)
  local start, finish = M.bytes(buffer, place)
  if start then
    M.define_highlights()
    options.end_col = finish
    return vim.api.nvim_buf_set_extmark(buffer, namespace, place.line - 1, start, options)
  end
end

---@param namespace integer
function M.unmark(namespace)
  for _, buffer in ipairs(vim.tbl_filter(vim.api.nvim_buf_is_loaded, vim.api.nvim_list_bufs())) do
    vim.api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
  end
end

--- Shows a place in a window, without going there.
---@param window integer
---@param buffer integer
---@param place lux.Place
function M.reveal(window, buffer, place)
  vim.api.nvim_win_call(window, function()
    if vim.api.nvim_get_current_buf() ~= buffer then
      vim.cmd("silent keepjumps hide buffer " .. buffer)
      vim.bo.buflisted = true
    end
    vim.fn.cursor(place.line, (M.bytes(buffer, place) or 0) + 1)
    vim.cmd("normal! zv")
  end)
end

return M
