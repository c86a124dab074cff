local dap = require("dap")
local driver = require("tour.driver")
local suite = require("suite")
local test, equal = suite.test, suite.equal

--- Where the cursor is once the program has stopped, the word that is marked, and the stack and any locals beside it.
local function stop_after(action)
  require("lux.paused").clear()
  action()
  local word, stack, locals = driver.wait_for_pause()
  local place = ("%s:%d:%d"):format(vim.fn.expand("%:t"), vim.fn.line("."), vim.fn.col("."))
  return { place, word, stack, locals ~= "" and locals or nil }
end

local function wait_for_end()
  driver.wait_for("the end", function()
    return not dap.session() and not require("lux.session").active()
  end)
end

local function wait_for_console(text)
  local _, window = dap.repl.open()
  suite.wait_for_text(text, window and vim.api.nvim_win_get_buf(window) or vim.fn.bufnr("dap-repl"))
end

local function finish()
  dap.clear_breakpoints()
  dap.continue()
  wait_for_end()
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
  wait_for_console("area 24")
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

test("a fault's diagnostic goes with a step back", function()
  vim.fn.writefile({ "7 0 / ." }, "fault.lux")
  driver.open("fault.lux")
  stop_after(function()
    dap.run(dap.configurations.lux[1])
  end)
  local namespace = dap.session().ns
  -- An older nvim-dap makes no diagnostic.
  local function wait_for_diagnostics(count)
    driver.wait_for(count .. " diagnostics", function()
      return not namespace or #vim.diagnostic.get(0, { namespace = namespace }) == count
    end)
  end
  wait_for_diagnostics(1)
  equal(stop_after(dap.step_back)[2], "0")
  wait_for_diagnostics(0)
  dap.terminate()
  wait_for_end()
end)

local function debug_with_breakpoint(file, text)
  driver.open(file)
  driver.point_at(text)
  dap.toggle_breakpoint()
  return stop_after(function()
    driver.type(":LuxDebug<CR>")
  end)
end

test("the current dialect shows its locals beside the stack, and steps back", function()
  local first = debug_with_breakpoint("current/app.lux", "total LOADI")
  equal(first, { "app.lux:7:5", "total", "stack: empty", "amount=7" })
  equal(stop_after(dap.step_over), { "app.lux:7:11", "LOADI", "stack: total", "amount=7" })
  equal(stop_after(dap.step_back), first)
  finish()
end)

test(":LuxDebug in a library runs the program that includes it", function()
  local stop = debug_with_breakpoint("current/lib/cells.lux", "address LOADI")
  equal(stop, { "cells.lux:4:5", "address", "stack: empty", "address=total" })
  finish()
end)

test("INCLUDE is tried from the project's root first", function()
  equal(debug_with_breakpoint("rooted/ask.lux", "DUP .")[3], "stack: 4242")
  finish()
end)

test("a graphical program plays its own events, says that there is no window, and can be stopped", function()
  equal(debug_with_breakpoint("current/lib/devices.lux", "path 0 0")[4], 'path="/dev/draw"')
  dap.toggle_breakpoint()
  driver.point_at("code . 10")
  dap.toggle_breakpoint()
  equal(stop_after(dap.continue)[4], "code=77")
  equal(stop_after(dap.continue)[4], "code=88")
  dap.clear_breakpoints()
  dap.continue()
  wait_for_console("no window")
  dap.terminate()
  wait_for_end()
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
