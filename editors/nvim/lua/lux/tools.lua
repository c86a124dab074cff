-- Finds the LUX tools, such as luxc and lux-lsp, and the tree-sitter parser.

local options = require("lux.options")

local M = {}

-- The plugin is often linked into a package folder, so its own path is resolved first.
local this_file = vim.fn.resolve(vim.fn.fnamemodify(debug.getinfo(1, "S").source:sub(2), ":p"))
local checkout = vim.fn.fnamemodify(this_file, ":h:h:h:h:h")

--- Looks in `vim.g.lux.server.path` alone if that is set; else in the checkout's build, then on $PATH.
---@param name string
---@return string? path
function M.find(name)
  local folder = options.get().server.path
  local candidates = folder and { vim.fn.fnamemodify(folder, ":p") .. name }
    or { checkout .. "/build/bin/" .. name, name }
  for _, candidate in ipairs(candidates) do
    if vim.fn.executable(candidate) == 1 then
      return vim.fn.exepath(candidate)
    end
  end
end

--- The message for a tool that `find` did not find.
---@param name string
---@return string
function M.missing(name)
  local folder = options.get().server.path
  if folder then
    return ("%s is not in %s, which vim.g.lux.server.path names."):format(name, folder)
  end
  return ("%s was not found. Run editors/build in the LUX checkout, or set vim.g.lux.server.path."):format(name)
end

--- The tree-sitter parser that was built or installed with the programs.
---@return string? path
function M.parser()
  local server = M.find("lux-lsp")
  local built = server and vim.fn.fnamemodify(vim.fn.resolve(server), ":h:h") .. "/lib/lux/parser.so"
  if built and vim.fn.filereadable(built) == 1 then
    return built
  end
  return vim.api.nvim_get_runtime_file("parser/lux.*", false)[1]
end

return M
