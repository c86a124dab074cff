-- Tells nvim-dap about lux-dap, and passes what happens in its sessions on. What the user has registered is kept.

local Session = require("lux.session")
local filetypes = require("lux.filetypes")
local options = require("lux.options")
local refusals = require("lux.refusals")
local say = require("lux.say")
local sources = require("lux.sources")
local tools = require("lux.tools")

local M = {}

---@param filetype string
---@param name string
---@param stop_on_entry boolean
---@return table
local function configuration(filetype, name, stop_on_entry)
  return {
    type = "lux",
    request = "launch",
    name = name,
    program = "${file}",
    cwd = function()
      return tools.root(0)
    end,
    machine = filetypes.machine(filetype),
    stopOnEntry = stop_on_entry,
  }
end

--- Adds the launch options that come from the plugin's own.
---@param config table
---@param buffer integer
---@return table
local function with_settings(config, buffer)
  return vim.tbl_extend("keep", config, {
    dialect = options.get().dialect,
    paths = tools.module_paths(buffer),
    askForInput = not (config.input or config.inputFile),
  })
end

---@param use fun(adapter: table)
local function adapter(use)
  local command = tools.find("lux-dap")
  if not command then
    return say.error(tools.missing("lux-dap"))
  end
  use({
    type = "executable",
    command = command,
    enrich_config = function(config, launch)
      launch(with_settings(config, 0))
    end,
  })
end

-- Sessions

---@type table<table, lux.Session> ours for each of nvim-dap's
local sessions = {}

local MOVES = { stepIn = "step_into", stepBack = "step_back", reverseContinue = "reverse_continue" }

---@param theirs table a session of nvim-dap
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
---@param theirs table
---@return integer? buffer
local function buffer_with_arrow(theirs)
  return vim.tbl_filter(function(buffer)
    return vim.api.nvim_buf_is_loaded(buffer)
      and vim.fn.sign_getplaced(buffer, { group = theirs.sign_group })[1].signs[1] ~= nil
  end, vim.api.nvim_list_bufs())[1]
end

---@param ours lux.Session
---@param theirs table
local function show_frame(ours, theirs)
  local frame = theirs.current_frame
  if not (theirs.stopped_thread_id and frame and frame.scopes) then
    return
  end
  local served = sources.is_served(frame.source) and buffer_with_arrow(theirs)
  if served then
    sources.adopt(served, frame.source, ours.program)
  end
  ours:show_frame(frame, frame.scopes)
end

--- nvim-dap ends the name of a served source's buffer with its path, and so with nothing unless it is given one.
---@param trace { stackFrames: lux.Frame[] }
local function name_served_sources(trace)
  for _, frame in ipairs(trace.stackFrames) do
    if sources.is_served(frame.source) then
      frame.source.path = frame.source.path or frame.source.name
    end
  end
end

-- The requests after which the stack may look different, and those after which the program is no longer paused.
local CHANGES = { "scopes", "evaluate", "setVariable", "setExpression" }
local DEPARTURES = { "continue", "next", "stepIn", "stepOut", "stepBack", "reverseContinue" }

---@param listeners { before: table<string, table>, after: table<string, table> }
local function listen(listeners)
  ---@param when "before"|"after"
  ---@param command string
  ---@param action fun(ours: lux.Session, theirs: table, body: table, arguments: table)
  local function on_success(when, command, action)
    listeners[when][command].lux = function(theirs, problem, body, arguments)
      if sessions[theirs] and not problem then
        action(sessions[theirs], theirs, body, arguments)
      end
    end
  end

  listeners.before.initialize.lux = begin
  for event, action in pairs(Session.EVENTS) do
    listeners.before["event_" .. event].lux = function(theirs, body)
      if sessions[theirs] then
        action(sessions[theirs], body)
      end
    end
  end
  -- The program's output goes to nvim-dap's REPL, which does not open by itself.
  listeners.after.event_exited.lux = function(theirs, body)
    if sessions[theirs] and vim.fn.bufwinid("dap-repl") == -1 then
      say.note(("ended with status %d. :DapToggleRepl shows the output."):format(body.exitCode))
    end
  end
  for _, command in ipairs(CHANGES) do
    on_success("after", command, show_frame)
  end
  for _, command in ipairs(DEPARTURES) do
    on_success("after", command, function(ours, _, _, arguments)
      ours:moved(arguments.granularity)
    end)
  end
  on_success("after", "setBreakpoints", function(_, _, body, arguments)
    local buffer = sources.buffer(arguments.source)
    if buffer then
      refusals.replace(buffer, body.breakpoints)
    end
  end)
  on_success("after", "restart", Session.restarted)
  on_success("before", "stackTrace", function(_, _, trace)
    name_served_sources(trace)
  end)
end

-- Registering

---@param dap table the module
local function register(dap)
  dap.adapters.lux = dap.adapters.lux or adapter
  listen(dap.listeners)
  for filetype in pairs(filetypes.all) do
    dap.configurations[filetype] = dap.configurations[filetype]
      or {
        configuration(filetype, "Debug this file", false),
        configuration(filetype, "Step through this file", true),
      }
  end
end

--- Loads nvim-dap.
---@return boolean found whether it is installed
function M.register()
  local found, dap = pcall(require, "dap")
  if found then
    register(dap)
  end
  return found
end

--- Many set-ups load nvim-dap, and its interface with it, only when something requires it. This waits for that moment.
function M.register_on_load()
  if type(package.loaded.dap) == "table" then
    return register(package.loaded.dap)
  end
  package.preload.dap = package.preload.dap or function()
    -- The usual loaders get their turn once this one is gone, and with it Lua's note that the module is being loaded.
    package.preload.dap, package.loaded.dap = nil, nil
    local found, dap = pcall(require, "dap")
    M.register_on_load()
    return found and dap or error(dap, 0)
  end
end

--- Finds out without loading it.
---@return boolean
function M.is_installed()
  local lazy = package.loaded["lazy.core.config"]
  return package.loaded.dap ~= nil
    or vim.api.nvim_get_runtime_file("lua/dap.lua", false)[1] ~= nil
    or vim.fn.exists(":DapContinue") == 2
    or (lazy ~= nil and lazy.plugins["nvim-dap"] ~= nil)
end

--- Runs to the first breakpoint. With none set, and in an image, stops at the start.
---@param buffer integer
function M.start(buffer)
  local dap = require("dap")
  local has_breakpoints = vim.tbl_filter(next, require("dap.breakpoints").get())[1] ~= nil
  local stop_on_entry = not has_breakpoints or filetypes.is_image(buffer)
  local config = with_settings(configuration(vim.bo[buffer].filetype, "Debug this file", stop_on_entry), buffer)
  config.program, config.cwd = vim.api.nvim_buf_get_name(buffer), tools.root(buffer)
  -- Asked to run again, nvim-dap would restart the old session, and its older versions with the old program.
  if sessions[dap.session()] then
    dap.close()
  end
  dap.run(config, { filetype = filetypes.is_image(buffer) and "lux" or vim.bo[buffer].filetype, new = true })
end

return M
