-- The tour's debugger: breakpoints, the arrow keys to step, the stack beside the line, and the locals.

local DebugClient = require("tour.debug_client")
local Session = require("lux.session")
local filetypes = require("lux.filetypes")
local panel = require("tour.panel")
local paused = require("lux.paused")
local places = require("lux.places")
local roots = require("lux.roots")
local sources = require("lux.sources")
local unsaved = require("lux.unsaved")

local M = {}

-- Each key's request, and its granularity.
local STEPS = {
  ["<Right>"] = { "next" },
  ["<Left>"] = { "stepBack" },
  ["<Down>"] = { "stepIn" },
  ["<Up>"] = { "stepOut" },
  ["<S-Right>"] = { "stepIn", "instruction" },
  ["<S-Left>"] = { "stepBack", "instruction" },
  ["<F8>"] = { "reverseContinue" },
}
local SCREEN_KEYS = {
  ["<PageUp>"] = "<Plug>(lux-previous-frame)",
  ["<PageDown>"] = "<Plug>(lux-next-frame)",
  ["<F2>"] = "<Plug>(lux-drawing)",
}
local CALL_KEYS = { ["<S-Up>"] = 1, ["<S-Down>"] = -1 }
local SHOWN_CALLS = 12
local SIGNS = "tour.breakpoints"

vim.fn.sign_define(SIGNS, { text = "●", texthl = "DiagnosticError" })

---@type tour.DebugClient?
local client

---@type lux.Session?
local session

---@type integer? set only while the program is paused
local thread

---@type { frames: lux.Frame[], level: integer, state: string } the call stack of the last stop
local calls

---@type lux.Request
local function request(command, arguments, use, fail)
  if client then
    client:request(command, arguments, use, fail)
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
  if client and session:break_in_listing(buffer, breakpoints_of(buffer)) then
    return
  end
  local source = { path = vim.api.nvim_buf_get_name(buffer) }
  request("setBreakpoints", { source = source, breakpoints = breakpoints_of(buffer) })
end

---@param command string
---@param granularity? "instruction"
local function move(command, granularity)
  if thread then
    request(command, { threadId = thread, granularity = granularity })
    thread = nil
    session:resumed(granularity)
  end
end

--- Fetches a served source the first time that it is needed.
---@param source? lux.Source
---@param use fun(buffer: integer?)
local function with_buffer(source, use)
  if sources.buffer(source) or not sources.is_served(source) then
    return use(sources.buffer(source))
  end
  request("source", { sourceReference = source.sourceReference }, function(body)
    local buffer = vim.api.nvim_create_buf(false, true)
    vim.api.nvim_buf_set_lines(buffer, 0, -1, false, vim.split(body.content, "\n"))
    sources.adopt(buffer, source, session.program)
    use(buffer)
  end)
end

---@param scope? lux.Scope
local function show_locals(scope)
  if not scope then
    return panel.show_locals({})
  end
  request("variables", { variablesReference = scope.variablesReference }, function(body)
    panel.show_locals(vim.tbl_map(function(variable)
      return variable.name .. "=" .. paused.short_value(variable.value)
    end, body.variables))
  end)
end

--- Shows one of the stop's call frames, with its locals.
---@param level integer 1 for the innermost
---@param on_shown? fun()
local function show_call(level, on_shown)
  local frame = calls.frames[level]
  calls.level = level
  local names = vim.tbl_map(function(caller)
    return caller.name
  end, vim.list_slice(calls.frames, level))
  panel.set_title(calls.state .. " in " .. table.concat(names, " ← "))
  with_buffer(frame.source, function(buffer)
    if buffer then
      panel.leave()
      places.reveal(vim.api.nvim_get_current_win(), buffer, frame)
    end
    request("scopes", { frameId = frame.id }, function(body)
      show_locals(paused.find_scope(body.scopes, "Locals"))
      session:show_frame(frame, body.scopes)
      if on_shown then
        on_shown()
      end
    end)
  end)
end

---@param levels integer towards the callers
local function climb(levels)
  if thread and calls.frames[calls.level + levels] then
    show_call(calls.level + levels)
  end
end

---@param stop { threadId: integer, reason: string, text?: string }
local function show_stop(stop)
  Session.EVENTS.stopped(session, stop)
  request("stackTrace", { threadId = stop.threadId, levels = SHOWN_CALLS }, function(trace)
    vim.tbl_map(unsaved.follow, trace.stackFrames)
    calls = { frames = trace.stackFrames, level = 1, state = stop.reason == "exception" and stop.text or "Paused" }
    show_call(1, function()
      thread = stop.threadId
    end)
  end)
end

local function finish()
  client, thread = nil, nil
  for key in pairs(vim.tbl_extend("error", STEPS, SCREEN_KEYS, CALL_KEYS)) do
    vim.keymap.del("n", key)
  end
  -- The adapter also ends when Neovim quits, by which time the windows have lost their text.
  if vim.v.exiting == vim.NIL then
    session:finish()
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
  local program = vim.api.nvim_get_current_buf()
  session = Session.begin({ request = request, move = move }, program)
  local events = {
    initialized = function()
      vim.tbl_map(send_breakpoints, marked)
      request("configurationDone")
    end,
    stopped = show_stop,
    continued = function(body)
      thread = nil
      Session.EVENTS.continued(session, body)
    end,
    output = function(body)
      Session.EVENTS.output(session, body)
      panel.print(body.output)
    end,
    refused = function(message)
      panel.print(message .. "\n")
    end,
    terminated = M.stop,
    gone = finish,
  }
  for name, action in pairs(Session.EVENTS) do
    events[name] = events[name] or function(body)
      action(session, body)
    end
  end
  client = DebugClient.start(events)
  for key, step in pairs(STEPS) do
    vim.keymap.set("n", key, function()
      move(unpack(step))
    end)
  end
  for key, levels in pairs(CALL_KEYS) do
    vim.keymap.set("n", key, function()
      climb(levels)
    end)
  end
  for key, plug in pairs(SCREEN_KEYS) do
    vim.keymap.set("n", key, plug, { remap = true })
  end
  panel.show_debugging_keys()
  local launch = {
    program = vim.api.nvim_buf_get_name(program),
    cwd = roots.of(program),
    stopOnEntry = #marked == 0 or filetypes.is_image(program),
    askForInput = true,
    screen = "window",
  }
  request("initialize", { adapterID = "lux" }, function()
    request("launch", launch, nil, function(message)
      events.refused(message)
      M.stop()
    end)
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

function M.pause()
  request("pause", { threadId = 1 })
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
