-- :checkhealth lux

local tools = require("lux.tools")

local M = {}

--- Before 0.10, each function's name starts with `report_`.
---@param kind "start"|"ok"|"info"|"warn"|"error"
---@param message string
local function report(kind, message)
  local health = vim.health or require("health")
  local say = health[kind] or health["report_" .. kind]
  say(message)
end

local function check_programs()
  report("start", "Programs")
  for _, name in ipairs({ "lux-lsp", "lux-dap", "luxc", "nux" }) do
    local path = tools.find(name)
    local version = path and vim.trim(vim.fn.system({ path, "--version" }))
    if not path then
      report("error", tools.missing(name))
    elseif vim.v.shell_error ~= 0 then
      report("error", ("%s does not start: %s"):format(path, version))
    else
      report("ok", ("%s (%s)"):format(version, path))
    end
  end
end

local function check_highlighting()
  report("start", "Highlighting")
  local loaded, problem = require("lux.treesitter").load()
  if not loaded then
    return report("error", problem)
  end
  report("ok", "The parser loads (" .. tools.parser() .. ")")
  local query = require("vim.treesitter.query")
  local parsed, highlights = pcall(query.get or query.get_query, "lux", "highlights")
  if parsed and highlights then
    report("ok", "The highlight query fits the parser")
  else
    report("error", "The highlight query did not load; rebuild with editors/build. " .. (highlights or ""))
  end
end

local function check_editor()
  report("start", "Neovim")
  if vim.fn.has("nvim-0.11") == 1 then
    report("ok", "This version has every feature")
  else
    report("info", "Before 0.11 some features are plainer: see :help lux-versions")
  end
  if require("lux.dap").register() then
    report("ok", "nvim-dap is installed, and knows lux-dap")
  else
    report("info", "Install nvim-dap to debug")
  end
end

function M.check()
  check_programs()
  check_highlighting()
  check_editor()
end

return M
