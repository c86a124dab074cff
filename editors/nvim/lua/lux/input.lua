-- Gives a program that is being debugged its input, and asks the user for a line when the program waits for one.

local say = require("lux.say")

-- How much of the program's output is kept, and how much of that a prompt may repeat.
local KEPT_BYTES = 512
local PROMPT_CHARACTERS = 40

---@class lux.Input
---@field private request lux.Request
---@field private is_current fun(): boolean whether the run is still the one that the user is debugging
---@field private printed string the end of what the program has printed since its last input
---@field private is_asking? boolean
local Input = {}
Input.__index = Input

---@param request lux.Request
---@param is_current fun(): boolean
---@return lux.Input
function Input.new(request, is_current)
  return setmetatable({ request = request, is_current = is_current, printed = "" }, Input)
end

---@param text string
function Input:note_output(text)
  self.printed = (self.printed .. text):sub(-KEPT_BYTES)
end

function Input:forget_output()
  self.printed = ""
end

---@param line? string none to end the input
function Input:send(line)
  self:forget_output()
  self.request("lux/input", line and { text = line .. "\n" } or { ["end"] = true }, nil, say.error)
end

--- The window with the program's output may be closed, so the prompt repeats the last line, which is often a question.
---@private
---@return string
function Input:prompt()
  local without_colours = self.printed:gsub("\27%[[%d;]*%a", "")
  local line = vim.trim((vim.trim(without_colours):match("[^\n]*$"):gsub("%c", " ")))
  local excess = vim.fn.strchars(line) - PROMPT_CHARACTERS
  line = excess > 0 and "…" .. vim.fn.strcharpart(line, excess) or line
  return line == "" and "Input for the program: " or ("Input for the program (%s): "):format(line)
end

--- Opens a prompt, unless that would take the keys of someone who is typing.
function Input:ask()
  local function explain()
    say.note("the program waits for :LuxInput TEXT, or :LuxInput! to end.")
  end
  if self.is_asking or not self.is_current() then
    return
  elseif vim.api.nvim_get_mode().mode ~= "n" then
    return explain()
  end
  self.is_asking = true
  vim.cmd("redraw")
  vim.ui.input({ prompt = self:prompt() }, function(line)
    self.is_asking = false
    vim.cmd("redraw | echo ''")
    if self.is_current() and line then
      self:send(line)
    elseif self.is_current() then
      explain()
    end
  end)
end

return Input
