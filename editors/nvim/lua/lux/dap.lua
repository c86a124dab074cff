-- Tells nvim-dap about lux-dap. Whatever the user has registered already is kept.

local filetypes = require("lux.filetypes")
local options = require("lux.options")
local paused = require("lux.paused")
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
    machine = filetypes.all[filetype].machine,
    stopOnEntry = stop_on_entry,
  }
end

---@param use fun(adapter: table)
local function adapter(use)
  local command = tools.find("lux-dap")
  if not command then
    return vim.notify("LUX: " .. tools.missing("lux-dap"), vim.log.levels.ERROR)
  end
  local settings = { dialect = options.get().dialect, paths = tools.module_paths(0) }
  use({
    type = "executable",
    command = command,
    enrich_config = function(config, launch)
      launch(vim.tbl_extend("keep", config, settings))
    end,
  })
end

---@param session table
local function show_stack(session)
  local frame = session.current_frame
  if session.config.type ~= "lux" or not session.stopped_thread_id or not (frame and frame.scopes) then
    return
  end
  paused.show(frame, frame.scopes, function(command, arguments, use)
    session:request(command, arguments, function(problem, body)
      if not problem then
        use(body)
      end
    end)
  end)
end

-- The messages after which the stack may look different, and those after which the program is no longer paused.
local CHANGES = { "scopes", "evaluate", "setVariable" }
local DEPARTURES = vim.split("continue next stepIn stepOut stepBack reverseContinue restart disconnect", " ")

---@param listeners table<string, table<string, function>>
local function listen(listeners)
  for _, message in ipairs(CHANGES) do
    listeners[message].lux = show_stack
  end
  for _, message in ipairs(DEPARTURES) do
    listeners[message].lux = function(session, problem)
      if session.config.type == "lux" and not problem then
        paused.clear()
      end
    end
  end
  listeners.event_terminated.lux = paused.clear
end

---@return boolean found whether nvim-dap is installed
function M.register()
  local found, dap = pcall(require, "dap")
  if not found then
    return false
  end
  dap.adapters.lux = dap.adapters.lux or adapter
  listen(dap.listeners.after)
  for filetype in pairs(filetypes.all) do
    dap.configurations[filetype] = dap.configurations[filetype]
      or {
        configuration(filetype, "Debug this file", false),
        configuration(filetype, "Step through this file", true),
      }
  end
  return true
end

--- Runs to the first breakpoint; with none set, stops at the first word.
---@param buffer integer
function M.start(buffer)
  local breakpoints = vim.tbl_filter(next, require("dap.breakpoints").get())
  vim.api.nvim_buf_call(buffer, function()
    require("dap").run(configuration(vim.bo.filetype, "Debug this file", #breakpoints == 0))
  end)
end

return M
