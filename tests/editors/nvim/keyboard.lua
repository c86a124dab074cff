-- A second Neovim with a screen attached, which the tests use as a person would: they press keys, and look.

local Screen = require("screen")
local driver = require("tour.driver")
local suite = require("suite")

local uv = vim.uv or vim.loop
local editors = vim.fn.fnamemodify(debug.getinfo(1, "S").source:sub(2), ":p:h:h:h:h") .. "/editors"

local COLUMNS, ROWS = 140, 40

-- Each group gets its place in this list as its background, so that the screen tells which one painted a cell.
local GROUPS = { "LuxPausedWord", "LuxPausedCode", "LuxCounterpart", "LuxFault" }

---@class tests.Editor
---@field screen tests.Screen
---@field private process userdata
---@field private input userdata
---@field private responses table<integer, table>
---@field private sent integer
---@field private has_ended? boolean
local Editor = {}
Editor.__index = Editor

---@private
---@param output userdata
function Editor:listen(output)
  local unpack_next = vim.mpack.Unpacker()
  output:read_start(function(_, bytes)
    local position = 1
    while bytes and position <= #bytes do
      local message
      message, position = unpack_next(bytes, position)
      if message and message[1] == 1 then
        self.responses[message[2]] = message
      elseif message and message[2] == "redraw" then
        self.screen:redraw(message[3])
      end
    end
    if not bytes then
      output:close()
    end
  end)
end

---@private
---@param method string
---@return any
function Editor:call(method, ...)
  self.sent = self.sent + 1
  self.input:write(vim.mpack.encode({ 0, self.sent, method, { ... } }))
  local _, _, problem, result = unpack(self:wait_for("an answer to " .. method, function()
    return self.responses[self.sent]
  end))
  assert(problem == vim.NIL, vim.inspect(problem))
  return result
end

---@param set_up string Lua that runs before the plugins load
---@return tests.Editor
function Editor.start(set_up)
  local self = setmetatable({ screen = Screen.new(), responses = {}, sent = 0, input = uv.new_pipe() }, Editor)
  local output = uv.new_pipe()
  self.process = assert(uv.spawn(vim.v.progpath, {
    args = { "--embed", "--clean", "-n", "-u", editors .. "/tour/init.lua", "--cmd", "lua " .. set_up:gsub("\n", " ") },
    stdio = { self.input, output, 2 },
  }, function()
    self.has_ended = true
  end))
  self:listen(output)
  self:call("nvim_ui_attach", COLUMNS, ROWS, { ext_linegrid = true })
  self:call("nvim_command", "set shortmess+=I completeopt=menuone,noselect")
  return self
end

---@param columns integer
function Editor:resize(columns)
  self:call("nvim_ui_try_resize", columns, ROWS)
end

function Editor:paint_groups()
  for colour, group in ipairs(GROUPS) do
    self:call("nvim_command", ("highlight! %s guibg=#%06x"):format(group, colour))
  end
end

---@generic T
---@param what string
---@param probe fun(): T?
---@return T
function Editor:wait_for(what, probe)
  local arrived, value = pcall(driver.wait_for, what, probe)
  return arrived and value or error(("%s; the screen:\n%s"):format(value, self.screen:text()), 0)
end

---@param keys string as in a mapping
function Editor:press(keys)
  self:call("nvim_input", keys)
end

--- Evaluates a Lua expression there.
---@param expression string
---@return any
function Editor:get(expression)
  return self:call("nvim_exec_lua", "return " .. expression, {})
end

---@param expression string
---@param expected any
function Editor:wait_until(expression, expected)
  self:wait_for(expression .. " to be " .. vim.inspect(expected), function()
    return vim.deep_equal(self:get(expression), expected)
  end)
end

---@param text string
function Editor:see(text)
  self:wait_for(text, function()
    return self.screen.is_complete and self.screen:text():find(text, 1, true)
  end)
end

---@param text string
function Editor:see_no(text)
  self:wait_for("no more " .. text, function()
    return self.screen.is_complete and not self.screen:text():find(text, 1, true)
  end)
end

--- Waits until a highlight group covers just these stretches of text.
---@param group string
---@param patterns string[] a Lua pattern for the whole of each, in the order of `Screen:stretches`
function Editor:see_marked(group, patterns)
  local colour, found = vim.fn.index(GROUPS, group) + 1, nil
  local arrived, problem = pcall(self.wait_for, self, group .. " on " .. vim.inspect(patterns), function()
    found = self.screen:stretches(colour)
    local fits = self.screen.is_complete and #found == #patterns
    for index, pattern in ipairs(patterns) do
      fits = fits and found[index]:find("^" .. pattern .. "$") ~= nil
    end
    return fits
  end)
  assert(arrived, ("%s\nIt is on %s"):format(problem, vim.inspect(found)))
end

--- Opens a file, and waits until the language server has it.
---@param path string
function Editor:open(path)
  self:press(":edit " .. path .. "<CR>")
  self:wait_until("vim.fn.expand('%:.')", path)
  self:wait_for_server()
end

function Editor:wait_for_server()
  self:wait_until("(require('lux.clients').list(vim.fn.bufnr())[1] or {}).initialized", true)
  self:get("require('tour.driver').wait_for_server()")
end

--- Writes the current buffer, and waits until that is done.
function Editor:write()
  self:press(":write<CR>")
  self:wait_until("vim.bo.modified", false)
end

function Editor:stop()
  self.input:close()
  if not vim.wait(2000, function()
    return self.has_ended
  end, 5) then
    self.process:kill("sigkill")
  end
  self.process:close()
end

local M = {}

--- Uses a new editor, and ends it. That fails if the editor has shown an error, or warned of something deprecated.
---@param body fun(editor: tests.Editor)
---@param set_up? string
function M.with_editor(body, set_up)
  local editor = Editor.start(set_up or "do end")
  local passed, problem = xpcall(function()
    body(editor)
    local messages = editor:get("vim.fn.execute('messages')")
    assert(not (messages:find("stack traceback") or messages:find("deprecated") or messages:find("E%d+:")), messages)
  end, debug.traceback)
  editor:stop()
  assert(passed, problem)
end

--- Runs a test in a new editor.
---@param name string
---@param body fun(editor: tests.Editor)
---@param set_up? string
function M.test(name, body, set_up)
  suite.test(name, function()
    M.with_editor(body, set_up)
  end)
end

return M
