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

---@param name string a file type
---@return string? machine
function M.machine(name)
  return M.all[name] and M.all[name].machine
end

-- The extensions of the machines' images. Others use them too, so they get no file type.
local IMAGES = { bin = true, dec = true, n = true, chb = true }

---@param buffer integer
---@return boolean
function M.is_image(buffer)
  local extension = vim.fn.fnamemodify(vim.api.nvim_buf_get_name(buffer), ":e"):lower()
  return IMAGES[extension] ~= nil and not M.all[vim.bo[buffer].filetype]
end

---@param buffer integer
---@return boolean
function M.is_lux_source(buffer)
  return vim.bo[buffer].filetype == "lux"
end

--- Whether the language server can have the buffer. It tells texts apart by their paths, so all the buffers that have
--- none would be one text to it. What the debugger serves is no file either.
---@param buffer integer
---@return boolean
function M.is_source_file(buffer)
  local name = vim.api.nvim_buf_get_name(buffer)
  local is_file = vim.bo[buffer].buftype == "" and name ~= "" and not vim.startswith(name, "dap-src://")
  return is_file and M.all[vim.bo[buffer].filetype] ~= nil
end

--- Neu shares `.nb` with Mathematica, whose notebooks stay Mathematica's.
---@param name string
---@param buffer? integer
---@return string
local function unless_mathematica(name, buffer)
  if name ~= "neu" or not buffer or buffer < 0 then
    return name
  end
  local start = table.concat(vim.api.nvim_buf_get_lines(buffer, 0, 5, false), " ")
  return (start:find("^%s*%(%*") or start:find("^%s*Notebook%[")) and "mma" or name
end

--- Before 0.8, file types are found by autocommands.
---@param group integer
---@param pattern string
---@param name string
local function detect_by_autocommand(group, pattern, name)
  vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, {
    group = group,
    pattern = pattern,
    nested = true,
    callback = function(event)
      vim.bo[event.buf].filetype = unless_mathematica(name, event.buf)
    end,
  })
end

---@param group integer
function M.register(group)
  local has_table = vim.fn.has("nvim-0.8") == 1
  for name, filetype in pairs(M.all) do
    for _, extension in ipairs(filetype.extension and { filetype.extension, filetype.extension:upper() } or {}) do
      if has_table then
        local function detect(_, buffer)
          return unless_mathematica(name, buffer)
        end
        vim.filetype.add({ extension = { [extension] = name == "neu" and detect or name } })
      else
        detect_by_autocommand(group, "*." .. extension, name)
      end
    end
  end
  -- A project's settings may have comments.
  if has_table then
    vim.filetype.add({ filename = { ["lux.json"] = "jsonc" } })
  else
    detect_by_autocommand(group, "lux.json", "jsonc")
  end
end

return M
