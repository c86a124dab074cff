-- Chooses a file's root: the folder that its language server reads, and in which its program is run.

local clients = require("lux.clients")

local M = {}

-- How long opening a file may wait for a server that is still starting, or still reading its folder.
local PATIENCE_MS = 5000

local uv = vim.uv or vim.loop

---@type table<string, integer> when each root was first given to a server; it stays a root if that server ends
local claimed_at = {}

---@type table<string, string|false> what the servers said of each file about which they were asked
local program_roots = {}

---@param folder string
---@return string[] folders that one and all above it, the nearest first
local function folders_upward(folder)
  local folders = {}
  while folder ~= folders[#folders] do
    table.insert(folders, folder)
    folder = vim.fn.fnamemodify(folder, ":h")
  end
  return folders
end

---@param folders string[]
---@param accept fun(folder: string): any
---@return string? folder
local function first(folders, accept)
  return vim.tbl_filter(accept, folders)[1]
end

--- Waits for a server that was started a moment ago, as when Neovim is given two files at once.
---@param root string
---@return vim.lsp.Client?
local function client_of(root)
  local function find()
    return vim.tbl_filter(function(client)
      return client.config.root_dir == root
    end, clients.list())[1]
  end
  vim.wait(math.max(0, claimed_at[root] + PATIENCE_MS - uv.now()), function()
    return find() ~= nil
  end, 10)
  return find()
end

--- The root of a server that has a program which imports or includes the file. One server must have both files, since
--- a second would not know what is unsaved in the first.
---@param path string
---@return string? root
local function ask_for_program_root(path)
  local roots = vim.tbl_keys(claimed_at)
  table.sort(roots)
  local params = { textDocument = { uri = vim.uri_from_fname(path) } }
  for _, root in ipairs(roots) do
    local client = client_of(root)
    local answer = client and clients.call(client, "request_sync", "lux/fileInfo", params, PATIENCE_MS)
    if answer and type(answer.result) == "table" and answer.result.programs[1] then
      return root
    end
  end
end

--- The servers are asked only once, so that the file keeps its root.
---@param path string
---@return string? root
local function program_root(path)
  if program_roots[path] == nil then
    program_roots[path] = ask_for_program_root(path) or false
  end
  return program_roots[path] or nil
end

--- A server reads all that is below its root, which would be too much for `/` and the home folder.
---@param folder string
---@return boolean
local function is_usable_working_folder(folder)
  return folder == vim.fn.getcwd() and folder ~= "/" and folder ~= vim.fn.resolve(vim.fn.expand("~"))
end

---@param name string
---@return fun(folder: string): boolean
local function holds(name)
  return function(folder)
    return vim.fn.getftype(folder .. "/" .. name) ~= ""
  end
end

--- `:help lux-root` gives these rules in words.
---@param buffer integer
---@return string root
function M.of(buffer)
  local path = vim.api.nvim_buf_get_name(buffer)
  local own_folder = path == "" and vim.fn.getcwd() or vim.fn.fnamemodify(path, ":p:h")
  local folders = folders_upward(own_folder)
  return first(folders, holds("lux.json"))
    or first(folders, holds(".git"))
    or first(folders, function(folder)
      return claimed_at[folder]
    end)
    or first(folders, is_usable_working_folder)
    or path ~= "" and program_root(path)
    or own_folder
end

--- Makes a buffer's file known to the servers of the other roots, and their open files to its own, since a server reads
--- each file that it is asked about. Without this, a rename in a library would miss a program of another root.
---@param own vim.lsp.Client
---@param buffer integer
function M.introduce(own, buffer)
  local function ask_about(client, subject, sender)
    local params = { textDocument = { uri = vim.uri_from_bufnr(subject) } }
    clients.call(client, "request", "lux/fileInfo", params, function() end, sender)
  end
  for _, open in ipairs(vim.tbl_filter(vim.api.nvim_buf_is_loaded, vim.api.nvim_list_bufs())) do
    local other = clients.list(open)[1]
    if other and other.id ~= own.id then
      ask_about(other, buffer, open)
      ask_about(own, open, buffer)
    end
  end
end

--- The root for the buffer's server. Files below it that are opened later will join that server.
---@param buffer integer
---@return string root
function M.claim(buffer)
  local root = M.of(buffer)
  claimed_at[root] = claimed_at[root] or uv.now()
  return root
end

return M
