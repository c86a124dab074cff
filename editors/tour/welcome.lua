-- Makes a bare Neovim comfortable for a first look.

local colours = require("tour.colours")
local panel = require("tour.panel")
local stepper = require("tour.stepper")

local M = {}

local function map_keys()
  local lsp = vim.lsp.buf
  for key, action in pairs({
    gd = lsp.definition,
    grr = lsp.references,
    grn = lsp.rename,
    gra = lsp.code_action,
    grf = lsp.format or lsp.formatting,
    ["<F3>"] = stepper.pause,
    ["<F4>"] = stepper.stop,
    ["<F5>"] = stepper.start_or_continue,
    ["<F9>"] = stepper.toggle_breakpoint,
  }) do
    vim.keymap.set("n", key, function()
      action()
    end)
  end
  vim.keymap.set("n", "<F6>", "<Cmd>LuxRun<CR>")
  vim.keymap.set("n", "<F7>", "<Cmd>LuxBytecode<CR>")
  vim.keymap.set("i", "<C-n>", "pumvisible() ? '<C-n>' : '<C-x><C-o>'", { expr = true })
end

function M.show()
  vim.cmd("set number signcolumn=yes mouse=a scrolloff=3 nohlsearch linebreak completeopt=menuone,noselect")
  vim.diagnostic.config({ virtual_text = true, update_in_insert = true, severity_sort = true })
  if vim.fn.has("nvim-0.11") == 1 then
    vim.o.winborder = "rounded"
  end
  colours.apply()
  map_keys()
  panel.show_editing_keys()
end

return M
