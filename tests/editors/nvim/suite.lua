-- Runs a list of tests in this Neovim. They share the files of the project, but no buffer, list or stubbed prompt.

local driver = require("tour.driver")

local M = {}

local failures = 0

function M.equal(actual, expected)
  if not vim.deep_equal(actual, expected) then
    error(("expected %s\n     got %s"):format(vim.inspect(expected), vim.inspect(actual)), 2)
  end
end

function M.contains(text, part)
  if not text:find(part, 1, true) then
    error(("expected %q in:\n%s"):format(part, text), 2)
  end
end

function M.text(buffer)
  return table.concat(vim.api.nvim_buf_get_lines(buffer or 0, 0, -1, false), "\n")
end

function M.wait_for_text(part, buffer)
  if not pcall(driver.wait_for, part, function()
    return M.text(buffer):find(part, 1, true)
  end) then
    M.contains(M.text(buffer), part)
  end
end

--- An error in a callback does not reach the test, but Neovim records it.
function M.test(name, body)
  if not vim.regex("\\v" .. vim.env.LUX_TEST_PATTERN):match_str(name) then
    return
  end
  vim.v.errmsg = ""
  local folder, input, select, notify, options = vim.fn.getcwd(), vim.ui.input, vim.ui.select, vim.notify, vim.g.lux
  local passed, problem = xpcall(body, debug.traceback)
  if passed and vim.v.errmsg ~= "" then
    passed, problem = false, "Neovim showed an error: " .. vim.v.errmsg
  end
  driver.say(passed and "ok    " or "FAIL  ", name, passed and "" or "\n" .. problem)
  failures = failures + (passed and 0 or 1)
  vim.cmd("silent! only! | silent! %bwipeout!")
  vim.fn.setqflist({}, "f")
  vim.cmd("silent cd " .. vim.fn.fnameescape(folder))
  vim.ui.input, vim.ui.select, vim.notify, vim.g.lux = input, select, notify, options
end

function M.passed()
  return failures == 0
end

return M
