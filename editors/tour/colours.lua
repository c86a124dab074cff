-- The tour's colours, from the 256 that every terminal has. With Neovim's own, a hint can look just like code.

local M = {}

local STYLES = {
  ["ctermfg=252 ctermbg=234"] = "Normal",
  ["ctermfg=252 ctermbg=236"] = "NormalFloat FloatBorder Pmenu",
  ["ctermfg=252 ctermbg=238"] = "StatusLine StatusLineNC WinBar WinBarNC PmenuSel Visual Search CurSearch",
  ["ctermfg=239"] = "LineNr SignColumn NonText EndOfBuffer LspCodeLens VertSplit WinSeparator",
  ["ctermfg=244"] = "Comment SpecialComment @comment.documentation",
  ["ctermfg=67 ctermbg=235"] = "LspInlayHint",
  ["ctermfg=176"] = "Statement Keyword Conditional Repeat Include PreProc",
  ["ctermfg=222"] = "Function",
  ["ctermfg=75"] = "Special Operator",
  ["ctermfg=79"] = "Type Structure",
  ["ctermfg=153"] = "Identifier @variable.parameter",
  ["ctermfg=151"] = "Constant Number",
  ["ctermfg=173"] = "String SpecialChar",
  ["ctermfg=248"] = "Delimiter",
  ["ctermfg=203"] = "DiagnosticError",
  ["ctermfg=214"] = "DiagnosticWarn LuxPast",
  ["ctermfg=234 ctermbg=222"] = "LuxPausedWord",
  ["ctermfg=222 ctermbg=238"] = "LuxStack",
  ["ctermbg=238"] = "LuxPausedCode",
  ["ctermbg=24"] = "LuxCounterpart",
  ["ctermfg=231 ctermbg=124"] = "LuxFault",
}

function M.apply()
  vim.cmd("set background=dark notermguicolors")
  for style, groups in pairs(STYLES) do
    for group in groups:gmatch("%S+") do
      -- Captures became groups in 0.8.
      if vim.fn.has("nvim-0.8") == 1 or not vim.startswith(group, "@") then
        vim.cmd(("highlight! %s cterm=NONE ctermbg=NONE %s"):format(group, style))
      end
    end
  end
end

return M
