-- Applies the server's answer to a rename, unless it was worked out from text that a buffer no longer holds.

local say = require("lux.say")

local M = {}

--- Each root has its own server, which reads the files of another from the disk.
---@param edit lsp.WorkspaceEdit
---@param client_id integer
---@return string? name of a file that the edit changes, and whose unsaved text the server has not seen
local function find_unseen_change(edit, client_id)
  local uris = vim.tbl_keys(edit.changes or {})
  for _, step in ipairs(edit.documentChanges or {}) do
    uris[#uris + 1] = step.textDocument and step.textDocument.uri
  end
  for _, uri in ipairs(uris) do
    local buffer = vim.uri_to_bufnr(uri)
    if vim.bo[buffer].modified and not vim.lsp.buf_is_attached(buffer, client_id) then
      return vim.fn.fnamemodify(vim.uri_to_fname(uri), ":t")
    end
  end
end

--- The handler of `textDocument/rename`.
---@param failure? lsp.ResponseError
---@param edit? lsp.WorkspaceEdit
---@param context lsp.HandlerContext
function M.on_result(failure, edit, context, ...)
  if failure then
    return say.error(failure.message)
  end
  local unseen = edit and find_unseen_change(edit, context.client_id)
  if unseen then
    return say.error(("write %s first: it belongs to another root, so nothing was renamed."):format(unseen))
  end
  return vim.lsp.handlers["textDocument/rename"](failure, edit, context, ...)
end

return M
