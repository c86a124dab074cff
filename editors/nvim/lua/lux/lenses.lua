-- Keeps the code lenses, and so the counts of references, up to date.
-- From 0.12 on, Neovim does that for the buffer that is edited, but a count also changes with edits in other files.

local clients = require("lux.clients")
local filetypes = require("lux.filetypes")

local M = {}

--- For 0.12 on. This must come before the server attaches: else Neovim asks twice, and may lose the titles. It is done
--- only once, so lenses that the user has turned off stay off.
---@param buffer integer
function M.enable(buffer)
  if vim.lsp.codelens.enable and filetypes.is_lux_source(buffer) and not vim.b[buffer].lux_had_lenses then
    vim.b[buffer].lux_had_lenses = true
    vim.lsp.codelens.enable(true, { bufnr = buffer })
  end
end

---@type table<integer, integer> how often each buffer's lenses have been asked for
local requests = {}

--- Neovim's own `refresh` does nothing while an earlier one is under way, which would leave the older counts standing.
---@param client vim.lsp.Client
---@param buffer integer
local function refresh(client, buffer)
  local number = (requests[buffer] or 0) + 1
  requests[buffer] = number
  local params = { textDocument = { uri = vim.uri_from_bufnr(buffer) } }
  clients.call(client, "request", "textDocument/codeLens", params, function(problem, lenses, context)
    if requests[buffer] == number and vim.api.nvim_buf_is_loaded(buffer) then
      vim.lsp.codelens.on_codelens(problem, lenses, context)
    end
  end, buffer)
end

--- 0.12 ignores a request to refresh a buffer that has ever been edited, since it keeps that edit's finished timer.
---@param buffer integer
local function drop_finished_timer(buffer)
  local kinds = (package.loaded["vim.lsp._capability"] or {}).all
  local provider = kinds and kinds.codelens and kinds.codelens.active[buffer]
  if provider and provider.timer and provider.timer:is_closing() then
    provider.timer = nil
  end
end

--- A buffer that is not shown gets its turn when it is entered.
---@param client? vim.lsp.Client
local function refresh_shown(client)
  local shown = vim.tbl_filter(function(buffer)
    return vim.fn.win_findbuf(buffer)[1] ~= nil and filetypes.is_lux_source(buffer)
  end, vim.tbl_keys(client and client.attached_buffers or {}))
  for _, buffer in ipairs(shown) do
    if vim.lsp.codelens.enable then
      drop_finished_timer(buffer)
    else
      refresh(client, buffer)
    end
  end
  if shown[1] and vim.lsp.codelens.enable then
    vim.lsp.handlers["workspace/codeLens/refresh"](nil, nil, { client_id = client.id })
  end
end

---@param client vim.lsp.Client
---@param buffer integer
function M.keep_fresh(client, buffer)
  vim.api.nvim_create_autocmd({ "BufEnter", "InsertLeave", "TextChanged" }, {
    group = vim.api.nvim_create_augroup("lux.lenses." .. buffer, {}),
    buffer = buffer,
    callback = function()
      refresh_shown(vim.lsp.get_client_by_id(client.id))
    end,
  })
  if not vim.lsp.codelens.enable then
    refresh(client, buffer)
  end
end

--- The server asks for this when it has read more files, or one has been saved.
---@param context { client_id: integer }
function M.on_refresh_request(_, _, context)
  refresh_shown(vim.lsp.get_client_by_id(context.client_id))
  return vim.NIL
end

return M
