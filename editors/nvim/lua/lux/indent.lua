-- Indents a line one step past the line that opened its definition or quotation.
-- It reads the text itself: while code is being typed, its brackets rarely balance.

local M = {}

-- How far back to look for the start of a definition. It bounds the work done for each key.
local CONTEXT_LINES = 300

---@class lux.Nesting
---@field open { token: string, line: integer }[] the unclosed `@`, `[` and `{`, outermost first
---@field comment_depth integer
---@field in_string boolean

--- Brings `nesting` up to the end of one more line.
---@param nesting lux.Nesting
---@param text string
---@param line integer
local function scan(nesting, text, line)
  local at = 1
  while at <= #text do
    local character = text:sub(at, at)
    local length = 1
    local innermost = nesting.open[#nesting.open]
    if nesting.in_string then
      nesting.in_string = character ~= '"'
      length = character == "\\" and 2 or 1
    elseif character == "(" then
      nesting.comment_depth = nesting.comment_depth + 1
    elseif nesting.comment_depth > 0 then
      nesting.comment_depth = nesting.comment_depth - (character == ")" and 1 or 0)
    elseif text:sub(at, at + 1) == "//" then
      return
    elseif character == '"' then
      nesting.in_string = true
    elseif character == "@" then
      nesting.open = { { token = "@", line = line } }
    elseif character == ";" then
      nesting.open = {}
    elseif character == "[" or character == "{" then
      table.insert(nesting.open, { token = character, line = line })
    elseif character == "]" or character == "}" then
      if innermost and innermost.token ~= "@" then
        table.remove(nesting.open)
      end
    else
      length = #text:match('^.[^%s%[%]{}();"]*', at)
      length = character:find("%s") and 1 or length
    end
    at = at + length
  end
end

---@param line integer
---@return lux.Nesting
local function nesting_before(line)
  local first = line
  repeat
    first = first - 1
  until first <= math.max(1, line - CONTEXT_LINES) or vim.startswith(vim.fn.getline(first), "@")
  local nesting = { open = {}, comment_depth = 0, in_string = false }
  for above = math.max(first, 1), line - 1 do
    scan(nesting, vim.fn.getline(above), above)
  end
  return nesting
end

--- For 'indentexpr'.
---@param line integer
---@return integer columns or -1 to leave the line as it is
function M.get(line)
  local nesting = nesting_before(line)
  if nesting.in_string or nesting.comment_depth > 0 then
    return -1
  end
  local first = vim.fn.getline(line):match("%S")
  local innermost = nesting.open[#nesting.open]
  if not innermost or first == "@" then
    return 0
  elseif first == ";" then
    return vim.fn.indent(nesting.open[1].line)
  elseif first == "]" or first == "}" then
    return vim.fn.indent(innermost.line)
  end
  return vim.fn.indent(innermost.line) + vim.fn.shiftwidth()
end

return M
