-- The buffers of the sources that the debug adapter names.
--
-- Most sources are files. The adapter serves the others itself: a bundled module, the listing of an image, or the text
-- that a file had at the launch. The buffer of a served source lasts only as long as the run.

local windows = require("lux.windows")

local M = {}

---@class lux.Source
---@field name? string
---@field path? string
---@field file_path? string the path that the adapter gave, where `path` was changed for nvim-dap
---@field sourceReference? integer set if the source is served
---@field origin? string

---@type table<integer, integer> the buffer of each served source, by its reference
local served = {}

---@param source? lux.Source
---@return boolean
function M.is_served(source)
  return source ~= nil and (source.sourceReference or 0) > 0
end

---@param source? lux.Source
---@return boolean
function M.is_listing(source)
  return source ~= nil and source.origin == "disassembled"
end

--- The buffer of a file may not be loaded yet. A served source has one only after `adopt`.
---@param source? lux.Source
---@return integer? buffer
function M.buffer(source)
  if M.is_served(source) then
    local buffer = served[source.sourceReference]
    return buffer and vim.api.nvim_buf_is_loaded(buffer) and buffer or nil
  end
  return source and source.path and vim.fn.bufadd(source.path)
end

--- The file of which a served source is an older text.
---@param source lux.Source
---@return integer? buffer
local function file_behind(source)
  local path = source.file_path or source.path
  if path and vim.startswith(path, "/") and vim.fn.filereadable(path) == 1 then
    local buffer = vim.fn.bufadd(path)
    vim.fn.bufload(buffer)
    return buffer
  end
end

--- The buffer's name has to start with `dap-src://`, which tells the user nothing, so its windows get a title.
---@param buffer integer
---@param title string
local function title_windows(buffer, title)
  local function set_titles()
    for _, window in ipairs(vim.fn.win_findbuf(buffer)) do
      windows.set_title(window, title)
    end
  end
  vim.api.nvim_create_autocmd("BufWinEnter", { buffer = buffer, callback = set_titles })
  set_titles()
end

--- Takes over the buffer that a debug client has filled with a served source.
---@param buffer integer
---@param source lux.Source
---@param program integer the buffer from which the run was started
function M.adopt(buffer, source, program)
  local previous = M.buffer(source)
  if previous == buffer then
    return
  elseif previous then
    vim.api.nvim_buf_delete(previous, { force = true })
  end
  served[source.sourceReference] = buffer

  -- The adapter knows this form of name, so that a breakpoint can be set in the buffer.
  if not vim.startswith(vim.api.nvim_buf_get_name(buffer), "dap-src://") then
    vim.api.nvim_buf_set_name(buffer, ("dap-src://0/%d/%s"):format(source.sourceReference, source.name))
  end
  local file = file_behind(source)
  vim.b[buffer].lux_served = file and "file" or "other"
  vim.b[buffer].lux_origin = file or program
  vim.b[buffer].dap_source_buf = true -- lets nvim-dap show the next stop in the same window
  for option, value in pairs({ buftype = "nofile", swapfile = false, modified = false, modifiable = false }) do
    vim.bo[buffer][option] = value
  end
  vim.api.nvim_buf_call(buffer, function()
    vim.bo.filetype = M.is_listing(source) and "nux-listing" or file and vim.bo[file].filetype or "lux"
  end)
  local remark = file and ": a read-only copy, until the run ends" or source.origin and (" (%s)"):format(source.origin)
  title_windows(buffer, source.name .. (remark or ""))
end

--- Gives each window that shows a served source its file back, or else the buffer from which the run was started.
function M.close_served()
  for _, buffer in pairs(served) do
    if vim.api.nvim_buf_is_valid(buffer) then
      local origin, is_same_file = vim.b[buffer].lux_origin, vim.b[buffer].lux_served == "file"
      for _, window in ipairs(origin and vim.api.nvim_buf_is_valid(origin) and vim.fn.win_findbuf(buffer) or {}) do
        vim.api.nvim_win_call(window, function()
          local view = vim.fn.winsaveview()
          vim.cmd("silent hide buffer " .. origin)
          vim.fn.winrestview(is_same_file and view or vim.empty_dict())
        end)
      end
      vim.api.nvim_buf_delete(buffer, { force = true })
    end
  end
  served = {}
end

return M
