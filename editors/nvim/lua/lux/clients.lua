-- Neovim's clients of lux-lsp, of which there is one for each root. This hides how their interface differs by version.

local M = {}

--- The clients whose servers have finished starting.
---@param buffer? integer gives only those that are attached to it
---@return vim.lsp.Client[]
function M.list(buffer)
  return vim.tbl_filter(function(client)
    return client.name == "lux" and (not buffer or vim.lsp.buf_is_attached(buffer, client.id))
  end, (vim.lsp.get_clients or vim.lsp.get_active_clients)())
end

--- Calls one of a client's functions. They are methods only from 0.11 on.
---@param client vim.lsp.Client
---@param name "notify"|"request"|"request_sync"
---@return any ...
function M.call(client, name, ...)
  if vim.fn.has("nvim-0.11") == 1 then
    return client[name](client, ...)
  end
  return client[name](...)
end

return M
