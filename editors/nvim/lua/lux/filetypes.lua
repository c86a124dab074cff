-- The file types that the tools serve, and how each is recognised.

local M = {}

---@class lux.Filetype
---@field extension? string none for VML assembly, whose `.s` belongs to every assembler
---@field machine? string the name that `nux --machine` and the debugger know; none for LUX itself
---@field comment string what starts a line comment

---@type table<string, lux.Filetype>
M.all = {
  lux = { extension = "lux", comment = "//" },
  muxleq = { extension = "mux", machine = "muxleq", comment = ";" },
  neu = { extension = "nb", machine = "neu", comment = "//" },
  vml = { extension = "vml", machine = "vml", comment = "//" },
  ["vml-asm"] = { machine = "vml", comment = ";" },
  chaneque = { extension = "cha", machine = "chaneque", comment = ";" },
}

---@return string[]
function M.names()
  local names = vim.tbl_keys(M.all)
  table.sort(names)
  return names
end

--- Neu shares `.nb` with Mathematica, whose notebooks stay Mathematica's.
---@param name string
---@param buffer? integer
---@return string
local function refine(name, buffer)
  if name ~= "neu" or not buffer or buffer < 0 then
    return name
  end
  local start = table.concat(vim.api.nvim_buf_get_lines(buffer, 0, 5, false), " ")
  return (start:find("^%s*%(%*") or start:find("^%s*Notebook%[")) and "mma" or name
end

---@param group integer
function M.register(group)
  for name, filetype in pairs(M.all) do
    for _, extension in ipairs(filetype.extension and { filetype.extension, filetype.extension:upper() } or {}) do
      if vim.fn.has("nvim-0.8") == 1 then
        local function detect(_, buffer)
          return refine(name, buffer)
        end
        vim.filetype.add({ extension = { [extension] = name == "neu" and detect or name } })
      else
        vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, {
          group = group,
          pattern = "*." .. extension,
          nested = true,
          callback = function(event)
            vim.bo[event.buf].filetype = refine(name, event.buf)
          end,
        })
      end
    end
  end
end

return M
