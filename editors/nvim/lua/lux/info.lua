-- :LuxInfo, which says what the language server makes of a file.

local clients = require("lux.clients")
local say = require("lux.say")

local M = {}

local DIALECTS = { ["300k"] = "the 300K dialect", current = "the current dialect" }

---@param name string
---@param info { dialect: string, reason: string, hasTopLevelCode: boolean, programs: string[] }
---@return string
local function describe(name, info)
  local lines = { ("%s is in %s."):format(name, DIALECTS[info.dialect] or info.dialect), info.reason }
  if not info.hasTopLevelCode then
    table.insert(lines, "It has no top-level code.")
  end
  for _, uri in ipairs(info.programs) do
    table.insert(lines, ("It is part of %s."):format(vim.fn.fnamemodify(vim.uri_to_fname(uri), ":~:.")))
  end
  return table.concat(lines, "\n")
end

---@param buffer integer
function M.show(buffer)
  local client = clients.list(buffer)[1]
  if not client then
    return say.warning("no server has this buffer. Save it, or try :LuxRestart.")
  end
  local name = vim.fn.fnamemodify(vim.api.nvim_buf_get_name(buffer), ":t")
  local params = { textDocument = { uri = vim.uri_from_bufnr(buffer) } }
  clients.call(client, "request", "lux/fileInfo", params, function(problem, info)
    if problem then
      say.error("the server cannot tell: " .. problem.message)
    else
      say.note(info and describe(name, info) or name .. " is not LUX, and so has no dialect.")
    end
  end, buffer)
end

return M
