-- Tells nvim-dap about lux-dap, and starts a session. An adapter or configurations that the user registered are kept.

local command_lines = require("lux.command_lines")
local dap_sessions = require("lux.dap_sessions")
local filetypes = require("lux.filetypes")
local options = require("lux.options")
local roots = require("lux.roots")
local say = require("lux.say")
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
      return roots.of(0)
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
    paths = command_lines.module_paths(buffer),
    askForInput = not (config.input or config.inputFile),
    screen = not config.events and "window" or nil,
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

---@param dap table the module
local function register(dap)
  dap.adapters.lux = dap.adapters.lux or adapter
  dap_sessions.listen(dap.listeners)
  for filetype in pairs(filetypes.all) do
    dap.configurations[filetype] = dap.configurations[filetype]
      or {
        configuration(filetype, "Debug this file", false),
        configuration(filetype, "Step through this file", true),
      }
  end
end

--- Loads nvim-dap, and registers with it.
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

--- Whether nvim-dap is installed. This does not load it.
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
  config.program, config.cwd = vim.api.nvim_buf_get_name(buffer), roots.of(buffer)
  -- Asked to run again, nvim-dap would restart the old session, and its older versions with the old program.
  if dap_sessions.is_lux(dap.session()) then
    dap.close()
  end
  dap.run(config, { filetype = filetypes.is_image(buffer) and "lux" or vim.bo[buffer].filetype, new = true })
end

return M
