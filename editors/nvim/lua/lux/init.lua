-- What happens when a file opens, and what the commands do.

local Session = require("lux.session")
local command_lines = require("lux.command_lines")
local dap = require("lux.dap")
local filetypes = require("lux.filetypes")
local saving = require("lux.saving")
local say = require("lux.say")
local terminal = require("lux.terminal")
local windows = require("lux.windows")

local M = {}

--- The buffer that a command is about: that of the file which it names, else the current one. One of the plugin's own
--- buffers stands for the file from which it came.
---@param path? string
---@return integer? buffer
function M.subject(path)
  if not path then
    local origin = vim.b.lux_origin
    return origin and vim.api.nvim_buf_is_valid(origin) and origin or vim.api.nvim_get_current_buf()
  end
  path = vim.fn.filereadable(path) == 1 and path or vim.fn.expand(path)
  if vim.fn.filereadable(path) == 0 then
    return say.error("there is no file " .. path)
  end
  local buffer = vim.fn.bufadd(path)
  if not filetypes.is_image(buffer) then
    vim.fn.bufload(buffer)
  end
  return buffer
end

--- Sets up a buffer that has just got one of our file types.
---@param buffer integer
function M.attach(buffer)
  local filetype = filetypes.all[vim.bo[buffer].filetype]
  if filetype and filetype.machine then
    vim.bo[buffer].commentstring = filetype.comment .. " %s"
  end
  require("lux.lenses").enable(buffer)
  require("lux.server").attach(buffer)
  dap.register_on_load()
end

--- :LuxRun
---@param buffer integer
---@param plays_own_events? boolean in place of a window
function M.run(buffer, plays_own_events)
  if not saving.save_program(buffer) then
    return
  end
  local command, problem = command_lines.build(buffer, plays_own_events and "replay" or "run")
  if not command then
    return say.error(problem)
  end
  local folder = command_lines.start_folder(buffer)
  windows.open("output", "rightbelow new")
  vim.b.lux_origin = buffer
  terminal.run(command, folder)
end

--- :LuxDebug
---@param buffer integer
function M.debug(buffer)
  if not dap.register() then
    say.error("debugging needs the plugin nvim-dap.")
  elseif saving.save_program(buffer) then
    vim.api.nvim_set_current_win(windows.for_source() or 0)
    dap.start(buffer)
  end
end

---@param buffer integer
---@param level? "-O0"|"-O1"
function M.show_bytecode(buffer, level)
  if saving.save_program(buffer) then
    require("lux.bytecode").show(buffer, level or "-O1")
  end
end

--- :LuxBytecode. With no argument while a program is being debugged, it shows the code that is running.
---@param arguments string[]
function M.bytecode_command(arguments)
  local level = (arguments[1] == "-O0" or arguments[1] == "-O1") and table.remove(arguments, 1) or nil
  local path = arguments[1] and table.concat(arguments, " ")
  local function show_file()
    local buffer = M.subject(path)
    if buffer then
      M.show_bytecode(buffer, level)
    end
  end
  if Session.active() and not level and not path then
    Session.active():show_listing(show_file)
  elseif path and vim.startswith(path, "-") then
    say.error(("%s is no level: give -O0 or -O1."):format(arguments[1]))
  else
    show_file()
  end
end

--- Warns if there is none.
---@return lux.Session?
local function session()
  return Session.active() or say.warning("nothing is being debugged. :LuxDebug starts.")
end

--- :LuxStepBack and the other commands that move the program.
---@param command lux.Move
---@param granularity? "instruction"
function M.move(command, granularity)
  if session() then
    session().client.move(command, granularity)
  end
end

--- :LuxFrame
---@param argument string a frame's number, one with a sign to move by that many, or nothing
function M.frame_command(argument)
  local sign, digits = vim.trim(argument):match("^([+-]?)(%d*)$")
  if not sign then
    return say.error(("%s is no frame: give a number, or +N or -N to move by N."):format(argument))
  elseif not session() then
    return
  elseif sign ~= "" then
    session().screen:move_by(tonumber(sign .. (digits == "" and "1" or digits)))
  elseif digits ~= "" then
    session().screen:go_to(tonumber(digits))
  else
    session().screen:say_frame()
  end
end

--- :LuxDrawing
function M.toggle_drawing()
  if session() then
    session():toggle_drawing()
  end
end

--- :LuxPixel
---@param argument string x and y; they are asked for if it is empty
function M.pixel_command(argument)
  local x, y = vim.trim(argument):match("^(%d+)[%s,]+(%d+)$")
  if not session() then
    return
  elseif x then
    session().screen:go_to_pixel(tonumber(x), tonumber(y))
  elseif argument ~= "" then
    say.error(("%s is no pixel: give X and Y, as in :LuxPixel 40 25."):format(argument))
  else
    vim.ui.input({ prompt = "Pixel, as X Y (or press Esc, and click in the window): " }, function(answer)
      vim.cmd("redraw | echo ''")
      if answer and answer ~= "" then
        M.pixel_command(answer)
      end
    end)
  end
end

--- :LuxInput
---@param line string
---@param is_last boolean whether the input ends here
function M.give_input(line, is_last)
  if not session() then
    return
  end
  if line ~= "" or not is_last then
    session().input:send(line)
  end
  if is_last then
    session().input:send(nil)
  end
end

return M
