-- Loads the parser and turns on highlighting.

local tools = require("lux.tools")

local M = {}

-- Neovim 0.7 colours only the capture names that it knew then.
local NEWER_CAPTURES = {
  ["module"] = "Structure",
  ["variable.parameter"] = "Identifier",
  ["variable.member"] = "Identifier",
  ["keyword.import"] = "Include",
  ["keyword.conditional"] = "Conditional",
  ["keyword.repeat"] = "Repeat",
  ["comment.documentation"] = "SpecialComment",
}

---@return boolean loaded
---@return string? problem
function M.load()
  local path = tools.parser()
  if not path then
    return false, "The tree-sitter parser was not found. Run editors/build in the LUX checkout."
  end
  local language = vim.treesitter.language or require("vim.treesitter.language")
  local called, result, problem
  if language.add then
    called, result, problem = pcall(language.add, "lux", { path = path })
  else
    called, result = pcall(language.require_language, "lux", path)
  end
  if not called or problem then
    return false, ("%s did not load: %s"):format(path, problem or result)
  end
  return true
end

---@param buffer integer
---@return boolean started
function M.start(buffer)
  if not M.load() then
    return false
  end
  if vim.treesitter.start then
    vim.treesitter.start(buffer, "lux")
    return true
  end
  local highlighter = require("vim.treesitter.highlighter")
  for capture, group in pairs(NEWER_CAPTURES) do
    highlighter.hl_map[capture] = group
  end
  highlighter.new(vim.treesitter.get_parser(buffer, "lux"))
  return true
end

---@param buffer integer
function M.stop(buffer)
  local highlighter = require("vim.treesitter.highlighter").active[buffer]
  if highlighter then
    highlighter:destroy()
  end
end

return M
