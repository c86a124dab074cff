-- Listens to nvim-dap, and keeps a `lux.Session` in step with each of its sessions that debugs LUX.
-- Throughout, `theirs` is nvim-dap's session and `ours` is the plugin's.

local Session = require("lux.session")
local dap_views = require("lux.dap_views")
local places = require("lux.places")
local refused_breakpoints = require("lux.refused_breakpoints")
local say = require("lux.say")
local sources = require("lux.sources")
local unsaved = require("lux.unsaved")

local M = {}

---@type table<dap.Session, lux.Session>
local sessions = {}

-- nvim-dap's function for each request.
local MOVES = { stepIn = "step_into", stepBack = "step_back", reverseContinue = "reverse_continue" }

---@param theirs dap.Session
local function begin(theirs)
  if theirs.config.type ~= "lux" then
    return
  end
  sessions[theirs] = Session.begin({
    request = function(command, arguments, use, fail)
      theirs:request(command, arguments, function(problem, body)
        if problem and fail then
          fail(problem.message)
        elseif not problem and use then
          use(body)
        end
      end)
    end,
    move = function(command, granularity)
      require("dap")[MOVES[command]]({ granularity = granularity })
    end,
  }, vim.api.nvim_get_current_buf())
  -- This is the only sign of some endings, and it may come where the editor's state cannot be changed.
  theirs.on_close.lux = vim.schedule_wrap(function()
    sessions[theirs]:finish()
    sessions[theirs] = nil
  end)
end

--- nvim-dap's arrow is in the buffer that it shows for the selected frame.
---@param theirs dap.Session
---@return integer? buffer
local function buffer_with_arrow(theirs)
  return vim.tbl_filter(function(buffer)
    return vim.api.nvim_buf_is_loaded(buffer)
      and vim.fn.sign_getplaced(buffer, { group = theirs.sign_group })[1].signs[1] ~= nil
  end, vim.api.nvim_list_bufs())[1]
end

--- nvim-dap takes a column for a count of bytes, which puts the cursor too far left after a non-ASCII character.
---@param frame lux.Frame
local function correct_cursor(frame)
  local buffer = sources.buffer(frame.source)
  local start = buffer and vim.api.nvim_buf_is_loaded(buffer) and places.bytes(buffer, frame)
  for _, window in ipairs(start and start ~= frame.column - 1 and vim.fn.win_findbuf(buffer) or {}) do
    local line, column = unpack(vim.api.nvim_win_get_cursor(window))
    -- Neovim moves a cursor that was put inside a character to that character's start.
    if line == frame.line and column < frame.column and column >= frame.column - 4 then
      vim.api.nvim_win_set_cursor(window, { line, start })
    end
  end
end

---@param ours lux.Session
---@param theirs dap.Session
local function show_frame(ours, theirs)
  local frame = theirs.current_frame
  if not (theirs.stopped_thread_id and frame and frame.scopes) then
    return
  end
  local served = sources.is_served(frame.source) and buffer_with_arrow(theirs)
  if served then
    sources.adopt(served, frame.source, ours.program)
  end
  correct_cursor(frame)
  ours:show_frame(frame, frame.scopes)
end

--- nvim-dap calls a served source's buffer `dap-src://SESSION/REFERENCE/PATH`, and finds it again by that name, so only
--- the end is ours to choose. The source's name says more there than its path, which is that of the real file or none.
---@param trace { stackFrames: lux.Frame[] }
local function name_served_sources(trace)
  for _, frame in ipairs(trace.stackFrames) do
    if sources.is_served(frame.source) then
      frame.source.file_path, frame.source.path = frame.source.path, frame.source.name
    end
  end
end

local RESUMING_REQUESTS = { "continue", "next", "stepIn", "stepOut", "stepBack", "reverseContinue" }

---@param listeners { before: table<string, table>, after: table<string, table> }
function M.listen(listeners)
  ---@param when "before"|"after"
  ---@param command string
  ---@param action fun(ours: lux.Session, theirs: dap.Session, body: table, arguments: table)
  local function on_success(when, command, action)
    listeners[when][command].lux = function(theirs, problem, body, arguments)
      if sessions[theirs] and not problem then
        action(sessions[theirs], theirs, body, arguments)
      end
    end
  end

  ---@param when "before"|"after"
  ---@param event string
  ---@param key string nvim-dap keeps one listener for each key
  ---@param action fun(ours: lux.Session, body: table, theirs: dap.Session)
  local function on_event(when, event, key, action)
    listeners[when]["event_" .. event][key] = function(theirs, body)
      if sessions[theirs] then
        action(sessions[theirs], body, theirs)
      end
    end
  end

  listeners.before.initialize.lux = begin
  for event, action in pairs(Session.EVENTS) do
    on_event("before", event, "lux", action)
  end
  on_event("before", "output", "lux.repl", dap_views.before_output)
  on_event("after", "output", "lux.repl", dap_views.after_output)
  -- The program's output goes to nvim-dap's REPL, which does not open by itself.
  on_event("after", "exited", "lux", function(_, body)
    if not dap_views.is_repl_shown() then
      say.note(("ended with status %d. :DapToggleRepl shows the output."):format(body.exitCode))
    end
  end)
  on_success("after", "scopes", show_frame)
  on_success("after", "setVariable", function(_, theirs)
    dap_views.refresh_after_edit(theirs)
  end)
  on_success("after", "evaluate", function(_, theirs, _, arguments)
    -- Watches and hovers change nothing. They are evaluated again on each refresh, which would then never end.
    if arguments.context == "repl" then
      dap_views.refresh_after_edit(theirs)
    end
  end)
  on_success("before", "variables", function(_, theirs, body, arguments)
    dap_views.keep_in_order(theirs, body.variables, arguments)
  end)
  for _, command in ipairs(RESUMING_REQUESTS) do
    on_success("after", command, function(ours, theirs, _, arguments)
      dap_views.forget_fault(theirs)
      ours:resumed(arguments.granularity)
    end)
  end
  -- A move to a frame or a pixel leaves a fault behind without any of those requests.
  on_event("before", "stopped", "lux.fault", function(_, _, theirs)
    dap_views.forget_fault(theirs)
  end)
  on_success("before", "setBreakpoints", function(ours, _, body, arguments)
    local buffer = sources.buffer(arguments.source)
    if buffer and ours:break_in_listing(buffer, arguments.breakpoints) then
      -- The adapter knows no such file, and has refused them. nvim-dap must not show that.
      body.breakpoints = vim.tbl_map(function(spec)
        return { line = spec.line, verified = true }
      end, arguments.breakpoints)
    elseif buffer then
      refused_breakpoints.replace(buffer, body.breakpoints)
    end
  end)
  on_success("after", "restart", Session.restarted)
  on_success("before", "stackTrace", function(_, _, trace)
    vim.tbl_map(unsaved.follow, trace.stackFrames)
    name_served_sources(trace)
  end)
end

---@param theirs? dap.Session
---@return boolean
function M.is_lux(theirs)
  return sessions[theirs] ~= nil
end

return M
