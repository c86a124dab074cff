-- What editors/try shows without a terminal. Its edits stay in buffers; no file is written.

local driver = require("tour.driver")
local panel = require("tour.panel")
local say = driver.say

local EXAMPLE = "mandelbrot/main.lux"

---@param title string
---@param line string
---@param culprit string
local function show_mistake(title, line, culprit)
  say("\n", title)
  driver.type("Go" .. line .. "<Esc>")
  local problem = driver.wait_for_problem(culprit)
  say("  ", vim.fn.getline(problem.lnum + 1))
  say("  ", (" "):rep(problem.col), ("^"):rep(problem.end_col - problem.col))
  say(("  %s:%d:%d: %s"):format(EXAMPLE, problem.lnum + 1, problem.col + 1, (problem.message:gsub("\n", "\n  "))))
  driver.undo()
  driver.wait_until_clean()
  say("  After undo: no problems.")
end

---@param title string
---@param text string
local function show_hover(title, text)
  say("\n", title)
  driver.point_at(text)
  for _, line in ipairs(driver.hover()) do
    say("  ", line)
  end
end

---@param title string
---@param text string
local function show_jump(title, text)
  say("\n", title)
  driver.point_at(text)
  local place = driver.jump()
  say("  ", place, ": ", vim.fn.getline("."))
  driver.open(EXAMPLE)
end

---@param title string
---@param keys string
local function show_stop(title, keys)
  driver.type(keys)
  local word, stack = driver.wait_for_pause()
  say(("  %-11s %s:%d  before %-5s %s"):format(title, vim.fn.expand("%:."), vim.fn.line("."), word, stack))
  for _, line in ipairs(vim.tbl_filter(function(shown)
    return shown ~= ""
  end, panel.shown_locals())) do
    say((" "):rep(13), line)
  end
end

---@param title string
---@param file string
---@param text string on the line for the breakpoint
local function start_debugger(title, file, text)
  driver.open(file)
  driver.point_at(text)
  say("\n", title, ", with a breakpoint on this line\n  ", vim.trim(vim.fn.getline(".")))
  show_stop("breakpoint", "<F9><F5>")
end

local function show_stack_in_debugger()
  start_debugger("Debugging", "hanoi.lux", "@route")
  for _ = 1, 3 do
    show_stop("step", "<Right>")
  end
  for _ = 1, 2 do
    show_stop("step back", "<Left>")
  end
  driver.type("<F9><F4>")
  driver.wait_for("the debugger to end", function()
    return vim.fn.maparg("<Left>", "n") == ""
  end)
end

local function show_locals_in_debugger()
  start_debugger("Debugging the current dialect", "maze.lux", "parent room Room.parent!")
  for _ = 1, 2 do
    show_stop("continue", "<F5>")
  end
  show_stop("step back", "<Left>")
end

require("tour.welcome").show()
local version = vim.version()
say(("Neovim %d.%d.%d, headless, on examples/%s"):format(version.major, version.minor, version.patch, EXAMPLE))
driver.open(EXAMPLE)
show_mistake("Typing a misspelt word", "0 draw-piont", "draw-piont")
show_mistake("Typing a call with a value missing", "3 FX::ratio .", "FX::ratio")
show_hover("Hover on step, which has no stack comment", "-rot step")
show_hover("Hover on C::norm, from another file", "C::norm")
show_jump("Go to the definition of C::square, through its alias", "C::square")
show_stack_in_debugger()
show_locals_in_debugger()
say("\nRun editors/try in a terminal to do this yourself.")
