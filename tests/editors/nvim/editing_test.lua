local driver = require("tour.driver")
local suite = require("suite")
local test, equal, contains = suite.test, suite.equal, suite.contains

local modern = vim.fn.has("nvim-0.10") == 1

vim.cmd("set termguicolors")

---@param line integer
---@param above? integer how many rows above that line of the buffer to read
local function screen_line(line, above)
  vim.cmd("redraw!")
  local cells = {}
  for column = 1, vim.o.columns do
    cells[column] = vim.fn.screenstring(vim.fn.screenpos(0, line, 1).row - (above or 0), column)
  end
  return vim.trim(table.concat(cells))
end

local function wait_for_screen(line, pattern, above)
  if not pcall(driver.wait_for, pattern, function()
    return screen_line(line, above):find(pattern)
  end) then
    error(("expected %s in: %s"):format(pattern, screen_line(line, above)), 2)
  end
end

--- While Neovim refreshes lenses, the screen has the old ones, and the new ones have no command yet.
local function wait_for_lens(line, pattern)
  wait_for_screen(line, pattern, vim.fn.has("nvim-0.12"))
  driver.wait_for("the lens to have its command", function()
    return vim.fn.has("nvim-0.12") == 1 or vim.tbl_filter(function(lens)
      return lens.range.start.line == line - 1 and lens.command ~= nil
    end, vim.lsp.codelens.get(0))[1]
  end)
end

-- Gives each standard group a colour of its own, so that a cell of the screen tells which one painted it.
local GROUPS = vim.split("Comment Function Keyword Number String SpecialChar Special Structure Include", " ")
for colour, group in ipairs(GROUPS) do
  vim.cmd(("highlight! %s guifg=#%06x"):format(group, colour))
end
vim.api.nvim__inspect_cell(1, 0, 0) -- the first call turns on the recording of cells

--- The server's semantic tokens paint over the grammar's colours. They cannot arrive until the test first waits, so a
--- test of the grammar must look before that.
local function group_at(text)
  driver.point_at(text)
  -- From 0.11 on, a redraw parses for only a few milliseconds, which is too short on a busy machine.
  if vim.bo.filetype == "lux" then
    vim.treesitter.get_parser(0, "lux"):parse()
  end
  vim.cmd("redraw!")
  local cell = vim.fn.screenpos(0, vim.fn.line("."), vim.fn.col("."))
  return GROUPS[vim.api.nvim__inspect_cell(1, cell.row - 1, cell.col - 1)[2].foreground]
end

local function choose(title)
  vim.ui.select = function(items, options, use)
    local titles = vim.tbl_map(options.format_item, items)
    for index, item in ipairs(items) do
      if titles[index]:find(title, 1, true) then
        return use(item, index)
      end
    end
    error("no " .. title .. " among " .. vim.inspect(titles))
  end
end

test("highlights come from the tree-sitter grammar", function()
  vim.cmd("edit main.lux")
  equal(group_at("IMPORT GEO"), "Structure")
  equal(group_at("@twice"), "Function")
  equal(group_at("dup"), "Special")
  equal(group_at("// Prints"), "Comment")
  equal(group_at('"area'), "String")
  equal(group_at("\\n"), "SpecialChar")
  equal(group_at("3 4"), "Number")
  assert(vim.treesitter.highlighter.active[vim.api.nvim_get_current_buf()])
end)

test("every kind of capture has a colour, in old Neovim too", function()
  local links = { "Constant", "Delimiter", "Identifier", "Operator", "Type", "Statement", "PreProc" }
  for _, group in ipairs(links) do
    vim.cmd(("highlight! %s guifg=#123456"):format(group))
  end
  vim.cmd("edit main.lux")
  local highlighter = vim.treesitter.highlighter.active[vim.api.nvim_get_current_buf()]
  local highlights = highlighter:get_query("lux")
  local captures = highlights:query().captures
  assert(vim.tbl_contains(captures, "keyword.conditional") and vim.tbl_contains(captures, "module"))
  for index, capture in ipairs(captures) do
    local group = modern and highlights:get_hl_from_capture(index) or highlights.hl_cache[index]
    group = type(group) == "string" and vim.fn.hlID(group) or group
    assert(vim.api.nvim_get_hl_by_id(group, true).foreground, "@" .. capture .. " has no colour")
  end
end)

test("every query fits the parser", function()
  local query = require("vim.treesitter.query")
  for _, name in ipairs({ "highlights", "locals", "folds", "indents", "tags", "textobjects" }) do
    assert((query.get or query.get_query)("lux", name), name)
  end
end)

test("an error appears and clears while typing", function()
  driver.open("main.lux")
  driver.type("Go( é😀 ) 2 twic")
  contains(driver.wait_for_problem("twic").message, "twice")
  driver.type("Ae")
  driver.wait_until_clean()
end)

test("a hover gives an inferred effect", function()
  driver.open("main.lux")
  driver.point_at("G::square")
  local first = driver.hover()[1]
  assert(first:find("^GEO::square %( %S+ %-%- %S+ %)$"), first)
end)

test("a jump goes through an alias into another file", function()
  driver.open("main.lux")
  driver.point_at("G::area")
  equal(driver.jump(), "geo.lux:4")
end)

test("an unsaved edit to a module reaches its importer", function()
  driver.open("geo.lux")
  driver.type("Gdd")
  driver.open("main.lux")
  contains(driver.wait_for_problem("G::square").message, "square")
end)

test("rename changes both files", function()
  driver.open("main.lux")
  driver.point_at("G::area")
  vim.lsp.buf.rename("surface")
  suite.wait_for_text("G::surface twice")
  suite.wait_for_text("@surface ( w h -- n )", vim.fn.bufnr("geo.lux"))
end)

test("a quick fix mends a misspelling", function()
  driver.open("main.lux")
  driver.type("Go2 twcie .<Esc>")
  driver.wait_for_problem("twcie")
  driver.point_at("twcie")
  choose("twice")
  vim.lsp.buf.code_action()
  suite.wait_for_text("2 twice .")
  driver.wait_until_clean()
end)

test("extracting a line makes a word, and asks for its name", function()
  driver.open("main.lux")
  choose("Extract")
  vim.ui.input = function(_, use)
    use("double-area")
  end
  if modern then
    vim.lsp.buf.code_action({ range = { start = { 7, 0 }, ["end"] = { 7, 16 } } })
  else
    vim.lsp.buf.range_code_action(nil, { 7, 0 }, { 7, 16 })
  end
  suite.wait_for_text("@double-area ( w h -- n ) G::area twice ;")
  contains(suite.text(), "\n    double-area\n")
end)

test("inlay hints show effects and the stack", function()
  driver.open("geo.lux")
  wait_for_screen(5, "^swap%s.*h w")
  wait_for_screen(9, modern and "^@square %( %S+ %-%- %S+ %) dup" or "^@square dup.*%( %S+ %-%- %S+ %)")
end)

if modern then
  test("a code lens lists the references", function()
    driver.open("geo.lux")
    wait_for_lens(4, "1 reference")
    driver.point_at("@area")
    vim.lsp.codelens.run()
    local item = driver.wait_for("the list", function()
      return vim.fn.getqflist()[1]
    end)
    equal({ vim.fn.fnamemodify(vim.fn.bufname(item.bufnr), ":t"), item.lnum }, { "main.lux", 7 })
  end)
end

test("references come from files that are not open", function()
  driver.open("geo.lux")
  driver.point_at("@square")
  vim.lsp.buf.references({ includeDeclaration = false })
  suite.wait_for_text("main.lux|13 col")
end)

test("formatting restores the layout", function()
  driver.open("main.lux")
  local tidy = suite.text()
  vim.cmd([[silent %substitute/^ \+// | silent %substitute/dup +/dup   +/]])
  local format = vim.lsp.buf.format or vim.lsp.buf.formatting_sync
  format(modern and { timeout_ms = 20000 } or {}, 20000)
  equal(suite.text(), tidy)
end)

test("typed lines indent as the formatter would", function()
  driver.open("new.lux")
  driver.type('i@f ( [ -- )<CR>dup [<CR>"]" // [<CR>] [<CR>drop<CR>] ?:<CR>;<CR>1 f<Esc>')
  equal(suite.text(), '@f ( [ -- )\n    dup [\n        "]" // [\n    ] [\n        drop\n    ] ?:\n;\n1 f')
end)

test("indenting the examples and the bundled modules changes nothing", function()
  local checkout = vim.fn.fnamemodify(debug.getinfo(1, "S").source:sub(2), ":p:h:h:h:h")
  local files = vim.fn.globpath(("%s/examples,%s/compiler/std"):format(checkout, checkout), "**/*.lux", true, true)
  assert(#files > 0)
  for _, file in ipairs(files) do
    local lines = vim.fn.readfile(file)
    vim.cmd("enew! | setlocal buftype=nofile filetype=lux")
    vim.fn.setline(1, lines)
    vim.cmd("silent normal! gg=G")
    equal(vim.fn.getline(1, "$"), lines)
  end
end)

test("words, comments and folds follow LUX", function()
  driver.open("main.lux")
  driver.point_at("G::ar")
  equal(vim.fn.expand("<cword>"), "G::area")
  equal(vim.fn.matchstr("(foo-bar? 1)", "\\k\\+"), "foo-bar?")
  equal(vim.bo.commentstring, "// %s")
  driver.wait_for("the folds", function()
    return vim.fn.foldlevel(7) > 0
  end)
  equal({ vim.fn.foldlevel(1), vim.fn.foldlevel(7), vim.fn.foldclosed(7) }, { 0, 1, -1 })
end)

test(":make fills the quickfix list", function()
  vim.fn.writefile({ "1 drop", "  nonsense" }, "it's wrong.lux")
  driver.open("it's wrong.lux")
  vim.cmd("silent make!")
  local items = vim.fn.getqflist()
  equal({ #items, items[1].bufnr, items[1].lnum, items[1].col, items[1].type }, { 1, vim.fn.bufnr(), 2, 3, "e" })
end)

test(":LuxRun shows the output", function()
  driver.open("main.lux")
  vim.cmd("LuxRun")
  suite.wait_for_text("area 24")
end)

test(":LuxRun shows the end of a long output, and then the program's status", function()
  vim.fn.writefile({ '0 [ dup . "\\n" inc ] 3000 #: 0 /' }, "long.lux")
  driver.open("long.lux")
  vim.cmd("LuxRun")
  local status
  vim.api.nvim_create_autocmd("TermClose", {
    buffer = 0,
    callback = function()
      status = vim.v.event.status
    end,
  })
  driver.wait_for("the program to end", function()
    return status
  end)
  suite.wait_for_text("2998\n2999\n")
  suite.wait_for_text("by zero")
  vim.fn.system({ vim.env.LUX_BIN_DIR .. "/luxc", "--run", "long.lux" })
  equal(status, vim.v.shell_error)
  vim.fn.delete("long.lux")
end)

test(":LuxBytecode shows the listing, in one window however often it runs", function()
  driver.open("main.lux")
  vim.cmd("LuxBytecode")
  vim.cmd("wincmd p")
  vim.cmd("LuxBytecode")
  contains(suite.text(), "PUSH")
  equal(vim.fn.winnr("$"), 2)
end)

test("a project in the current dialect is served", function()
  vim.cmd("edit current/app.lux")
  equal(group_at("LOADI"), "Special")
  driver.wait_for_server()
  driver.point_at("@add-up")
  equal(driver.hover()[1], "add-up ( amount -- )")
  driver.type("Gototl drop<Esc>")
  contains(driver.wait_for_problem("totl").message, "total")
  driver.point_at("CELLS::bump")
  equal(driver.jump(), "current/lib/cells.lux:3")
end)

--- The terminal breaks long lines.
local function wait_for_terminal(part)
  driver.wait_for(part, function()
    return suite.text():gsub("%s", ""):find(part:gsub("%s", ""), 1, true)
  end)
end

test(":LuxRun runs the current dialect, and from a library the program that includes it", function()
  driver.open("current/app.lux")
  driver.type(":LuxRun<CR>")
  suite.wait_for_text("8888")
  driver.type("q")
  driver.open("current/lib/cells.lux")
  driver.type(":LuxRun<CR>")
  suite.wait_for_text("8888")
  wait_for_terminal("current/app.lux")
end)

test(":LuxRun and :LuxBytecode try INCLUDE from the project's root first, wherever Neovim is", function()
  driver.open("rooted/ask.lux")
  vim.cmd("lcd rooted")
  driver.type(":LuxBytecode<CR>")
  local listing = suite.text()
  driver.type("q:LuxRun<CR>")
  contains(listing, "PUSH 4242")
  suite.wait_for_text("4242")
end)

test(":LuxRun plays a game in a window where one can open, and :LuxRun! plays its own events", function()
  vim.fn.writefile({
    "VERSION 399000",
    'INCLUDE "lib/devices.lux"',
    '"/dev/draw" DEVICES::open DROP "/dev/kbd" DEVICES::open YIELD DEVICES::echo-key 4242 .',
  }, "current/played.lux")
  vim.fn.writefile({ "1 key down 77" }, "current/played.events")
  vim.env.SDL_VIDEODRIVER = "dummy" -- a window that needs no display
  local function output_of(command)
    driver.open("current/played.lux")
    driver.type(command)
    suite.wait_for_text("4242")
    local text = suite.text()
    driver.type("q")
    return text
  end
  local is_done, played, replayed = pcall(function()
    return output_of(":LuxRun<CR>"), output_of(":LuxRun!<CR>")
  end)
  vim.env.SDL_VIDEODRIVER = nil
  vim.fn.delete("current/played.lux")
  assert(is_done, played)
  contains(replayed, "77\n4242")
  -- A build without SDL has no window either way.
  assert(vim.trim(played):find("^4242") or played:gsub("\n", ""):find("without SDL2"), played)
end)

test("with no display, :LuxRun plays a game's own events, says that there is no window, and q stops it", function()
  driver.open("current/lib/devices.lux")
  driver.type(":LuxRun<CR>")
  suite.wait_for_text("77\n88")
  wait_for_terminal("no window")
  local job = vim.b.terminal_job_id
  equal(vim.fn.jobwait({ job }, 0), { -1 })
  local program = assert(vim.api.nvim_get_proc_children(vim.fn.jobpid(job))[1])
  driver.type("q")
  driver.wait_for("the program and its shell to end", function()
    -- On Linux, only a process that has not ended has this link.
    return vim.fn.jobwait({ job }, 0)[1] ~= -1 and not vim.loop.fs_readlink("/proc/" .. program .. "/exe")
  end)
end)

test(":LuxBytecode lists the program that includes a library, with its headings and opcodes in colour", function()
  driver.open("current/lib/devices.lux")
  driver.type(":LuxBytecode<CR>")
  equal(vim.fn.getline(2), "<main>:")
  contains(suite.text(), "current/apps/keys.lux:")
  equal(group_at("DEVICES::open:"), "Function")
  equal(group_at("<cells>"), "Function")
  equal(group_at("  LOCALGET"), "Keyword")
end)

test(":LuxBytecode shows the error of a program that does not compile", function()
  vim.fn.writefile({ "VERSION 399000", "nonsense" }, "broken.lux")
  driver.open("broken.lux")
  local said
  vim.notify = function(message)
    said = message
  end
  vim.cmd("LuxBytecode")
  contains(said, "broken.lux:2:1: error")
  equal(vim.fn.winnr("$"), 1)
end)

if modern then
  test("the Run lens runs a program in the current dialect", function()
    driver.open("current/app.lux")
    wait_for_lens(10, "Run")
    driver.point_at("7 add-up")
    vim.lsp.codelens.run()
    suite.wait_for_text("8888")
  end)
end

local MACHINES = { { "muxleq", "two.mux" }, { "neu", "sum.nb" }, { "vml", "sum.vml" }, { "chaneque", "sum.cha" } }
for _, machine in ipairs(MACHINES) do
  local filetype, file = unpack(machine)
  test(filetype .. " gets live errors", function()
    driver.open("machines/" .. file)
    equal({ vim.bo.filetype, vim.b.current_syntax ~= nil }, { filetype, true })
    driver.type("jononsense<Esc>")
    equal(driver.wait_for_problem("nonsense").lnum, 2)
    driver.undo()
    driver.wait_until_clean()
  end)
end

test("common extensions are left alone until the user says otherwise", function()
  vim.fn.writefile({ "(* Content-type: application/vnd.wolfram.mathematica *)" }, "notebook.nb")
  vim.cmd("edit notebook.nb")
  equal(vim.bo.filetype, "mma")
  vim.cmd("edit machines/stop.s")
  equal(vim.bo.filetype, "asm")
  vim.bo.filetype = "vml-asm"
  driver.type("Ononsense<Esc>")
  equal(driver.wait_for_problem("nonsense").lnum, 0)
end)

test("an extension in capitals is LUX too", function()
  vim.cmd("edit LOUD.LUX")
  equal(vim.bo.filetype, "lux")
end)

test(":checkhealth passes, and names a wrong server path", function()
  vim.cmd("silent checkhealth lux")
  contains(suite.text(), "The highlight query fits the parser")
  assert(not suite.text():find("ERROR"), suite.text())
  vim.g.lux = { server = { path = "/no/such/folder" } }
  vim.cmd("bwipeout! | silent checkhealth lux")
  contains(suite.text(), "lux-lsp is not in /no/such/folder")
end)

test("a file that is not open has its problems, once, also in a project within another", function()
  local root = vim.fn.resolve(vim.fn.tempname())
  vim.fn.mkdir(root .. "/inner", "p")
  for name, text in pairs({
    ["lux.json"] = "",
    ["geo.lux"] = "MODULE GEO @one 1 ;",
    ["user.lux"] = "IMPORT GEO GEO::one .",
    ["inner/lux.json"] = "",
    ["inner/bad.lux"] = "oops",
  }) do
    vim.fn.writefile({ text }, root .. "/" .. name)
  end
  local function wait_for_errors(name, count)
    driver.wait_for(count .. " errors in " .. name, function()
      local buffer = vim.fn.bufadd(root .. "/" .. name)
      return #vim.diagnostic.get(buffer, { severity = vim.diagnostic.severity.ERROR }) == count
    end)
  end

  driver.open(root .. "/geo.lux")
  wait_for_errors("inner/bad.lux", 1)
  driver.point_at("@one")
  driver.type("as<Esc>")
  wait_for_errors("user.lux", 1)
  vim.cmd("split")
  driver.open(root .. "/user.lux")
  wait_for_errors("user.lux", 1)
  vim.cmd("wincmd p")
  driver.type("x")
  wait_for_errors("user.lux", 0)

  vim.cmd("split")
  driver.open(root .. "/inner/bad.lux")
  driver.type("A oops oops<Esc>")
  wait_for_errors("inner/bad.lux", 3)
  driver.type("cc1 .<Esc>")
  wait_for_errors("inner/bad.lux", 0)
end)

test("the help file's tags are those that are committed", function()
  local help = vim.api.nvim_get_runtime_file("doc/lux.txt", false)[1]
  vim.fn.mkdir("doc")
  vim.fn.writefile(vim.fn.readfile(help), "doc/lux.txt")
  vim.cmd("helptags doc")
  equal(vim.fn.readfile(vim.fn.fnamemodify(help, ":h") .. "/tags"), vim.fn.readfile("doc/tags"))
end)

return suite.passed()
