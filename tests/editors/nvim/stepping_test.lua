-- Debugging by key presses. The client is nvim-dap if LUX_NVIM_DAP names a copy, and else that of editors/try.

local keyboard = require("keyboard")
local suite = require("suite")
local equal = suite.equal

local has_nvim_dap = vim.env.LUX_NVIM_DAP ~= nil

-- The keys of editors/try.
local NVIM_DAP_KEYS = [[
  vim.opt.runtimepath:prepend(vim.env.LUX_NVIM_DAP)
  for key, action in pairs({
    ["<Right>"] = "<Cmd>DapStepOver<CR>",
    ["<Down>"] = "<Cmd>DapStepInto<CR>",
    ["<Left>"] = "<Plug>(lux-step-back)",
    ["<S-Right>"] = "<Plug>(lux-step-instruction)",
    ["<S-Left>"] = "<Plug>(lux-step-back-instruction)",
    ["<PageUp>"] = "<Plug>(lux-previous-frame)",
    ["<PageDown>"] = "<Plug>(lux-next-frame)",
    ["<S-Up>"] = "<Cmd>lua require('dap').up()<CR>",
    ["<F2>"] = "<Plug>(lux-drawing)",
    ["<F4>"] = "<Cmd>DapTerminate<CR>",
    ["<F5>"] = "<Cmd>execute luaeval('require(\"dap\").session() ~= nil') ? 'DapContinue' : 'LuxDebug'<CR>",
    ["<F7>"] = "<Plug>(lux-bytecode)",
    ["<F8>"] = "<Plug>(lux-reverse-continue)",
    ["<F9>"] = "<Cmd>DapToggleBreakpoint<CR>",
  }) do
    vim.keymap.set("n", key, action, { remap = true })
  end
]]

local NAME = "vim.fn.expand('%:.')"
local SERVED_BUFFERS = [[vim.tbl_filter(function(name)
  return name:find("dap-src", 1, true) ~= nil
end, vim.tbl_map(vim.api.nvim_buf_get_name, vim.api.nvim_list_bufs()))]]

---@param name string
---@param body fun(editor: tests.Editor)
local function test(name, body)
  keyboard.test(name, function(editor)
    if not has_nvim_dap then
      editor:get("require('tour.welcome').show()")
    end
    editor:paint_groups()
    body(editor)
  end, has_nvim_dap and NVIM_DAP_KEYS or nil)
end

--- Presses keys, and waits for the mark on a word and, if one is given, on an instruction.
local function step(editor, keys, word, instruction)
  editor:press(keys)
  editor:see_marked("LuxPausedWord", { vim.pesc(word), instruction and "%w+ " .. instruction .. ".*" })
end

local function wait_for_end(editor)
  editor:wait_until("require('lux.session').active() == nil", true)
  editor:see_marked("LuxPausedWord", {})
  equal(editor:get(SERVED_BUFFERS), {})
end

--- Types a line into nvim-dap's REPL, which must be open, and stays there in Insert mode.
local function enter_in_console(editor, text)
  editor:press(":call win_gotoid(bufwinid('dap-repl'))<CR>i" .. text .. "<CR>")
end

test("source and bytecode mark each other, by word and by instruction, in both directions", function(editor)
  vim.fn.writefile({ "@double dup + ;", "21 double", '"A"' }, "double.lux")
  editor:open("double.lux")
  step(editor, "<F5>", "21")
  step(editor, "<F7>", "21", "PUSH 21")
  editor:see("double.lux, -O0  (step 0)")
  step(editor, "<Right>", "double", "CALL")
  step(editor, "<Down>", "dup", "DUP")
  step(editor, "<S-Right>", "+", "ADD")
  step(editor, "<Right>", '"A"', "PUSH 65")
  editor:see_marked("LuxPausedCode", { "%w+ PUSH 1.*", "%w+ OUT.*" })
  step(editor, "<S-Right>", '"A"', "PUSH 1")
  editor:see("stack: 42 65  step 6")
  step(editor, "<S-Left>", '"A"', "PUSH 65")
  editor:see("stack: 42  step 5 of 6")
  step(editor, "<Left>", "double", "CALL")
  step(editor, "<F8>", "21", "PUSH 21")
  editor:see("(step 0 of 6)")

  editor:press("gg0fd;")
  editor:see_marked("LuxCounterpart", { "%w+ DUP.*" })
  editor:press("<C-w>l/ADD<CR>:nohlsearch<CR>")
  editor:see_marked("LuxCounterpart", { "%+" })
  step(editor, "<S-Right>", "double", "CALL")
  editor:see_marked("LuxCounterpart", {})
  equal(editor:get("{ vim.bo.filetype, vim.fn.getline('.'):match('CALL') }"), { "nux-listing", "CALL" })

  editor:press("<F4>")
  wait_for_end(editor)
  editor:see("the run has ended")
end)

test("a step by instruction opens the listing, which follows the current dialect into another file", function(editor)
  editor:open("current/lib/cells.lux")
  step(editor, "4G<F9><F5>", "address")
  step(editor, "<S-Right>", "address", "LOCALGET")
  editor:press("<C-w>lgg/PUSH 1111<CR>:nohlsearch<CR>")
  editor:see_marked("LuxCounterpart", { "1111" })
  step(editor, "<S-Right>", "LOADI", "LOADI")
end)

test("a breakpoint in the listing stops at its instruction, and goes with the listing", function(editor)
  vim.fn.writefile({ "0 drop", '[ "AB" ] 3 #:' }, "letters.lux")
  editor:open("letters.lux")
  step(editor, "<F5>", "0")
  step(editor, "<F7>", "0", "PUSH 0")
  step(editor, "<C-w>lgg/PUSH 66<CR>:nohlsearch<CR><F9><Right>", "drop", "POP")
  step(editor, "<F5>", '"AB"', "PUSH 66")
  editor:see_marked("LuxFault", {})
  editor:press("q<F5>")
  wait_for_end(editor)
end)

test("stops are marked on their word after edits that are not saved, and the cursor is there too", function(editor)
  vim.fn.writefile({ "11 .", "22 .", "33 .", "( é😀é ) 44 ." }, "edited.lux")
  editor:open("edited.lux")
  step(editor, "<F5>", "11")
  editor:press("ggO// one<CR>two<Esc>4GI( ü ) <Esc>")
  step(editor, "<Right>", ".")
  editor:wait_until("vim.fn.line('.')", 3)
  step(editor, "<Right>", "22")
  editor:press("dd")
  step(editor, "<Right>", "33 .")
  for _, word in ipairs({ "33", ".", "44" }) do
    step(editor, "<Right>", word)
  end
  editor:wait_until("{ vim.fn.line('.'), vim.fn.expand('<cWORD>') }", { 5, "44" })
end)

-- Frame N plots a dot at N, 5, and presents. After that it plots one at N, 6, which only the next frame presents.
local DOTS = {
  "VERSION 399000",
  "RESERVE tag 4 ;",
  "@request { a b c command -- result }",
  "  command 0x100D4 STOREI a 0x100D8 STOREI c 0x10124 STOREI b 0x100DC STOREI 0x100D0 LOADI ;",
  "RESERVE fill 24 ;",
  "@plot { screen x y }",
  "  0 fill STOREI",
  "  x fill 4 + STOREI y fill 8 + STOREI 1 fill 12 + STOREI 1 fill 16 + STOREI 255 fill 20 + STOREI",
  "  screen fill 24 13 request DROP ;",
  "@main { screen } 7 tag STOREI 1 { n }",
  "  [ 1 ] [ screen n 5 plot screen tag 4 13 request DROP screen n 6 plot YIELD n INC n! ] |: ;",
  '"/dev/draw" 0 0 10 request main',
}

test("commands and keys go through the frames of a game, and from a pixel to the code that drew it", function(editor)
  vim.fn.writefile(DOTS, "dots.lux")
  editor:open("dots.lux")
  editor:press(":LuxFrame 3<CR>")
  editor:see("nothing is being debugged")
  step(editor, "<F5>", '"/dev/draw"')
  step(editor, ":LuxFrame 20<CR>", "YIELD")
  editor:see("frame 20 ")
  for _, move in ipairs({
    { "<PageUp>", 19 },
    { "5<PageUp>", 14 },
    { "<PageDown><PageDown><PageDown>", 17 },
    { ":LuxFrame -99<CR>", 1 },
    { ":LuxFrame +<CR>", 2 },
    { "12<Plug>(lux-frame)", 12 },
  }) do
    editor:get(("vim.fn.feedkeys(vim.api.nvim_replace_termcodes(%q, true, true, true), 't')"):format(move[1]))
    editor:see(("frame %d of 20"):format(move[2]))
    editor:see(("n=%d "):format(move[2]))
  end
  editor:press(":LuxFrame<CR>")
  editor:see("frame 12. The history has frames 1 to 20.")
  editor:press(":LuxFrame soon<CR>")
  editor:see("soon is no frame")

  editor:press("<F2>")
  editor:see("frame 12 of 20, as drawn so far")
  step(editor, ":LuxPixel 12 6<CR>", "STOREI")
  editor:see("y=6")
  editor:press("<F2>")
  editor:see_no("as drawn so far")
  editor:press(":LuxPixel<CR>")
  editor:see("Pixel, as X Y")
  editor:press("7, 5<CR>")
  editor:see("frame 7 of 20")
  editor:see("x=7")
  equal(editor:get("vim.fn.line('.')"), 7)
  step(editor, "<S-Up>", "plot")
  editor:see("n=7 ")
  editor:press(":LuxPixel 7<CR>")
  editor:see("7 is no pixel")
end)

test("a listing from before the run gives way to the code that runs", function(editor)
  editor:open("main.lux")
  editor:press("<F7>")
  editor:see("main.lux, -O1")
  step(editor, "<F5>", "3", "PUSH 3")
  editor:see("main.lux, -O0")
end)

test("a fault gives its reason beside the stack", function(editor)
  vim.fn.writefile({ "@share / ;", "10 0 share ." }, "fault.lux")
  editor:open("fault.lux")
  step(editor, "<F5>", "10")
  step(editor, "<F5>", "/")
  editor:see("stack: 10 0")
  editor:see_marked("LuxFault", { ".*by zero.*" })
  step(editor, "<Left>", "share")
  editor:see_marked("LuxFault", {})
end)

test("debugging a module runs the program that imports it", function(editor)
  editor:open("geo.lux")
  step(editor, "5G<F9><F5>", "swap")
  editor:see("stack: 3 4")
end)

test("a program that prints without end can be stopped", function(editor)
  vim.fn.writefile({ '0 [ drop 1 ] [ dup . "\\n" inc ] |:' }, "endless.lux")
  editor:open("endless.lux")
  step(editor, "<F5>", "0")
  editor:press(has_nvim_dap and ":DapToggleRepl<CR><F5>" or "<F5>")
  editor:wait_for("output", function()
    return editor.screen:text():find("\n%d+\n%d+\n")
  end)
  editor:press("<F4>")
  wait_for_end(editor)
end)

test("a file that is saved during a run keeps its breakpoints, and the listing follows its lines", function(editor)
  vim.fn.writefile({ "1 .", "2 .", "3 ." }, "saved.lux")
  editor:open("saved.lux")
  step(editor, "<F9>G<F9><F5>", "1")
  step(editor, "<F7>", "1", "PUSH 1")
  editor:press("ggO// A new line.<Esc>")
  editor:write()
  step(editor, "<F5>", "3", "PUSH 3")
  equal(editor:get(NAME), "saved.lux")
  editor:press("k")
  editor:see_marked("LuxCounterpart", { "%w+ PUSH 2.*" })
end)

test("code that is rewritten during a run is shown as launched, and the file is back afterwards", function(editor)
  vim.fn.writefile({ "1 .", "2 .", "3 ." }, "rewritten.lux")
  editor:open("rewritten.lux")
  step(editor, "<F5>", "1")
  editor:press("ggcG4 5 + drop<Esc>")
  editor:write()
  step(editor, "<Right>", ".")
  equal(editor:get("{ vim.bo.filetype, vim.bo.modifiable, vim.fn.getline(1) }"), { "lux", false, "1 ." })
  equal(editor:get("vim.fn.expand('%:t')"), "rewritten.lux (as launched)")
  editor:see("rewritten.lux (as launched): a read-only copy")
  step(editor, "<F7>", ".", "PUSH 0")
  editor:press("<F5>")
  wait_for_end(editor)
  equal(editor:get(NAME), "rewritten.lux")
  editor:see_no("read-only copy")
  step(editor, "<F5>", "4", "PUSH 4")
end)

test("the stack goes below its line when the listing leaves no room beside it", function(editor)
  vim.fn.writefile({ "1111 2222 3333 drop drop drop" }, "narrow.lux")
  editor:resize(80)
  editor:open("narrow.lux")
  step(editor, "<F5>", "1111")
  editor:see("drop  stack: empty")
  step(editor, "<F7>", "1111", "PUSH 1111")
  editor:see("stack: empty  step 0")
  editor:see_no("drop  stack:")
  equal(select(2, editor.screen:text():gsub("stack: empty", "")), 1)
end)

test("the stack stays with its word when lines are added above it", function(editor)
  vim.fn.writefile({ "11", "22 + ." }, "moved.lux")
  editor:open("moved.lux")
  step(editor, "G<F9><F5>", "22")
  step(editor, "<F7>", "22", "PUSH 22")
  editor:press("ggO<Esc>:write<CR>")
  -- The labels are drawn again with the listing, whose first instruction is now from the second line.
  local placed = "vim.tbl_filter(function(line) return line.line end, require('lux.listing').shown().lines)"
  editor:wait_until(placed .. "[1].line", 2)
  editor:press(":echo 'is' 'drawn'<CR>")
  editor:see("is drawn")
  editor:see("22 + .  stack: 11")
  if has_nvim_dap then
    editor:press(":DapToggleRepl<CR>")
    enter_in_console(editor, "5")
    editor:see("22 + .  stack: 11 5")
  end
end)

vim.fn.system({ vim.env.LUX_BIN_DIR .. "/luxc", "main.lux", "-o", "bare.bin" })

test("an image that is open is debugged with no configuration", function(editor)
  editor:press(":edit bare.bin<CR><F5>")
  editor:see_marked("LuxPausedWord", { ".*PUSH 3.*" })
  editor:press("<S-Right>")
  editor:see_marked("LuxPausedWord", { ".*PUSH 4.*" })
  equal(editor:get("vim.bo.filetype"), "nux-listing")
  editor:press("<F4>")
  wait_for_end(editor)
  equal(editor:get(NAME), "bare.bin")
end)

test("an image with no map has comments on the characters and strings that it pushes", function(editor)
  vim.fn.writefile({ '"A"' }, "letter.lux")
  vim.fn.writefile({ "VERSION 399000", '"some text" DROP' }, "text.lux")
  for _, case in ipairs({ { "letter", "PUSH 65           ; 'A'" }, { "text", '; "some text"' } }) do
    local name, comment = unpack(case)
    vim.fn.system({ vim.env.LUX_BIN_DIR .. "/luxc", "-O0", name .. ".lux" })
    editor:press(":edit " .. name .. ".bin<CR><F5>")
    editor:see_marked("LuxPausedWord", { "%d+ %u+ .*" })
    editor:see(name .. ".bin.listing (disassembled)")
    editor:see(comment)
    editor:press("<F4>")
    wait_for_end(editor)
  end
end)

test("the prompt for input repeats the last line that the program printed since its last input", function(editor)
  local ask = { "out h", "out newline", "out n", "out mark", "in letter", "in letter", "in letter" }
  local data = { "h: .word 72", "newline: .word 10", "n: .word 78", "mark: .word 63", "letter: .word 0" }
  vim.fn.writefile(vim.list_extend(ask, data), "ask.mux")
  editor:open("ask.mux")
  editor:press("<F5>")
  editor:see_marked("LuxPausedWord", { "out h" })
  editor:press("<F5>")
  editor:see("Input for the program (N?):")
  editor:press("x<CR>")
  editor:see("Input for the program:")
  editor:press("<Esc>")
  editor:see("the program waits for :LuxInput")
end)

test("a program asks for its input, which can also be given and ended by command", function(editor)
  local echo = { "again: in letter", "out letter", "subleq zero, zero, again", "letter: .word 0", "zero: .word 0" }
  vim.fn.writefile(echo, "echo.mux")
  editor:open("echo.mux")
  editor:press("<F5>")
  editor:see_marked("LuxPausedWord", { ".*in letter" })
  editor:press(has_nvim_dap and ":DapToggleRepl<CR><F5>" or "<F5>")
  editor:see("Input for the program:")
  editor:press("typed<CR>")
  editor:see("\ntyped\n")
  editor:wait_until("vim.fn.getcmdtype() .. vim.fn.getcmdline()", "@")
  editor:press("<Esc>")
  editor:see("the program waits for :LuxInput")
  editor:press(':LuxInput! "a" | b<CR>')
  editor:see('\n"a" | b\n')
  wait_for_end(editor)
end)

if has_nvim_dap then
  test(":LuxDebug takes an image by name, and another program while one is paused", function(editor)
    editor:open("main.lux")
    editor:press(":LuxDebug bare.bin<CR>")
    editor:see_marked("LuxPausedWord", { ".*PUSH 3.*" })
    step(editor, ":LuxDebug current/app.lux<CR>", "7")
    equal(editor:get(SERVED_BUFFERS), {})
  end)

  test("a condition that fails gives its reason beside the stack", function(editor)
    vim.fn.writefile({ "11", "22 + ." }, "condition.lux")
    editor:open("condition.lux")
    step(editor, "G:lua require('dap').set_breakpoint('nope 3 =')<CR><F5>", "22")
    editor:see_marked("LuxFault", { "The condition `nope 3 =` failed: .*nope.*" })
    step(editor, "<Right>", "+")
    editor:see_marked("LuxFault", {})
  end)

  test("a bad hit count gives its reason beside its line, until it is mended or has been read", function(editor)
    vim.fn.writefile({ "11", "22 + ." }, "count.lux")
    editor:open("count.lux")
    editor:press("G:lua require('dap').set_breakpoint(nil, 'banana')<CR><F5>")
    editor:see("ended with status 0")
    wait_for_end(editor)
    editor:see("22 + .  A hit count looks like")
    editor:press("gg")
    editor:see_no("A hit count")
    step(editor, "<F9><F5>", "11")
    editor:see("22 + .  A hit count looks like")
    editor:press("G<F9>")
    editor:see_no("A hit count")
  end)

  local function open_scopes(editor)
    editor:press(":lua local w = require('dap.ui.widgets') w.sidebar(w.scopes, { width = 60 }).open()<CR>")
    editor:see("Data stack")
  end

  local function set_in_scopes(editor, name, value)
    editor:see(name)
    editor:press(":call win_gotoid(bufwinid('dap-scopes'))<CR>gg")
    editor:press((":call search('\\V%s', 'c')<CR>a"):format(name))
    editor:see("Type number")
    editor:press(editor.screen:text():match("(%d+): Set variable") .. "<CR>")
    editor:see("value:")
    editor:press(value .. "<CR>")
  end

  test("the scopes follow a console entry that changes the stack or a cell", function(editor)
    editor:open("current/app.lux")
    step(editor, "<F5>", "7")
    open_scopes(editor)
    editor:see("total: 0")
    editor:press(":DapToggleRepl<CR>")
    enter_in_console(editor, "1234 5678 total STOREI")
    editor:see("[0]: 1234")
    editor:see("total: 5678")
  end)

  test("the scopes keep the stack in order, and a value there can be set", function(editor)
    vim.fn.writefile({ "@sum ( a b -- n )", "    + ;", "1 2 3 sum . ." }, "order.lux")
    editor:open("order.lux")
    step(editor, "2G<F9>G<F9><F5>", "1")
    open_scopes(editor)
    step(editor, "<F5>", "+")
    local stack = { "  [0] b: 3 (0x3)", "  [1] a: 2 (0x2)", "  [2]: 1 (0x1)" }
    editor:wait_until("vim.fn.getbufline('dap-scopes', 2, 4)", stack)
    set_in_scopes(editor, "[1] a", "9")
    editor:see("stack: 1 9 3")
  end)

  test("setting the program counter moves the mark", function(editor)
    vim.fn.writefile({ "11", "22" }, "jump.lux")
    editor:open("jump.lux")
    step(editor, "<F5>", "11")
    step(editor, "<Right>", "22")
    open_scopes(editor)
    set_in_scopes(editor, "pc:", "4096")
    editor:see("11  stack: 11")
  end)

  test("the scopes list the ranges of memory by address", function(editor)
    editor:open("main.lux")
    step(editor, "<F5>", "3")
    open_scopes(editor)
    local starts = editor:wait_for("the ranges", function()
      local found = {}
      for start in editor:get("vim.fn.join(vim.fn.getbufline('dap-scopes', 1, '$'))"):gmatch("%[ *(%d+)%.%.") do
        table.insert(found, tonumber(start))
      end
      return found[1] and found
    end)
    assert(#tostring(starts[2]) < #tostring(math.max(unpack(starts))), "these would be in order as text too")
    local ascending = vim.deepcopy(starts)
    table.sort(ascending)
    equal(starts, ascending)
  end)

  test("output starts a line after a console entry, a result or an error, and else goes on", function(editor)
    vim.fn.writefile({ '"a"', '"b"', '"c"', '"d"', "0 drop" }, "letters.lux")
    editor:open("letters.lux")
    step(editor, "<F5>", '"a"')
    step(editor, ":DapToggleRepl<CR><Right>", '"b"')
    step(editor, "<Right>", '"c"')
    editor:see("\nab\n")
    enter_in_console(editor, '"typed" 77')
    editor:see('dap> "typed" 77\n')
    editor:see("\ntyped\n")
    editor:see("stack: 77")
    step(editor, "<Esc><C-w>p<Right>", '"d"')
    editor:see("\nc\n")
    enter_in_console(editor, "nonsense")
    editor:see("`nonsense`")
    step(editor, "<Esc><C-w>p<Right>", "0")
    editor:see("\nd\n")
  end)

  test("an edit in the console discards the future, and the step's label says so", function(editor)
    vim.fn.writefile({ "11 22 33" }, "future.lux")
    editor:open("future.lux")
    step(editor, "<F5>", "11")
    step(editor, "<Right>", "22")
    step(editor, "<Right>", "33")
    step(editor, ":DapToggleRepl<CR><Left>", "22")
    editor:see("step 1 of 2")
    enter_in_console(editor, "5")
    editor:see("stack: 11 5")
    editor:see_no("step 1 of 2")
  end)

  test("a restart lists the new code", function(editor)
    vim.fn.writefile({ "1 ." }, "again.lux")
    editor:open("again.lux")
    step(editor, "<F5>", "1")
    step(editor, "<F7>", "1", "PUSH 1")
    step(editor, "r5:write<CR>:lua require('dap').restart()<CR>", "5", "PUSH 5")
  end)

  test("the marks go when a session is closed without a word to the adapter", function(editor)
    editor:open("main.lux")
    equal(editor:get("package.loaded.dap == nil"), true)
    step(editor, "<F5>", "3")
    step(editor, "<F7>", "3", "PUSH 3")
    editor:press(":lua require('dap').close()<CR>")
    wait_for_end(editor)
  end)
end

return suite.passed()
