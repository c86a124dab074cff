-- The listing of a program that is not being debugged, as luxc or nux prints it.

local command_lines = require("lux.command_lines")
local filetypes = require("lux.filetypes")
local listing = require("lux.listing")
local say = require("lux.say")

local M = {}

--- Waits for the command to end.
---@param command string[]
---@param folder string
---@return boolean succeeded
---@return string[] lines what it printed: its output if it succeeded, else its errors
local function capture(command, folder)
  local printed = {}
  local function keep(_, lines, stream)
    printed[stream] = vim.list_slice(lines, 1, lines[#lines] == "" and #lines - 1 or #lines)
  end
  local job = vim.fn.jobstart(command, {
    cwd = folder,
    stdin = "null",
    stdout_buffered = true,
    stderr_buffered = true,
    on_stdout = keep,
    on_stderr = keep,
  })
  local succeeded = vim.fn.jobwait({ job })[1] == 0
  return succeeded, printed[succeeded and "stdout" or "stderr"] or {}
end

--- luxc writes `; FILE:LINE: TEXT` above the instructions of each line of source.
---@param printed string[]
---@param folder string where luxc ran
---@return lux.ListingLine[]
local function with_places(printed, folder)
  local source, number
  return vim.tbl_map(function(text)
    local file, digits = text:match("^  ; (.-):(%d+): ")
    if file then
      local path = vim.startswith(file, "/") and file or folder .. "/" .. file
      source, number = vim.fn.filereadable(path) == 1 and { path = path } or nil, tonumber(digits)
    elseif not text:find("^%s") then
      source = nil
    end
    return { text = text, source = source, line = source and number }
  end, printed)
end

---@param buffer integer
---@param level "-O0"|"-O1"
---@return lux.Listing? listing
---@return string? problem
local function compile(buffer, level)
  local command, problem = command_lines.build(buffer, "list", level)
  if not command then
    return nil, problem
  end
  local folder = command_lines.start_folder(buffer)
  local succeeded, printed = capture(command, folder)
  if not succeeded then
    return nil, table.concat(printed, "\n")
  end
  local has_levels = filetypes.is_lux_source(buffer)
  return {
    title = command[#command] .. (has_levels and ", " .. level or ""),
    lines = with_places(printed, folder),
    origin = buffer,
    level = has_levels and level or nil,
    is_from_files = true,
  }
end

local REMARKS = { ["-O0"] = "not optimised; o switches", ["-O1"] = "optimised; o switches" }

--- Keeps an open listing in step with the files.
local function refresh()
  local shown = listing.shown()
  if not (shown and shown.is_from_files and vim.api.nvim_buf_is_valid(shown.origin)) then
    return
  end
  local fresh = compile(shown.origin, shown.level or "-O1")
  if fresh then
    listing.show(fresh)
  end
  listing.set_remark(not fresh and "out of date: the program has errors" or REMARKS[shown.level])
end

--- Shows the listing, and goes to its window.
---@param buffer integer
---@param level "-O0"|"-O1"
function M.show(buffer, level)
  local compiled, problem = compile(buffer, level)
  if not compiled then
    return say.error(problem)
  end
  vim.api.nvim_set_current_win(listing.show(compiled))
  listing.set_remark(REMARKS[compiled.level])
  vim.keymap.set("n", "o", function()
    local shown = listing.shown()
    if shown.level then
      M.show(shown.origin, shown.level == "-O0" and "-O1" or "-O0")
    else
      say.note("this listing has no other level.")
    end
  end, { buffer = true, desc = "Switch between optimised and plain code" })
  vim.api.nvim_create_autocmd("BufWritePost", {
    group = vim.api.nvim_create_augroup("lux.bytecode", {}),
    callback = function(event)
      if filetypes.all[vim.bo[event.buf].filetype] then
        vim.schedule(refresh)
      end
    end,
  })
end

return M
