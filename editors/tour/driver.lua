-- Uses headless Neovim as a person would: types keys, then waits for the editor to show the result.

local M = {}

-- Long enough for a sanitized build on a busy machine. Nothing waits this long unless it is about to fail.
local PATIENCE_MS = 20000

---@param ... string
function M.say(...)
  io.stdout:write(table.concat({ ... }), "\n")
  io.stdout:flush()
end

--- Returns what `probe` returns, once that is neither nil nor false.
---@generic T
---@param what string
---@param probe fun(): T?
---@return T
function M.wait_for(what, probe)
  local value
  local function arrived()
    value = probe()
    return value and true or false
  end
  if not vim.wait(PATIENCE_MS, arrived, 10) then
    error("gave up waiting for " .. what, 2)
  end
  return value
end

---@param keys string as in a mapping
function M.type(keys)
  vim.api.nvim_feedkeys(vim.api.nvim_replace_termcodes(keys, true, false, true), "tx", false)
end

function M.undo()
  vim.cmd("silent undo")
end

--- Waits until the current buffer's server has read its folder, and has taken every edit so far. Some of Neovim's keys,
--- such as CTRL-], give the server only a second to answer.
function M.wait_for_server()
  local clients, buffer = require("lux.clients"), vim.api.nvim_get_current_buf()
  local client = M.wait_for("the language server", function()
    local attached = clients.list(buffer)[1]
    return attached and attached.initialized and attached
  end)
  local params = { textDocument = { uri = vim.uri_from_bufnr(buffer) } }
  assert(clients.call(client, "request_sync", "lux/fileInfo", params, PATIENCE_MS, buffer), "the server gave no answer")
end

--- Opens a file, and waits until the language server has it.
---@param path string
function M.open(path)
  vim.cmd("edit " .. vim.fn.fnameescape(path))
  M.wait_for_server()
end

--- Puts the cursor on the last character of the first place that reads `text`.
---@param text string
function M.point_at(text)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search("\\V\\C" .. vim.fn.escape(text, "\\"), "ceW") > 0, "the file does not hold " .. text)
end

---@return vim.Diagnostic[] the errors and warnings of the current buffer
function M.problems()
  return vim.diagnostic.get(0, { severity = { min = vim.diagnostic.severity.WARN } })
end

--- The server checks after every key, so half-typed text has problems of its own on the way.
---@param text string what the problem underlines
---@return vim.Diagnostic
function M.wait_for_problem(text)
  return M.wait_for("a problem at " .. text, function()
    return vim.tbl_filter(function(problem)
      return vim.fn.getline(problem.lnum + 1):sub(problem.col + 1, problem.end_col) == text
    end, M.problems())[1]
  end)
end

function M.wait_until_clean()
  M.wait_for("the problems to clear", function()
    return #M.problems() == 0
  end)
end

--- Presses K, and reads the window that opens.
---@return string[]
function M.hover()
  M.type("K")
  local window = M.wait_for("a hover", function()
    return vim.tbl_filter(function(open)
      return vim.api.nvim_win_get_config(open).relative ~= ""
    end, vim.api.nvim_list_wins())[1]
  end)
  local lines = vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(window), 0, -1, false)
  vim.api.nvim_win_close(window, true)
  return vim.tbl_filter(function(line)
    return line:find("%S") and not line:find("^```") and not line:find("^</?lux>") and not line:find("^─")
  end, lines)
end

--- Goes to a definition in another file.
---@return string place as file:line
function M.jump()
  local origin = vim.api.nvim_get_current_buf()
  vim.lsp.buf.definition()
  M.wait_for("a jump", function()
    return vim.api.nvim_get_current_buf() ~= origin
  end)
  return ("%s:%d"):format(vim.fn.expand("%:."), vim.fn.line("."))
end

--- Waits for the debugger's mark, and reads it.
---@return string word
---@return string stack
---@return string locals
function M.wait_for_pause()
  local _, row, column, details = unpack(M.wait_for("the debugger to pause", function()
    return vim.api.nvim_buf_get_extmarks(0, require("lux.paused").namespace, 0, -1, { details = true })[1]
  end))
  local labels = {}
  local drawn = vim.api.nvim_buf_get_extmarks(0, require("lux.paused").label_namespace, 0, -1, { details = true })[1][4]
  for _, label in ipairs(drawn.virt_text or (drawn.virt_lines or {})[1] or {}) do
    labels[label[2]] = vim.trim(label[1])
  end
  return vim.fn.getline(row + 1):sub(column + 1, details.end_col), labels.LuxStack or "", labels.LuxLocals or ""
end

--- Loads a module once Neovim has started, and exits with 1 if that raises an error or returns false.
---@param name string
function M.main(name)
  vim.cmd("set shortmess+=Fc report=99 noshowmode")
  vim.schedule(function()
    local finished, result = xpcall(require, debug.traceback, name)
    if not finished then
      io.stderr:write(result, "\n")
    end
    vim.cmd(finished and result and "qall!" or "cquit")
  end)
end

return M
