local dap = require("dap")
local driver = require("tour.driver")
local suite = require("suite")
local test, equal = suite.test, suite.equal

--- Where the cursor is once the program has stopped, the word that is marked, and the stack beside it.
local function stop_after(action)
  require("lux.paused").clear()
  action()
  local word, stack = driver.wait_for_pause()
  return { ("%s:%d:%d"):format(vim.fn.expand("%:t"), vim.fn.line("."), vim.fn.col(".")), word, stack }
end

local function finish()
  dap.clear_breakpoints()
  dap.continue()
  driver.wait_for("the end", function()
    return not dap.session()
  end)
  equal(vim.api.nvim_buf_get_extmarks(0, require("lux.paused").namespace, 0, -1, {}), {})
end

test("a breakpoint stops, and steps go by word in both directions", function()
  driver.open("main.lux")
  equal(#dap.configurations.lux, 2)
  driver.point_at("G::area")
  dap.toggle_breakpoint()
  equal(stop_after(function()
    dap.run(dap.configurations.lux[1])
  end), { "main.lux:7:5", "G::area", "stack: 3 4" })
  equal(stop_after(dap.step_over), { "main.lux:7:13", "twice", "stack: 12" })
  equal(stop_after(dap.step_back), { "main.lux:7:5", "G::area", "stack: 3 4" })
  equal(stop_after(dap.step_into), { "geo.lux:5:5", "swap", "stack: 3 4" })
  finish()
  local _, window = dap.repl.open()
  suite.wait_for_text("area 24", window and vim.api.nvim_win_get_buf(window) or vim.fn.bufnr("dap-repl"))
end)

test(":LuxDebug stops at the first word when no breakpoint is set", function()
  driver.open("main.lux")
  equal(stop_after(function()
    vim.cmd("LuxDebug")
  end), { "main.lux:11:1", "3", "stack: empty" })
  finish()
end)

test("the mark finds its word after wide characters, and shows a quotation as text", function()
  vim.fn.writefile({ "( é😀 ) [ 1 ] call drop" }, "wide.lux")
  driver.open("wide.lux")
  stop_after(function()
    vim.cmd("LuxDebug")
  end)
  equal({ unpack(stop_after(dap.step_over), 2) }, { "call", "stack: [ 1 ]" })
  finish()
end)

for _, file in ipairs({ "two.mux", "sum.nb", "sum.vml", "sum.cha", "stop.s" }) do
  test(file .. " stops at a breakpoint", function()
    vim.cmd("edit machines/" .. file)
    if file == "stop.s" then
      vim.bo.filetype = "vml-asm"
    end
    vim.fn.cursor(2, 1)
    dap.toggle_breakpoint()
    vim.fn.cursor(1, 1)
    suite.contains(stop_after(function()
      vim.cmd("LuxDebug")
    end)[1], file .. ":2:")
    finish()
  end)
end

return suite.passed()
