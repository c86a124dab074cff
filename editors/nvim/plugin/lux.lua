-- Everything that happens at start-up. The rest of the plugin loads with the first LUX file.

if vim.g.loaded_lux or vim.fn.has("nvim-0.7") == 0 then
  return
end
vim.g.loaded_lux = true

local group = vim.api.nvim_create_augroup("lux", {})
local filetypes = require("lux.filetypes")
filetypes.register(group)

if vim.lsp.enable and require("lux.options").get().autostart then
  vim.lsp.enable("lux")
end

vim.api.nvim_create_autocmd("FileType", {
  group = group,
  pattern = filetypes.names(),
  callback = function(event)
    require("lux").attach(event.buf)
  end,
})

---@param name string
---@param action string a function of the module `lux`
---@param description string
local function command(name, action, description)
  vim.api.nvim_create_user_command(name, function()
    require("lux")[action](vim.api.nvim_get_current_buf())
  end, { desc = description })
end

command("LuxRun", "run", "Run this file in a terminal")
command("LuxDebug", "debug", "Debug this file with nvim-dap")
command("LuxBytecode", "show_bytecode", "Show this file's bytecode")
