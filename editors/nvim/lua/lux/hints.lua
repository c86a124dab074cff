-- Keeps Neovim's inlay hints right in a buffer that did not change itself, but loads a file that did.

local M = {}

--- Makes Neovim forget which hints it has drawn in each window, and ask for them again.
---@param client_id integer
local function refresh(client_id)
  if vim.lsp.get_client_by_id(client_id) then
    vim.lsp.handlers["workspace/inlayHint/refresh"](nil, nil, { client_id = client_id })
  end
end

--- The handler of `textDocument/inlayHint`. Neovim draws a line's hints once for each version of its buffer, so after a
--- redraw between a refresh and its answer, the old ones would stay. A second refresh draws the new ones. Its answer
--- is the same as this one, which ends the round.
---@param failure? lsp.ResponseError
---@param hints? lsp.InlayHint[]
---@param context lsp.HandlerContext
function M.on_result(failure, hints, context, ...)
  local digest = vim.fn.sha256(vim.json.encode(vim.tbl_map(function(hint)
    return { hint.position.line, hint.label }
  end, hints or {})))
  vim.lsp.handlers["textDocument/inlayHint"](failure, hints, context, ...)
  if failure or not vim.api.nvim_buf_is_loaded(context.bufnr) then
    return
  end
  local last = vim.b[context.bufnr].lux_last_hints
  vim.b[context.bufnr].lux_last_hints = { version = context.version, digest = digest }
  if last and last.version == context.version and last.digest ~= digest then
    refresh(context.client_id)
  end
end

--- Turns the hints on. A refresh passes over hidden buffers, so each gets one when it is shown again.
---@param client vim.lsp.Client
---@param buffer integer
function M.attach(client, buffer)
  vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
  vim.api.nvim_create_autocmd("BufWinEnter", {
    group = vim.api.nvim_create_augroup("lux.hints." .. buffer, {}),
    buffer = buffer,
    callback = function()
      refresh(client.id)
    end,
  })
end

return M
