-- Finds the programs and the parser, and says how to call the programs on a buffer.

local filetypes = require("lux.filetypes")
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

---@type table<string, boolean> the roots that servers were given; a server that is started again keeps its files
local server_roots = {}

--- The root of an open file that includes or imports a file of this name. One server must have both, since another
--- would not know what is unsaved in the first.
---@param name string
---@return string?
local function root_of_loader(name)
  local stem = vim.pesc(vim.fn.fnamemodify(name, ":t:r"):lower())
  local import, include = "import%s+" .. stem .. "%f[%s%z]", 'include%s+".-%f[^/"]' .. stem .. "%."
  for _, buffer in ipairs(vim.tbl_filter(vim.api.nvim_buf_is_loaded, vim.api.nvim_list_bufs())) do
    local root = vim.b[buffer].lux_root
    for _, line in ipairs(root and vim.api.nvim_buf_get_lines(buffer, 0, -1, false) or {}) do
      if line:lower():find(import) or line:lower():find(include) then
        return root
      end
    end
  end
end

--- The root of a file that no marker claims: the nearest server's, else the working folder, else that of a file that
--- loads it, else its own folder.
---@param name string
---@param own string its folder
---@return string
local function unmarked_root(name, own)
  local working = vim.fn.getcwd()
  -- A server reads all that is below its root.
  local is_too_wide = working == "/" or working == vim.fn.resolve(vim.fn.expand("~"))
  local root, folder, child = nil, own, nil
  while folder ~= child do
    if server_roots[folder] then
      return folder
    elseif folder == working and not is_too_wide then
      root = folder
    end
    folder, child = vim.fn.fnamemodify(folder, ":h"), folder
  end
  return root or root_of_loader(name) or own
end

--- The nearest folder with a lux.json, else the nearest with a .git, else as `unmarked_root` says.
---@param buffer integer
---@return string
function M.root(buffer)
  local name = vim.api.nvim_buf_get_name(buffer)
  local own = name == "" and vim.fn.getcwd() or vim.fn.fnamemodify(name, ":p:h")
  for _, marker in ipairs({ "lux.json", ".git" }) do
    local folder, child = own, nil
    while folder ~= child do
      if vim.fn.getftype(folder .. "/" .. marker) ~= "" then
        return folder
      end
      folder, child = vim.fn.fnamemodify(folder, ":h"), folder
    end
  end
  return unmarked_root(name, own)
end

--- The root for the buffer's server, which files below it will then join.
---@param buffer integer
---@return string
function M.claim_root(buffer)
  local root = M.root(buffer)
  server_roots[root] = true
  vim.b[buffer].lux_root = root
  return root
end

--- The `paths` option, made absolute as the language server does.
---@param buffer integer
---@return string[]
function M.module_paths(buffer)
  return vim.tbl_map(function(path)
    return vim.startswith(path, "/") and path or M.root(buffer) .. "/" .. path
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

--- Where the programs start for a buffer. They try an INCLUDE path from there first, as the language server does.
---@param buffer integer
---@return string
function M.start_folder(buffer)
  local is_lux = filetypes.is_lux_source(buffer)
  return is_lux and M.root(buffer) or vim.fn.fnamemodify(vim.api.nvim_buf_get_name(buffer), ":p:h")
end

-- A library stands for the program that includes it, and a graphical program plays the events file beside it.
local LUXC_OPTIONS = { run = { "--run", "--includer", "--own-events" }, list = { "-S", "--includer" } }

--- `server.path` may name the programs of an older release, which would refuse an option that they do not know.
---@param luxc string
---@param wanted string[]
---@return string[]
local function known_options(luxc, wanted)
  local help = vim.fn.system({ luxc, "--help" })
  return vim.tbl_filter(function(option)
    return help:find(" " .. option .. " ", 1, true) ~= nil
  end, wanted)
end

--- The command must run in the buffer's `start_folder`.
---@param buffer integer
---@param action "run"|"list"
---@param level? "-O0"|"-O1" for LUX source
---@return string[]? command
---@return string? problem
function M.command(buffer, action, level)
  local name = filetypes.is_lux_source(buffer) and "luxc" or "nux"
  local command = { M.find(name) }
  if not command[1] then
    return nil, M.missing(name)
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
  -- Messages and listings repeat the name, so it is as short as it can be.
  local path = vim.fn.fnamemodify(vim.api.nvim_buf_get_name(buffer), ":p")
  local below = path:sub(#M.start_folder(buffer) + 1):gsub("^/", "")
  return vim.list_extend(command, { "--", below })
end

return M
