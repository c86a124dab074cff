-- The language server's configuration, for `vim.lsp.enable` and for the versions before it.

local clients = require("lux.clients")
local filetypes = require("lux.filetypes")
local hints = require("lux.hints")
local lenses = require("lux.lenses")
local options = require("lux.options")
local roots = require("lux.roots")
local tools = require("lux.tools")

local M = {}

--- The command of a lens that runs or debugs the file which it names.
---@param action "run"|"debug"
---@return fun(command: lsp.Command)
local function lens_command(action)
  return function(command)
    require("lux")[action](vim.uri_to_bufnr(command.arguments[1]))
  end
end

---@param command lsp.Command
---@param context { client_id: integer }
local function show_references(command, context)
  local encoding = vim.lsp.get_client_by_id(context.client_id).offset_encoding
  local items = vim.lsp.util.locations_to_items(command.arguments[3], encoding)
  vim.fn.setqflist({}, " ", { title = "References", items = items })
  vim.cmd("botright copen")
end

--- Asks for the name of a word that a refactoring has just defined.
---@param command lsp.Command
local function rename_new_word(command)
  -- Neovim keeps the selection after a code action, though the text that it covered has moved.
  if vim.fn.mode():find("^[vV\22]") then
    vim.cmd("normal! \27")
  end
  if vim.fn.search("\\V\\C@\\zs" .. command.arguments[2] .. " ", "bcw") > 0 then
    vim.lsp.buf.rename()
  end
end

--- The commands that the server's code lenses and refactorings may name.
---@return table<string, function>
local function client_commands()
  return {
    ["lux.run"] = lens_command("run"),
    ["lux.debug"] = require("lux.dap").is_installed() and lens_command("debug") or nil,
    ["lux.showReferences"] = show_references,
    ["lux.renameNewWord"] = rename_new_word,
  }
end

--- On Linux, Neovim watches no files for a server. So whenever files are likely to have changed, this reports each root
--- as created, which makes its server look at the disk. It does so anyway when its own buffer is saved.
local function report_disk_changes()
  local function report(event)
    for _, client in ipairs(clients.list()) do
      local root = client.config.root_dir
      if root and not (event.event == "BufWritePost" and vim.lsp.buf_is_attached(event.buf, client.id)) then
        local change = { uri = vim.uri_from_fname(root), type = vim.lsp.protocol.FileChangeType.Created }
        clients.call(client, "notify", "workspace/didChangeWatchedFiles", { changes = { change } })
      end
    end
  end
  local group = vim.api.nvim_create_augroup("lux.disk", {})
  vim.api.nvim_create_autocmd({ "FocusGained", "ShellCmdPost", "TermLeave" }, { group = group, callback = report })
  vim.api.nvim_create_autocmd("BufWritePost", { group = group, pattern = { "lux.json", "*.lux" }, callback = report })
end

---@param client vim.lsp.Client
---@param buffer integer
local function on_attach(client, buffer)
  report_disk_changes()
  if not filetypes.is_lux_source(buffer) then
    return
  end
  roots.introduce(client, buffer)
  -- Without this, a completion brings neither its IMPORT nor its snippet.
  if vim.fn.has("nvim-0.11") == 1 then
    vim.lsp.completion.enable(true, client.id, buffer)
  else
    require("lux.legacy").apply_completion_edits(client, buffer)
  end
  if vim.fn.has("nvim-0.10") == 0 then
    -- No code lenses here: these versions raise an error if a buffer closes before its lenses arrive.
    return require("lux.legacy").attach(client, buffer)
  end
  hints.attach(client, buffer)
  lenses.keep_fresh(client, buffer)
end

---@return vim.lsp.Config
function M.config()
  return {
    cmd = { tools.find("lux-lsp") or "lux-lsp" },
    filetypes = filetypes.names(),
    root_dir = function(buffer, use)
      if tools.find("lux-lsp") and filetypes.is_source_file(buffer) then
        use(roots.claim(buffer))
      end
    end,
    settings = { lux = options.get() },
    commands = {},
    handlers = {
      ["textDocument/inlayHint"] = hints.on_result,
      ["textDocument/publishDiagnostics"] = require("lux.diagnostics").on_publish,
      ["textDocument/rename"] = require("lux.rename").on_result,
      ["workspace/codeLens/refresh"] = lenses.on_refresh_request,
    },
    -- Whether nvim-dap is there is asked this late because a plugin manager may add it after this plugin.
    before_init = function(params, config)
      local commands = client_commands()
      for name, action in pairs(commands) do
        config.commands[name] = config.commands[name] or action
      end
      params.capabilities.experimental = { commands = vim.tbl_keys(commands) }
      if vim.fn.has("nvim-0.10") == 1 then
        params.capabilities.workspace.codeLens = { refreshSupport = true }
      end
      params.initializationOptions = config.settings.lux
    end,
    on_attach = on_attach,
  }
end

return M
