-- Keeps the language server running for the buffers that it can serve.

local clients = require("lux.clients")
local filetypes = require("lux.filetypes")
local lsp = require("lux.lsp")
local options = require("lux.options")
local say = require("lux.say")
local tools = require("lux.tools")

local M = {}

-- A server that keeps dying would otherwise be started without end.
local MOST_RESTARTS = 3
local RESTART_WINDOW_SECONDS = 180

local EXIT_PATIENCE_MS = 2000
local SIGTERM = 15

---@type integer[] the times at which a server that had died was started again
local restart_times = {}

---@type table<integer, boolean> the clients that `restart` has stopped, by id
local replaced = {}

--- Starts a server for the buffer's project unless one runs already, and attaches the buffer.
---@param buffer integer
local function start(buffer)
  if not vim.lsp.enable then
    return require("lux.legacy").start(M.config(), buffer)
  end
  local config = vim.deepcopy(vim.lsp.config.lux)
  local function start_in(root)
    config.root_dir = root
    vim.lsp.start(config, { bufnr = buffer })
  end
  if type(config.root_dir) == "function" then
    config.root_dir(buffer, start_in)
  else
    start_in(config.root_dir)
  end
end

--- Starts a server for each buffer that lacks one. It first waits for Neovim to drop the old clients, which happens a
--- little after their servers have ended.
---@param ids integer[] those of the old clients
local function start_all_after(ids)
  vim.wait(EXIT_PATIENCE_MS, function()
    return vim.tbl_isempty(vim.tbl_filter(vim.lsp.get_client_by_id, ids))
  end, 10)
  for _, buffer in ipairs(vim.tbl_filter(vim.api.nvim_buf_is_loaded, vim.api.nvim_list_bufs())) do
    if filetypes.is_source_file(buffer) and not clients.list(buffer)[1] then
      start(buffer)
    end
  end
end

--- Starts a server again if it has crashed.
---@param status integer
---@param signal integer
---@param id integer
local function on_exit(status, signal, id)
  if replaced[id] or vim.v.exiting ~= vim.NIL or (status == 0 and signal == 0) then
    return
  end
  restart_times = vim.tbl_filter(function(time)
    return os.time() - time < RESTART_WINDOW_SECONDS
  end, restart_times)
  -- SIGTERM is how Neovim itself stops a server by force.
  if signal == SIGTERM or #restart_times >= MOST_RESTARTS then
    return say.warning("the server has stopped. :LuxRestart starts it.")
  end
  table.insert(restart_times, os.time())
  start_all_after({ id })
  -- Neovim has a message of its own on the way, which this one replaces.
  vim.schedule(function()
    vim.cmd("redraw")
    say.warning("the server died, and was started again.")
  end)
end

---@return vim.lsp.Config
function M.config()
  return vim.tbl_extend("force", lsp.config(), { on_exit = vim.schedule_wrap(on_exit) })
end

--- :LuxRestart
function M.restart()
  if not tools.find("lux-lsp") then
    return say.error(tools.missing("lux-lsp"))
  end
  local ids = vim.tbl_map(function(client)
    replaced[client.id] = true
    -- By force, as a server that hangs would not answer. Before 0.11 this is no method, and any argument means force.
    client:stop(true)
    return client.id
  end, clients.list())
  restart_times = {}
  start_all_after(ids)
  say.note("the server was started afresh.")
end

--- The server tells files apart by their paths, so a buffer with no name must wait for one.
---@param buffer integer
local function start_once_named(buffer)
  vim.b[buffer].lux_awaits_name = true
  -- Not the buffer's own autocommand: `:write NAME` drops those as it gives the name.
  vim.api.nvim_create_autocmd({ "BufFilePost", "BufWritePost" }, {
    group = vim.api.nvim_create_augroup("lux.naming", {}),
    nested = true,
    callback = function(event)
      if vim.b[event.buf].lux_awaits_name and filetypes.is_source_file(event.buf) then
        vim.b[event.buf].lux_awaits_name = nil
        start(event.buf)
      end
    end,
  })
end

--- From 0.11 on, Neovim starts the server itself when a file opens.
---@param buffer integer
function M.attach(buffer)
  if not options.get().autostart or vim.bo[buffer].buftype ~= "" then
    return
  end
  if not tools.find("lux-lsp") then
    vim.notify_once("LUX: " .. tools.missing("lux-lsp"), vim.log.levels.WARN)
  elseif vim.api.nvim_buf_get_name(buffer) == "" then
    start_once_named(buffer)
  elseif not vim.lsp.enable and filetypes.is_source_file(buffer) then
    start(buffer)
  end
end

return M
