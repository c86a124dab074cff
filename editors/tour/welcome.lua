-- Makes a bare Neovim comfortable for a first look.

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

-- Before 0.10, the default colours put hovers on bright pink, and comments and hints in dark blue.
local OLD_COLOURS = {
  Pmenu = "ctermbg=236 ctermfg=252",
  SignColumn = "ctermbg=NONE",
  LineNr = "ctermfg=240",
  Comment = "ctermfg=246",
  LspInlayHint = "ctermfg=242",
  LspCodeLens = "ctermfg=240",
}

function M.show()
  vim.cmd("set number signcolumn=yes mouse=a scrolloff=3 completeopt=menuone,noselect")
  vim.diagnostic.config({ virtual_text = true, update_in_insert = true, severity_sort = true })
  if vim.fn.has("nvim-0.11") == 1 then
    vim.o.winborder = "rounded"
  end
  if vim.fn.has("nvim-0.10") == 0 then
    for group, colours in pairs(OLD_COLOURS) do
      vim.cmd(("highlight! %s %s"):format(group, colours))
    end
  end
  map_keys()
  panel.show_editing_keys()
end

return M
