-- What Neovim 0.11 does by itself, for the versions back to 0.7.

local roots = require("lux.roots")

local M = {}

local hint_marks = vim.api.nvim_create_namespace("lux.hints")

---@type table<string, integer> the id of the client that serves each root folder
local client_ids = {}

--- Starts a server for the buffer's project unless one runs already, and attaches the buffer.
---@param config vim.lsp.Config
---@param buffer integer
function M.start(config, buffer)
  local root = roots.claim(buffer)
  if not client_ids[root] then
    local capabilities = vim.lsp.protocol.make_client_capabilities()
    capabilities.textDocument.inlayHint = { dynamicRegistration = false }
    client_ids[root] = vim.lsp.start_client(vim.tbl_extend("force", config, {
      name = "lux",
      root_dir = root,
      capabilities = capabilities,
      flags = { debounce_text_changes = 0 },
      on_exit = function(...)
        client_ids[root] = nil
        config.on_exit(...)
      end,
    }))
  end
  if client_ids[root] then
    vim.lsp.buf_attach_client(buffer, client_ids[root])
  end
end

--- A completion may come with an edit elsewhere, such as the IMPORT that its word needs.
---@param client vim.lsp.Client
---@param buffer integer
function M.apply_completion_edits(client, buffer)
  vim.api.nvim_create_autocmd("CompleteDone", {
    group = vim.api.nvim_create_augroup("lux.completion." .. buffer, {}),
    buffer = buffer,
    callback = function()
      local data = vim.v.completed_item.user_data
      local edits = type(data) == "table" and vim.tbl_get(data, "nvim", "lsp", "completion_item", "additionalTextEdits")
      if edits then
        vim.lsp.util.apply_text_edits(edits, buffer, client.offset_encoding)
      end
    end,
  })
end

--- Text cannot stand inside a line before 0.10, so each hint goes to the end of its line.
---@param client vim.lsp.Client
---@param buffer integer
local function show_hints(client, buffer)
  local tick = vim.api.nvim_buf_get_changedtick(buffer)
  local params = {
    textDocument = { uri = vim.uri_from_bufnr(buffer) },
    range = {
      start = { line = 0, character = 0 },
      ["end"] = { line = vim.api.nvim_buf_line_count(buffer), character = 0 },
    },
  }
  client.request("textDocument/inlayHint", params, function(_, hints)
    if not vim.api.nvim_buf_is_loaded(buffer) or vim.api.nvim_buf_get_changedtick(buffer) ~= tick then
      return
    end
    vim.api.nvim_buf_clear_namespace(buffer, hint_marks, 0, -1)
    for _, hint in ipairs(hints or {}) do
      vim.api.nvim_buf_set_extmark(buffer, hint_marks, hint.position.line, 0, {
        virt_text = { { hint.label, "LspInlayHint" } },
        hl_mode = "combine",
      })
    end
  end, buffer)
end

--- Before 0.10, this sets the options and the key that Neovim later sets itself, and shows inlay hints.
---@param client vim.lsp.Client
---@param buffer integer
function M.attach(client, buffer)
  vim.bo[buffer].omnifunc = "v:lua.vim.lsp.omnifunc"
  vim.bo[buffer].tagfunc = "v:lua.vim.lsp.tagfunc"
  vim.bo[buffer].formatexpr = "v:lua.vim.lsp.formatexpr()"
  if vim.fn.maparg("K", "n") == "" then
    vim.keymap.set("n", "K", vim.lsp.buf.hover, { buffer = buffer, desc = "Show the word's stack effect" })
  end

  vim.cmd("highlight default link LspInlayHint NonText")
  vim.api.nvim_create_autocmd({ "BufEnter", "TextChanged", "TextChangedI" }, {
    group = vim.api.nvim_create_augroup("lux.hints." .. buffer, {}),
    buffer = buffer,
    callback = function()
      show_hints(client, buffer)
    end,
  })
  show_hints(client, buffer)
end

return M
