-- The user's `vim.g.lux`, with defaults. The keys are those of the `lux.` settings in every editor.

local M = {}

---@class lux.Options
---@field autostart boolean start the language server for each file
---@field server { path?: string } the folder that holds lux-lsp and the other programs
---@field dialect "auto"|"300k"|"current"
---@field paths string[]
---@field inlayHints { effects: boolean, stack: boolean }
---@field codeLens { run: boolean, references: boolean }
---@field diagnostics { workspace: boolean } whether files that are not open are checked too

---@return lux.Options
function M.get()
  return vim.tbl_deep_extend("force", {
    autostart = true,
    server = {},
    dialect = "auto",
    paths = {},
    inlayHints = { effects = true, stack = true },
    codeLens = { run = true, references = true },
    diagnostics = { workspace = true },
  }, type(vim.g.lux) == "table" and vim.g.lux or {})
end

return M
