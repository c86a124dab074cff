-- The tour's debugger: breakpoints, the arrow keys to step, the stack beside the line, and the locals.

local DebugClient = require("tour.debug_client")
local panel = require("tour.panel")
local paused = require("lux.paused")
local tools = require("lux.tools")

local M = {}

local STEPS = { ["<Right>"] = "next", ["<Left>"] = "stepBack", ["<Down>"] = "stepIn", ["<Up>"] = "stepOut" }
local SIGNS = "tour.breakpoints"

vim.fn.sign_define(SIGNS, { text = "●", texthl = "DiagnosticError" })

---@type tour.DebugClient?
local client

---@type integer? set only while the program is paused
local thread

---@type lux.Request
local function request(command, arguments, use)
  if client then
    client:request(command, arguments, use)
  end
end

---@param buffer integer
---@return { line: integer }[]
local function breakpoints_of(buffer)
  return vim.tbl_map(function(sign)
    return { line = sign.lnum }
  end, vim.fn.sign_getplaced(buffer, { group = SIGNS })[1].signs)
end

---@param buffer integer
local function send_breakpoints(buffer)
  local source = { path = vim.api.nvim_buf_get_name(buffer) }
  request("setBreakpoints", { source = source, breakpoints = breakpoints_of(buffer) })
end

---@param command string
local function move(command)
  if thread then
    request(command, { threadId = thread })
    thread = nil
    paused.clear()
  end
end

---@param scope? lux.Scope
local function show_locals(scope)
  if not scope then
    return panel.show_locals({})
  end
  request("variables", { variablesReference = scope.variablesReference }, function(body)
    panel.show_locals(vim.tbl_map(function(variable)
      return variable.name .. "=" .. paused.briefly(variable.value)
    end, body.variables))
  end)
end

---@param stop { threadId: integer, reason: string, text?: string }
local function show_stop(stop)
  request("stackTrace", { threadId = stop.threadId, levels = 8 }, function(trace)
    local frame = trace.stackFrames[1]
    local names = vim.tbl_map(function(caller)
      return caller.name
    end, trace.stackFrames)
    local state = stop.reason == "exception" and stop.text or "Paused"
    panel.set_title(state .. " in " .. table.concat(names, " ← "))
    if frame.source and frame.source.path then
      panel.leave()
      vim.cmd("silent hide buffer " .. vim.fn.bufadd(frame.source.path))
      vim.fn.setcharpos(".", { 0, frame.line, frame.column, 0 })
    end
    request("scopes", { frameId = frame.id }, function(body)
      show_locals(paused.find_scope(body.scopes, "Locals"))
      paused.show(frame, body.scopes, request)
      thread = stop.threadId
    end)
  end)
end

local function finish()
  client, thread = nil, nil
  paused.clear()
  for key in pairs(STEPS) do
    vim.keymap.del("n", key)
  end
  -- The adapter also ends when Neovim quits, by which time the windows have lost their text.
  if vim.v.exiting == vim.NIL then
    panel.show_editing_keys()
  end
end

--- Runs to the first breakpoint; with none set, stops at the first word.
local function start()
  panel.leave()
  vim.cmd("silent! wall") -- the adapter reads files
  local marked = vim.tbl_filter(function(buffer)
    return #breakpoints_of(buffer) > 0
  end, vim.api.nvim_list_bufs())
  client = DebugClient.start({
    initialized = function()
      vim.tbl_map(send_breakpoints, marked)
      request("configurationDone")
    end,
    stopped = show_stop,
    output = function(body)
      panel.print(body.output)
    end,
    refused = function(response)
      panel.print(response.message .. "\n")
      if response.command == "launch" then
        M.stop()
      end
    end,
    terminated = M.stop,
    gone = finish,
  })
  for key, command in pairs(STEPS) do
    vim.keymap.set("n", key, function()
      move(command)
    end)
  end
  panel.show_debugging_keys()
  local launch = { program = vim.fn.expand("%:p"), cwd = tools.root(0), stopOnEntry = #marked == 0 }
  request("initialize", { adapterID = "lux" }, function()
    request("launch", launch)
  end)
end

function M.start_or_continue()
  if client then
    panel.set_title("Running")
    panel.show_locals({})
    move("continue")
  else
    start()
  end
end

function M.stop()
  if client then
    client:stop()
  end
end

function M.toggle_breakpoint()
  local buffer, line = vim.api.nvim_get_current_buf(), vim.fn.line(".")
  local sign = vim.fn.sign_getplaced(buffer, { group = SIGNS, lnum = line })[1].signs[1]
  if sign then
    vim.fn.sign_unplace(SIGNS, { buffer = buffer, id = sign.id })
  else
    vim.fn.sign_place(0, SIGNS, SIGNS, buffer, { lnum = line })
  end
  send_breakpoints(buffer)
end

return M
