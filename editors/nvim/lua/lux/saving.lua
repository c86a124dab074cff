-- Writes a program's changed buffers before it is run, listed or debugged, because the tools read it from the disk.

local filetypes = require("lux.filetypes")
local roots = require("lux.roots")
local say = require("lux.say")

local M = {}

---@param buffer integer
---@return boolean written
local function write(buffer)
  local written, problem
  vim.api.nvim_buf_call(buffer, function()
    written, problem = pcall(vim.cmd, "silent update")
  end)
  if not written then
    local name = vim.fn.fnamemodify(vim.api.nvim_buf_get_name(buffer), ":.")
    say.error(("%s could not be written: %s"):format(name, problem:match("E%d+: (.*)") or problem))
  end
  return written
end

--- Writes the buffer, and the other source files of its root, which a rename may have changed out of sight. An image is
--- never written: as text, it would be spoilt. On failure, the user has been told why.
---@param buffer integer
---@return boolean saved
function M.save_program(buffer)
  if filetypes.is_image(buffer) then
    return true
  elseif not filetypes.all[vim.bo[buffer].filetype] then
    local names = table.concat(filetypes.names(), ", ")
    say.error("this is not a LUX file or an image. Its 'filetype' must be one of: " .. names)
    return false
  elseif vim.api.nvim_buf_get_name(buffer) == "" then
    say.error("save this buffer to a file first.")
    return false
  end
  local root = roots.of(buffer)
  for _, other in ipairs(vim.api.nvim_list_bufs()) do
    local is_unsaved = other ~= buffer and vim.bo[other].modified and filetypes.is_source_file(other)
    if is_unsaved and roots.of(other) == root and not write(other) then
      return false
    end
  end
  return write(buffer)
end

return M
