-- Editing, and the commands that need no debugger, by key presses.

local keyboard = require("keyboard")
local suite = require("suite")
local test, equal = keyboard.test, suite.equal

local LINES = "vim.fn.getline(1, '$')"
local PROBLEMS = "#vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR })"

local function write(path, ...)
  vim.fn.mkdir(vim.fn.fnamemodify(path, ":h"), "p")
  vim.fn.writefile({ ... }, path)
end

-- Before 0.11, Neovim offers only what starts with the text that was typed.
local GCD = vim.fn.has("nvim-0.11") == 1 and "gc" or "MATH::gc"

--- Types the start of a word, and takes the first completion.
local function complete(editor, keys)
  editor:press(keys .. "<C-x><C-o>")
  editor:wait_until("vim.fn.pumvisible()", 1)
  editor:press("<C-n><C-y>")
end

test("a completion replaces the typed part, and brings its IMPORT or its snippet", function(editor)
  editor:open("main.lux")
  complete(editor, "Go2 G::sq")
  editor:wait_until("vim.fn.getline('$')", "2 G::square")
  complete(editor, " 4 " .. GCD)
  editor:wait_until("vim.fn.getline('$')", "2 G::square 4 MATH::gcd")
  editor:see("IMPORT MATH")
  if vim.fn.has("nvim-0.11") == 1 then
    complete(editor, " if-e")
    editor:see("] ?:")
    editor:see_no("if-e")
  end
end)

test("a completion in an empty file writes the name", function(editor)
  editor:open("empty.lux")
  complete(editor, "i" .. GCD)
  editor:wait_until("vim.fn.getline('$')", "MATH::gcd")
end)

test("renaming a module moves its file, and the program still runs", function(editor)
  write("moving/lux.json", "{}")
  write("moving/shapes.lux", "MODULE SHAPES", "@area * ;")
  write("moving/main.lux", "IMPORT SHAPES", "6 7 SHAPES::area .")
  editor:open("moving/main.lux")
  editor:press(vim.fn.has("nvim-0.11") == 1 and "$grn" or "$:lua vim.lsp.buf.rename()<CR>")
  editor:see("New Name: SHAPES")
  editor:press("<C-u>FORMS<CR>")
  editor:see("FORMS::area")
  editor:press(":wall<CR>:LuxRun<CR>")
  editor:see("\n42")
  equal(vim.fn.readdir("moving"), { "forms.lux", "lux.json", "main.lux" })
  equal(vim.fn.readfile("moving/forms.lux")[1], "MODULE FORMS")
  editor:press("q")
  editor:wait_until(PROBLEMS, 0)
end)

local ROOTS = "vim.tbl_map(function(client) return client.config.root_dir end, require('lux.clients').list())"

--- A program and its library, with neither lux.json nor .git above them.
---@return string folder
local function write_unmarked_project()
  local folder = vim.fn.resolve(vim.fn.tempname())
  write(folder .. "/main.lux", 'INCLUDE "lib/acct.lux"', "21 twice .")
  write(folder .. "/lib/acct.lux", "@twice 2 * ;")
  return folder
end

test("without a marker, a library joins its program's server, and a run writes what a rename changed", function(editor)
  local folder = write_unmarked_project()
  editor:open("main.lux")
  editor:press("Gounsaved<Esc>:set hidden<CR>:edit " .. folder .. "/main.lux<CR>")
  editor:wait_until("#" .. ROOTS, 2)
  editor:wait_for_server()
  editor:press("Gft<C-]>")
  editor:wait_until("vim.fn.expand('%:t')", "acct.lux")
  editor:wait_for_server()
  equal(editor:get("require('lux.clients').list(vim.fn.bufnr())[1].config.root_dir"), folder)
  editor:press(":lua vim.lsp.buf.rename()<CR>")
  editor:see("New Name: twice")
  editor:press("<C-u>double<CR>")
  editor:see("@double")
  editor:press(":LuxRun<CR>")
  editor:see("\n42")
  equal(vim.fn.readfile(folder .. "/main.lux")[2], "21 double .")
  equal(vim.fn.index(vim.fn.readfile("main.lux"), "unsaved"), -1)
end)

test("a library beside its program's folder joins that server, which knows the unsaved text", function(editor)
  local folder = vim.fn.resolve(vim.fn.tempname())
  write(folder .. "/app/main.lux", 'INCLUDE "lib/acct.lux"', "21 twice .")
  write(folder .. "/lib/acct.lux", "@twice 2 * ;")
  editor:open("main.lux")
  editor:press(":set hidden<CR>:silent edit " .. folder .. "/app/main.lux<CR>")
  editor:wait_for_server()
  editor:press("o100000 drop<Esc>")
  editor:wait_for_server()
  editor:press("G0ft<C-]>")
  editor:wait_until("vim.fn.expand('%:t')", "acct.lux")
  editor:wait_for_server()
  editor:press(":lua vim.lsp.buf.rename('double')<CR>")
  editor:see("@double")
  editor:press("<C-^>")
  editor:wait_until(LINES, { 'INCLUDE "lib/acct.lux"', "100000 drop", "21 double ." })
  editor:press("<C-^>:LuxRun<CR>")
  editor:see("\n42")
end)

test("a file joins the server of a program that loads it, even indirectly, and not for its name", function(editor)
  local folder = vim.fn.resolve(vim.fn.tempname())
  write(folder .. "/app/main.lux", 'INCLUDE "lib/outer.lux"', "21 twice .")
  write(folder .. "/lib/outer.lux", 'INCLUDE "deep/inner.lux"')
  write(folder .. "/deep/inner.lux", "@twice 2 * ;")
  write(folder .. "/other/outer.lux", "1 .")
  -- In one command, so that the first server has not started when the second file opens.
  editor:press((":silent edit %s/app/main.lux | silent split %s/deep/inner.lux<CR>"):format(folder, folder))
  editor:wait_until("vim.fn.expand('%:t')", "inner.lux")
  editor:wait_for_server()
  equal(editor:get(ROOTS), { folder .. "/app" })
  editor:press(":silent edit " .. folder .. "/other/outer.lux<CR>")
  editor:wait_until("vim.fn.sort(" .. ROOTS .. ")", { folder .. "/app", folder .. "/other" })
end)

test("a rename is refused while another root's file has unsaved changes, and a refusal reads plainly", function(editor)
  write("nested/lux.json", "{}")
  write("nested/acct.lux", "@twice 2 * ;")
  write("nested/app/lux.json", "{}")
  write("nested/app/main.lux", 'INCLUDE "acct.lux"', "21 twice .")
  editor:open("nested/app/main.lux")
  editor:press("o100000 drop<Esc>:set hidden<CR>")
  editor:open("nested/acct.lux")
  editor:press("l:lua vim.lsp.buf.rename('double')<CR>")
  editor:see("LUX: write main.lux first")
  equal(editor:get(LINES), { "@twice 2 * ;" })
  editor:press(":lua vim.lsp.buf.rename('2x')<CR>")
  editor:see("LUX: `2x`")
end)

for _, order in ipairs({ { "shared/acct.lux", "app/main.lux" }, { "app/main.lux", "shared/acct.lux" } }) do
  test("a rename in a library reaches an open program of another root, after opening " .. order[1], function(editor)
    local folder = vim.fn.resolve(vim.fn.tempname())
    write(folder .. "/app/lux.json", "{}")
    write(folder .. "/app/main.lux", 'INCLUDE "../shared/acct.lux"', "21 twice .")
    write(folder .. "/shared/lux.json", "{}")
    write(folder .. "/shared/acct.lux", "@twice { n -- m } n 2 * ;")
    editor:press(":set hidden | silent cd " .. folder .. "<CR>")
    editor:open(order[1])
    editor:open(order[2])
    editor:open("shared/acct.lux")
    editor:press("0l:lua vim.lsp.buf.rename('double')<CR>")
    editor:see("@double")
    editor:open("app/main.lux")
    editor:see("21 double .")
    editor:wait_until(PROBLEMS, 1)
    editor:press(":silent wall<CR>")
    editor:wait_until(PROBLEMS, 0)
  end)
end

test("a saved lux.json and a shell command's changes are noticed", function(editor)
  write("disk/lux.json", "{}")
  write("disk/more/far.lux", "MODULE FAR", "@one 1 ;")
  write("disk/main.lux", "IMPORT FAR", "FAR::one .")
  editor:open("disk/main.lux")
  editor:wait_until(PROBLEMS, 1)
  editor:press(':split disk/lux.json<CR>cc{ "paths": ["more"] }<Esc>:write<CR><C-w>p')
  editor:wait_until("{ vim.fn.expand('%:t'), " .. PROBLEMS .. " }", { "main.lux", 0 })
  editor:press(":silent !rm disk/more/far.lux<CR>")
  editor:wait_until(PROBLEMS, 1)
end)

test("a run's window follows its output", function(editor)
  write("long.lux", '[ "line\\n" ] 200 #: 6 7 * . "!"')
  editor:open("long.lux")
  editor:press(":LuxRun<CR>")
  editor:see("\n42!")
end)

if vim.fn.has("nvim-0.11") == 1 then
  test("hints follow an edit to a module, in an importer that is shown or hidden", function(editor)
    write("hinted/lux.json", "{}")
    write("hinted/part.lux", "MODULE PART")
    write("hinted/main.lux", "IMPORT PART", "@all", "    7 PART::some", ";")
    editor:open("hinted/main.lux")
    editor:press(":vsplit<CR>")
    editor:open("hinted/part.lux")
    editor:press("o@some 1 2 ;<Esc>")
    editor:see("→ 7 1 2")
    editor:press(":set hidden | only<CR>0f2r3")
    editor:wait_until(LINES, { "MODULE PART", "@some 1 3 ;" })
    editor:wait_for_server()
    editor:press("<C-^>")
    editor:see("→ 7 1 3")
  end)

  test("with Neovim's own 'completeopt', a lone completion can be accepted", function(editor)
    editor:press(":set completeopt&<CR>")
    editor:open("main.lux")
    editor:press("Go3 whil<C-x><C-o>")
    editor:wait_until("vim.fn.pumvisible()", 1)
    editor:press("<C-y>")
    editor:see("] |:")
  end)
end

test("without a marker, the root is the working folder, unless that is the home folder or /", function(editor)
  local folders = { write_unmarked_project(), write_unmarked_project(), write_unmarked_project() }
  for _, case in ipairs({
    { working = folders[1], folder = folders[1], root = folders[1] },
    { working = "~", folder = folders[2], root = folders[2] .. "/lib" },
    { working = "/", folder = folders[3], root = folders[3] .. "/lib" },
  }) do
    editor:press((":let $HOME = '%s'<CR>:silent cd %s<CR>"):format(folders[2], case.working))
    editor:press((":silent edit %s/lib/acct.lux<CR>"):format(case.folder))
    editor:wait_until(("vim.tbl_contains(%s, %q)"):format(ROOTS, case.root), true)
  end
end)

test("a run says which changed buffer it could not write", function(editor)
  editor:open("geo.lux")
  editor:press("Go<Esc>:set hidden readonly<CR>")
  editor:open("main.lux")
  editor:press(":LuxRun<CR>")
  editor:see("geo.lux could not be written: 'readonly'")
  equal(editor:get("vim.fn.winnr('$')"), 1)
end)

if vim.fn.has("nvim-0.11") == 1 then
  test("extracting a selection ends in Normal mode", function(editor)
    write("extract.lux", "@sum ( a b -- n )", "    dup * swap dup * + ;", "3 4 sum .")
    editor:open("extract.lux")
    editor:press("j^v4lgra")
    editor:see("Extract")
    editor:press(editor.screen:text():match("(%d+): Extract") .. "<CR>")
    editor:see("New Name:")
    editor:press("<C-u>squared<CR>")
    editor:see("squared swap")
    equal(editor:get("vim.fn.mode()"), "n")
  end)
end

test("a buffer with no name is left alone until it gets one", function(editor)
  editor:open("main.lux")
  editor:press(":enew | set filetype=lux<CR>i@square dup * ;<Esc>:new | set filetype=lux<CR>i1 nonsense<Esc>")
  editor:wait_until(LINES, { "1 nonsense" })
  equal(editor:get("#require('lux.clients').list(vim.fn.bufnr())"), 0)
  editor:press(":write named.lux<CR>")
  editor:wait_until(PROBLEMS, 1)
  editor:press("<C-w>p")
  editor:wait_until(LINES, { "@square dup * ;" })
  equal(editor:get("#require('lux.clients').list(vim.fn.bufnr())"), 0)
  vim.fn.delete("named.lux")
end)

if vim.fn.has("nvim-0.10") == 1 then
  test("counts of references follow an edit in another window", function(editor)
    editor:open("geo.lux")
    editor:see("1 reference")
    editor:press("Go// edited<Esc>:split<CR>")
    editor:open("main.lux")
    editor:press("Go1 2 G::area .<Esc>")
    editor:see("2 references")
    editor:press("yypp")
    editor:see("4 references")
  end)
end

if vim.lsp.codelens.enable then
  test("lenses that were turned off stay off", function(editor)
    editor:open("geo.lux")
    editor:see("1 reference")
    editor:press(":lua vim.lsp.codelens.enable(false, { bufnr = 0 })<CR>Go<Esc>:LuxRestart<CR>")
    editor:see("started afresh")
    editor:wait_for_server()
    editor:see_no("1 reference")
    equal(editor:get("vim.lsp.codelens.is_enabled({ bufnr = 0 })"), false)
  end)
end

test("a server that dies comes back, and :LuxRestart starts one that was stopped", function(editor)
  local function signal_server(signal)
    local children = editor:get("vim.api.nvim_get_proc_children(vim.fn.getpid())")
    equal(#children, 1)
    vim.loop.kill(children[1], signal)
  end
  editor:open("main.lux")
  signal_server("sigkill")
  editor:see("the server died, and was started again")
  editor:press("Gononsense<Esc>")
  editor:wait_until(PROBLEMS, 1)
  signal_server("sigterm")
  editor:see(":LuxRestart starts it")
  editor:press("oagain<Esc>:LuxRestart<CR>")
  editor:wait_until(PROBLEMS, 2)
  editor:press(":LuxRestart<CR>omore<Esc>")
  editor:wait_until(PROBLEMS, 3)
  editor:wait_until("#require('lux.clients').list()", 1)
end)

write("closed/lux.json", "// Comments are allowed here.", "{}")
write("closed/good.lux", "1 .")
write("closed/bad.lux", "nonsense")
local CLOSED_PROBLEMS = "#vim.diagnostic.get(vim.fn.bufadd('closed/bad.lux'))"

test("a file that is not open has its problems listed", function(editor)
  editor:open("closed/good.lux")
  editor:wait_until(CLOSED_PROBLEMS, 1)
  editor:press(":lua vim.diagnostic.setqflist()<CR>")
  editor:see("closed/bad.lux|1 col 1")
end)

test("an option keeps problems to the files that are open", function(editor)
  editor:open("closed/good.lux")
  editor:press("A oops<Esc>")
  editor:wait_until(PROBLEMS, 1)
  -- Nothing says that a check is not coming. So an editor with the default goes through all the same, and later.
  keyboard.with_editor(function(control)
    control:open("closed/good.lux")
    control:press("A oops<Esc>")
    control:wait_until(PROBLEMS, 1)
    control:wait_until(CLOSED_PROBLEMS, 1)
    editor:wait_for_server()
  end)
  equal(editor:get(CLOSED_PROBLEMS), 0)
end, "vim.g.lux = { diagnostics = { workspace = false } }")

test(":LuxInfo names the dialect, lux.json may have comments, and :help starts at the top", function(editor)
  editor:open("current/lib/cells.lux")
  editor:press(":LuxInfo<CR>")
  editor:see("cells.lux is in the current dialect.")
  editor:see("It is part of current/app.lux.")
  editor:press("<Esc>:edit closed/lux.json<CR>")
  editor:wait_until("vim.bo.filetype", "jsonc")
  editor:press(":help lux<CR>")
  editor:wait_until("{ vim.fn.expand('%:t'), vim.fn.line('.') }", { "lux.txt", 1 })
end)

test("the listing names its level, switches it, follows the cursor and is kept up to date", function(editor)
  write("sum.lux", "20 22 +", ".")
  editor:paint_groups()
  editor:open("sum.lux")
  editor:press(":LuxBytecode<CR>")
  editor:see("sum.lux, -O1  (optimised")
  editor:see("PUSH 42")
  editor:press("o")
  editor:see("sum.lux, -O0  (not optimised")
  editor:press("/ADD<CR>:nohlsearch<CR>")
  editor:see_marked("LuxCounterpart", { "20 22 %+" })
  editor:press("<CR>j")
  editor:see_marked("LuxCounterpart", { "; sum.lux:2: %.", "%d+ PUSH 0 ; %.", "%d+ OUT", "%d+ HALT" })
  editor:press("ggr3:write<CR>")
  editor:see("PUSH 30")
  editor:press("ix<Esc>:write<CR>")
  editor:see("out of date")
  editor:press("u:LuxBytecode -O1<CR>")
  editor:see("PUSH 52")
  editor:press("q:LuxBytecode -O2<CR>")
  editor:see("-O2 is no level")
end)

test("an image is listed and run, open or named, and is never written", function(editor)
  vim.fn.system({ vim.env.LUX_BIN_DIR .. "/luxc", "main.lux", "-o", "an image.bin" })
  local bytes = vim.fn.readfile("an image.bin", "b")
  editor:press(":LuxBytecode an\\ image.bin<CR>")
  editor:see("4096  PUSH 3")
  editor:press("q:LuxRun an\\ image.bin<CR>")
  editor:see("area 24")
  editor:press("q:edit an\\ image.bin<CR>x:LuxBytecode<CR>")
  editor:see("4096  PUSH 3")
  equal(vim.fn.readfile("an image.bin", "b"), bytes)
  editor:press("q:LuxRun missing.bin<CR>")
  editor:see("there is no file missing.bin")
end)

test(":LuxRun and :LuxBytecode work with a luxc that lacks --includer, and ask it only once", function(editor)
  write(
    "old/luxc",
    "#!/bin/sh",
    'if [ "$1" = --help ]; then echo asked >>old/asked; fi',
    'case " $* " in *" --includer "* | *" --own-events "*) exit 2 ;; esac',
    '"$LUX_BIN_DIR/luxc" "$@" | grep -v -e --includer -e --own-events -e --fallback-events'
  )
  vim.fn.setfperm("old/luxc", "rwx------")
  editor:open("main.lux")
  editor:press(":let g:lux.server.path = 'old'<CR>:LuxRun<CR>")
  editor:see("area 24")
  editor:press("q:LuxBytecode<CR>")
  editor:see("<main>:")
  equal(vim.fn.readfile("old/asked"), { "asked" })
end)

-- Like a plugin manager, this finds the module only when it is asked for.
local LAZY_DAP = [[
  table.insert(package.loaders, function(name)
    return name == "dap" and function()
      local function grow() return setmetatable({}, { __index = function(t, k) t[k] = {} return t[k] end }) end
      return { adapters = {}, configurations = {}, listeners = { before = grow(), after = grow() } }
    end or nil
  end)
]]

test("opening a file does not load nvim-dap, which knows LUX as soon as it is loaded", function(editor)
  editor:open("main.lux")
  equal(editor:get("package.loaded.dap == nil"), true)
  equal(editor:get("{ #require('dap').configurations.lux, type(require('dap').adapters.lux) }"), { 2, "function" })
end, LAZY_DAP)

test("without nvim-dap, the debugger's commands say what is missing, each time", function(editor)
  editor:open("main.lux")
  editor:press(":LuxDebug<CR>")
  editor:see("debugging needs the plugin nvim-dap")
  editor:press(":LuxStepBack<CR>")
  editor:see("nothing is being debugged")
  equal(editor:get("select(2, pcall(require, 'dap')):match(\"module 'dap' not found\")"), "module 'dap' not found")
end)

return suite.passed()
