-- Builds the command lines that check, run and list a buffer's program, so that they read it as the server does.

local filetypes = require("lux.filetypes")
local options = require("lux.options")
local roots = require("lux.roots")
local tools = require("lux.tools")

local M = {}

--- The `paths` option, made absolute as the language server does.
---@param buffer integer
---@return string[]
function M.module_paths(buffer)
  return vim.tbl_map(function(path)
    return vim.startswith(path, "/") and path or roots.of(buffer) .. "/" .. path
  end, options.get().paths)
end

--- The options that make luxc read a file as the language server does.
---@param buffer integer
---@return string[]
function M.compiler_options(buffer)
  local dialect = options.get().dialect
  local arguments = dialect == "auto" and {} or { "--dialect", dialect }
  for _, path in ipairs(M.module_paths(buffer)) do
    vim.list_extend(arguments, { "-I", path })
  end
  return arguments
end

--- Where luxc or nux starts for a buffer. luxc tries an INCLUDE path from there first, as the language server does.
---@param buffer integer
---@return string
function M.start_folder(buffer)
  local is_lux = filetypes.is_lux_source(buffer)
  return is_lux and roots.of(buffer) or vim.fn.fnamemodify(vim.api.nvim_buf_get_name(buffer), ":p:h")
end

-- A library stands for the program that includes it. A graphical program is run in a window, or else plays the events
-- file beside it. Each inner list has one option, and then what an older luxc takes in its place.
local LUXC_OPTIONS = {
  run = { { "--run" }, { "--includer" }, { "--fallback-events", "--own-events" } },
  replay = { { "--run" }, { "--includer" }, { "--own-events" } },
  list = { { "-S" }, { "--includer" } },
}

---@type table<string, { modified: integer, text: string }> the help of each luxc, by its path
local helps = {}

--- luxc is run for its help only once, unless it has been built or installed again since.
---@param luxc string
---@return string
local function help_of(luxc)
  local modified = vim.fn.getftime(luxc)
  if not helps[luxc] or helps[luxc].modified ~= modified then
    helps[luxc] = { modified = modified, text = vim.fn.system({ luxc, "--help" }) }
  end
  return helps[luxc].text
end

--- The luxc that was found may be of an older release, which would refuse an option that they do not know.
---@param luxc string
---@param wanted string[][]
---@return string[]
local function known_options(luxc, wanted)
  local help, known = help_of(luxc), {}
  for _, choices in ipairs(wanted) do
    known[#known + 1] = vim.tbl_filter(function(option)
      return help:find(" " .. option .. " ", 1, true) ~= nil
    end, choices)[1]
  end
  return known
end

--- The command must run in the buffer's `start_folder`.
---@param buffer integer
---@param action "run"|"replay"|"list"
---@param level? "-O0"|"-O1" for LUX source
---@return string[]? command
---@return string? problem
function M.build(buffer, action, level)
  local name = filetypes.is_lux_source(buffer) and "luxc" or "nux"
  local command = { tools.find(name) }
  if not command[1] then
    return nil, tools.missing(name)
  end
  if name == "luxc" then
    vim.list_extend(command, known_options(command[1], LUXC_OPTIONS[action]))
    vim.list_extend(command, { level })
    vim.list_extend(command, M.compiler_options(buffer))
  else
    local machine = filetypes.machine(vim.bo[buffer].filetype)
    vim.list_extend(command, machine and { "--machine", machine } or {})
    vim.list_extend(command, action == "list" and { "--disassemble" } or {})
  end
  -- Messages and listings repeat the name, so it is relative where the file is below the folder.
  local path = vim.fn.fnamemodify(vim.api.nvim_buf_get_name(buffer), ":p")
  local prefix = M.start_folder(buffer):gsub("/$", "") .. "/"
  return vim.list_extend(command, { "--", vim.startswith(path, prefix) and path:sub(#prefix + 1) or path })
end

return M
