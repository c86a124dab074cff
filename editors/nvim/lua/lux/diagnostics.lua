-- Keeps a problem from showing twice. Each project's root has a server, which reports on all the files below
-- it, so a project within another would have two.

local clients = require("lux.clients")

local M = {}

--- Only the server with the highest priority reports on a file: the one that has the file open, else the one whose root
--- is nearest.
---@param client vim.lsp.Client
---@param path string
---@param buffer integer? nil if the file has none
---@return number
local function priority(client, path, buffer)
  if buffer and vim.lsp.buf_is_attached(buffer, client.id) then
    return math.huge
  end
  local root = client.config.root_dir
  return type(root) == "string" and vim.startswith(path, root .. "/") and #root or 0
end

--- The handler of `textDocument/publishDiagnostics`.
---@param failure lsp.ResponseError?
---@param params lsp.PublishDiagnosticsParams
---@param context lsp.HandlerContext
---@param config? table
function M.on_publish(failure, params, context, config)
  local path, sender = vim.uri_to_fname(params.uri), vim.lsp.get_client_by_id(context.client_id)
  local buffer = vim.fn.bufexists(path) == 1 and vim.fn.bufadd(path) or nil
  for _, other in ipairs(sender and clients.list() or {}) do
    local ours, theirs = priority(sender, path, buffer), priority(other, path, buffer)
    if ours < theirs then
      params.diagnostics = {}
    elseif ours > theirs and buffer then
      vim.diagnostic.reset(vim.lsp.diagnostic.get_namespace(other.id), buffer)
    end
  end
  return vim.lsp.handlers["textDocument/publishDiagnostics"](failure, params, context, config)
end

return M
