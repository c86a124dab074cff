-- Keeps the language server running for the buffers that it can serve.

local filetypes = require("lux.filetypes")
local lsp = require("lux.lsp")
local options = require("lux.options")
local say = require("lux.say")
local tools = require("lux.tools")

local M = {}

-- A server that keeps dying would otherwise be started without end.
local MOST_REVIVALS = 3
local REVIVAL_WINDOW_SECONDS = 180

local PATIENCE_MS = 2000
local SIGTERM = 15

---@type integer[] the times at which a server that had died was started again
local revivals = {}

---@type table<integer, boolean> the clients that `restart` has stopped, by id
local replaced = {}

---@param buffer? integer
---@return vim.lsp.Client[]
function M.clients(buffer)
  return vim.tbl_filter(function(client)
    return client.name == "lux" and (not buffer or vim.lsp.buf_is_attached(buffer, client.id))
  end, (vim.lsp.get_clients or vim.lsp.get_active_clients)())
end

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

--- Neovim lets go of a client a little after its server has ended.
---@param ids integer[]
local function start_all_after(ids)
  vim.wait(PATIENCE_MS, function()
    return vim.tbl_isempty(vim.tbl_filter(vim.lsp.get_client_by_id, ids))
  end, 10)
  for _, buffer in ipairs(vim.tbl_filter(vim.api.nvim_buf_is_loaded, vim.api.nvim_list_bufs())) do
    if filetypes.is_source_file(buffer) and not M.clients(buffer)[1] then
      start(buffer)
    end
  end
end

---@param status integer
---@param signal integer
---@param id integer
local function on_exit(status, signal, id)
  if replaced[id] or vim.v.exiting ~= vim.NIL or (status == 0 and signal == 0) then
    return
  end
  revivals = vim.tbl_filter(function(time)
    return os.time() - time < REVIVAL_WINDOW_SECONDS
  end, revivals)
  -- SIGTERM is how Neovim itself stops a server by force.
  if signal == SIGTERM or #revivals >= MOST_REVIVALS then
    return say.warning("the server has stopped. :LuxRestart starts it.")
  end
  table.insert(revivals, os.time())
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

function M.restart()
  if not tools.find("lux-lsp") then
    return say.error(tools.missing("lux-lsp"))
  end
  local ids = vim.tbl_map(function(client)
    replaced[client.id] = true
    -- By force, as a server that hangs would not answer. Before 0.11 this is no method, and any argument means force.
    client:stop(true)
    return client.id
  end, M.clients())
  revivals = {}
  start_all_after(ids)
  say.note("the server was started afresh.")
end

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
