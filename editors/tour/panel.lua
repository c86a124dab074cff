-- The windows below the code: the list of keys, with the locals while the debugger is paused, and the program's output.

local M = {}

local EDITING_KEYS = {
  " K hover    gd definition   Ctrl-O back       grr references   grn rename",
  " gra fix    grf format      Ctrl-N complete   :e . examples    :qa! quit",
  " F5 debug   F9 breakpoint   F6 run            F7 bytecode",
}
local DEBUGGING_KEYS = {
  " → next word   ← step back   ↓ into   ↑ out   Shift-→ Shift-← one instruction",
  " F5 continue   F8 reverse    F9 breakpoint    F7 bytecode      F4 stop",
  " F3 pause   Shift-↑ caller   PgUp frame back   PgDn frame on   F2 being drawn",
}

-- A program that prints without end must not fill the memory, nor keep Neovim too busy to stop it.
local OUTPUT_LINES = 1000
local OUTPUT_BYTES = 8192 -- of each batch

---@type table<"keys"|"output", integer>
local windows = {}

---@param role "keys"|"output"
---@return boolean
local function is_open(role)
  return windows[role] ~= nil and vim.api.nvim_win_is_valid(windows[role])
end

--- Opens the window if it is not open.
---@param role "keys"|"output"
---@param split string
---@return integer buffer
local function buffer_of(role, split)
  if not is_open(role) then
    local origin = vim.api.nvim_get_current_win()
    vim.cmd(split)
    vim.cmd("setlocal buftype=nofile bufhidden=wipe nobuflisted nonumber scrolloff=0 winfixheight signcolumn=no")
    vim.opt_local.statusline = " Output"
    vim.opt_local.wrap = role == "output"
    windows[role] = vim.api.nvim_get_current_win()
    vim.api.nvim_set_current_win(origin)
  end
  return vim.api.nvim_win_get_buf(windows[role])
end

---@param title string
function M.set_title(title)
  if is_open("keys") then
    vim.api.nvim_win_call(windows.keys, function()
      vim.opt_local.statusline = " " .. title:gsub("%%", "%%%%") .. "%<"
    end)
  end
end

---@param lines string[]
---@param title string
local function show_keys(lines, title)
  local buffer = buffer_of("keys", "botright " .. #lines .. "new")
  vim.api.nvim_buf_set_lines(buffer, 0, -1, false, lines)
  vim.api.nvim_buf_call(buffer, function()
    vim.cmd([[syntax match Function /\%(^ \|   \)\@3<=\%(:e \.\|Shift-→ Shift-←\|[^ =]\+\S\@!\)/]])
  end)
  vim.api.nvim_win_set_height(windows.keys, #lines)
  M.set_title(title)
end

function M.show_editing_keys()
  show_keys(EDITING_KEYS, "Misspell a word, and see what happens. To debug with locals, :e maze.lux")
end

function M.show_debugging_keys()
  if is_open("output") then
    vim.api.nvim_win_close(windows.output, true)
  end
  show_keys(DEBUGGING_KEYS, "Running")
  M.show_locals({})
end

--- Lists them under the keys, on as many lines as they need. Beside a long line of code they would be off the screen.
---@param locals string[] each as name=value
function M.show_locals(locals)
  if not is_open("keys") then
    return
  end
  local heading = " Locals"
  local lines = { #locals > 0 and heading or "" }
  for _, item in ipairs(locals) do
    if vim.fn.strdisplaywidth(lines[#lines] .. "  " .. item) > vim.api.nvim_win_get_width(windows.keys) then
      table.insert(lines, (" "):rep(#heading))
    end
    lines[#lines] = lines[#lines] .. "  " .. item
  end
  vim.api.nvim_buf_set_lines(vim.api.nvim_win_get_buf(windows.keys), #DEBUGGING_KEYS, -1, false, lines)
  vim.api.nvim_win_set_height(windows.keys, #DEBUGGING_KEYS + #lines)
end

---@return string[] the lines that `show_locals` wrote
function M.shown_locals()
  return vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(windows.keys), #DEBUGGING_KEYS, -1, false)
end

---@param text string
function M.print(text)
  local buffer = buffer_of("output", "belowright 6new")
  local unfinished = vim.api.nvim_buf_get_lines(buffer, -2, -1, false)[1]
  local lines = vim.split((unfinished .. text):sub(-OUTPUT_BYTES), "\n")
  vim.api.nvim_buf_set_lines(buffer, -2, -1, false, lines)
  vim.api.nvim_buf_set_lines(buffer, 0, math.max(0, vim.api.nvim_buf_line_count(buffer) - OUTPUT_LINES), false, {})
  vim.api.nvim_win_set_cursor(windows.output, { vim.api.nvim_buf_line_count(buffer), 0 })
end

--- Goes to the code's window, if the cursor is in one that holds no file.
function M.leave()
  vim.api.nvim_set_current_win(require("lux.windows").for_source() or 0)
end

return M
