// Running and debugging as they feel at the keyboard: where the focus is, what opens, and what is asked.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import {
  code,
  configure,
  create,
  debuggingEnds,
  hasFocus,
  hoverShows,
  isAbsent,
  isInFront,
  open,
  press,
  save,
  shows,
  tasksEnd,
} from "./window.mjs";
import { eventually } from "./workbench.mjs";

async function pauseAt(text) {
  await code.pointAt(text);
  await press("F9");
  return code.stopAfter(() => press("F5"));
}

/** F6 pauses only once the window counts the program as running, which may be after its first output. */
async function pauseWithKey() {
  await code.page.locator(".debug-toolbar .codicon-debug-pause:not(.disabled)").waitFor();
  return code.stopAfter(() => press("F6"));
}

async function enter(line) {
  await code.page.keyboard.type(line);
  await press("Escape");
  await press("Enter");
}

async function asksForInput() {
  await shows(".quick-input-widget", /waiting for input/);
  await hasFocus(".quick-input-widget");
}

/** Holds lux-dap still while `action` runs, as a busy machine may. It is a child of the extension host. */
async function withAdapterHeld(action) {
  const host = await code.inside(() => process.pid);
  const children = fs.readFileSync(`/proc/${host}/task/${host}/children`, "utf8").trim().split(" ");
  const adapter = Number(children.findLast((id) => fs.readFileSync(`/proc/${id}/comm`, "utf8") === "lux-dap\n"));
  process.kill(adapter, "SIGSTOP");
  try {
    await action();
  } finally {
    process.kill(adapter, "SIGCONT");
  }
}

const ECHO =
  "loop:   in letter\n        out letter\n        in letter\n        out letter\n        halt\nletter: .word 0\n";

export function debuggingTests() {
  test("the Debug Console keeps the focus, and a lone name there only prints", async () => {
    await open("main.lux");
    const source = await code.text();
    await pauseAt("G::area");
    await code.command("workbench.panel.repl.view.focus");
    await hasFocus(".repl");
    await enter("w");
    await shows(".repl", /^3 \(0x3\)$/m);
    await enter("1 2 +");
    await shows(".view-line", /stack: 3 4 3$/m);
    await enter("drop 70 7 +");
    await shows(".view-line", /stack: 3 4 77$/m);
    assert.equal(await code.text(), source);
  });

  test(
    "open rows of the Variables view stay open when a step overtakes the view's questions",
    { skip: process.platform !== "linux" },
    async () => {
      const rows = ".debug-variables .monaco-list-row";
      const hasAsked = (command) =>
        eventually(async () => assert.ok((await code.inside((tools) => tools.adapterRequests)).includes(command)));
      await open("current/lib/cells.lux");
      await pauseAt("address LOADI");
      await shows(rows, /address =/);
      await code.page.locator(rows, { hasText: "Cells" }).click();
      await shows(rows, /total =\s*7/);
      await code.page.locator(rows, { hasText: "Data stack" }).click();

      // A hidden view asks about a stop only once it shows again, and so this one can be made to ask too late.
      await code.command("workbench.action.closeSidebar");
      await code.stopAfter(() => press("F10"));
      await shows(".view-line", /stack: total/);
      await code.stopAfter(() =>
        withAdapterHeld(async () => {
          await code.inside(({ adapterRequests }) => (adapterRequests.length = 0));
          await press("F10");
          await hasAsked("next");
          await code.command("workbench.view.debug");
          await hasAsked("scopes");
        }),
      );
      // The 7 on the stack shows that the view has come to the last stop.
      await shows(rows, /Data stack[^]*=\s*7\b[^]*Cells\s+total =\s*7/);
    },
  );

  test("a loop that prints without end can be paused", async () => {
    await create("runs/chatter.lux", '0 [ drop 1 ] [ dup . "\\n" inc ] |:\n');
    await press("F5");
    await shows(".repl", /^\d{3,}$/m);
    assert.match((await pauseWithKey()).place, /^chatter\.lux:1:/);
  });

  test("a step over a line that never ends can be paused", async () => {
    await create("runs/spin.lux", "@spin spin ;\n1 2 + spin\n");
    await pauseAt("1 2");
    await press("Alt+F10");
    assert.equal((await pauseWithKey()).stack[0], 3);
  });

  test("F5 opens the Debug Console each time, and in a module runs its importer", async () => {
    await open("main.lux");
    await press("F5");
    await shows(".repl", /area 24/);
    await debuggingEnds();
    await code.command("workbench.action.closePanel");
    await open("geo.lux");
    assert.equal((await pauseAt("swap")).place, "geo.lux:5:5");
    await shows(".repl", /geo\.lux[^]*main\.lux/);
  });

  test("a file saved during a run keeps its breakpoints, and is in front afterwards", async () => {
    await create("runs/saved.lux", "1 .\n2 .\n3 .\n");
    await code.pointAt("3 .");
    await press("F9");
    await pauseAt("1 .");
    await press("Control+Home");
    await code.page.keyboard.type("// note\n");
    await save();
    assert.equal((await code.stopAfter(() => press("F5"))).place, "saved.lux:4:1");
    // A word that has been rewritten can only be shown in the debugger's copy.
    await code.replace("3 .", "3 drop");
    await save();
    await code.stopAfter(() => press("F10"));
    await eventually(async () => assert.equal(await code.inside(({ editor }) => editor.document.uri.scheme), "debug"));
    await press("F5");
    await debuggingEnds();
    await eventually(async () => assert.equal(await code.inside(({ editor }) => editor.document.uri.scheme), "file"));
    assert.equal((await code.stopAfter(() => press("F5"))).place, "saved.lux:2:1");
  });

  test("a stop is marked on its word after edits that are not saved", async () => {
    const markedWord = () =>
      code.inside(async ({ vscode, editor }) => {
        const { session, threadId } = vscode.debug.activeStackItem;
        const [{ line, column, endColumn }] = (await session.customRequest("stackTrace", { threadId })).stackFrames;
        return `${line}: ${editor.document.lineAt(line - 1).text.slice(column - 1, endColumn - 1)}`;
      });
    await create("runs/unsaved.lux", "11 22\n33 44 55\n");
    await pauseAt("11");
    await code.replace("11", "// note\n\n11");
    await code.stopAfter(() => press("F10"));
    assert.equal(await markedWord(), "3: 22");
    await code.replace("33", "( note ) 33");
    await code.stopAfter(() => press("Alt+F10"));
    await code.stopAfter(() => press("F10"));
    assert.equal(await markedWord(), "4: 44");
    await code.command("workbench.action.files.revert");
    await code.stopAfter(() => press("F10"));
    assert.equal(await markedWord(), "2: 55");
  });

  test("while paused, a hover gives a word's effect, a slot's value and a selection's result", async () => {
    await create(
      "runs/hover.lux",
      "@other drop ;\n@area ( wide high -- n )\n    swap\n    100 * + ;\n3 4 area other\n",
    );
    await pauseAt("swap");
    await hoverShows("drop", ".monaco-hover", /drop \( \S+ -- \)/i);
    await hoverShows("wide", ".debug-hover-widget", /^3\b/);
    await code.pointAt("    1");
    for (let i = 0; i < "100 *".length; i++) {
      await press("Shift+ArrowRight");
    }
    await hoverShows("100", ".debug-hover-widget", /^400\b/);
  });

  test("a compile error on F5 is a notification that leads to the error", async () => {
    await create("runs/broken.lux", "1 .\n2 nonsense\n");
    await press("F5");
    await shows(".notification-list-item", /^runs\/broken\.lux:2:3: .*nonsense/m);
    await isAbsent(".monaco-dialog-box");
    await code.page.getByRole("button", { name: "Go to Error" }).click();
    await eventually(async () => assert.equal(await code.inside(({ editor }) => editor.selection.start.line), 1));
  });

  test("a program's input is typed into a box under F5, and into the terminal under Run", async () => {
    await create("runs/echo.mux", ECHO);
    await press("F5");
    await asksForInput();
    await press("Escape");
    await isAbsent(".quick-input-widget");
    await code.page.locator(".statusbar-item", { hasText: "Waiting for input" }).click();
    await asksForInput();
    await code.page.keyboard.type("Qz\n");
    await shows(".repl", /Qz/);
    await debuggingEnds();
    await isAbsent(".quick-input-widget");

    await press("F5");
    await asksForInput();
    await press("Control+d");
    await debuggingEnds();
    await isAbsent(".quick-input-widget");

    await code.command("lux.run");
    await hasFocus(".xterm");
    await code.page.keyboard.type("Jk\n");
    await shows(".xterm-rows", /Jk\s+Jk/);
    assert.equal(await code.text(), ECHO);
  });

  test("an untitled buffer runs, lists and debugs without being saved", async () => {
    await code.command("lux.openSample");
    await code.command("lux.run");
    await shows(".xterm-rows", /^25\s*$/m);
    await tasksEnd();
    assert.match((await pauseAt("swap square")).place, /^Untitled-\d+(\.lux)?:8:5$/);
    await shows(".view-line", /stack: 3 16/);
    await press("Shift+F5");
    await debuggingEnds();
    await code.command("lux.showBytecode");
    await shows(".view-line", /; Untitled-\d+\.lux:13/);
    assert.ok(await code.inside(({ editor }) => editor.document.isUntitled));
  });

  test("Run ends a program that faults with its status, and with no line or tick of VS Code's", async () => {
    await create("runs/fault.lux", "@share / ;\n4321 . 1 0 share .\n");
    await code.command("lux.run");
    await shows(".xterm-rows", /4321[^]*The run ended with status 1\./);
    await tasksEnd();
    await isAbsent(".single-terminal-tab :is(.codicon-check, .codicon-loading)");
    await shows(".xterm-rows", /status 1\.\s*$/);
  });

  test("Ctrl+C stops a program under Run", async () => {
    await create("runs/endless.lux", '5001 5002 + . "\\n" [ 1 ] [ ] |:\n');
    await code.command("lux.run");
    await shows(".xterm-rows", /10003/);
    await hasFocus(".xterm");
    await press("Control+c");
    await tasksEnd();
  });

  test("a variable in a file's name is not expanded", async () => {
    await create("runs/it's ${env:HOME}.lux", "6001 6002 + .\n");
    await code.command("lux.run");
    await shows(".xterm-rows", /12003/);
    assert.equal((await code.stopAfter(() => code.command("lux.debug"))).place, "it's ${env:HOME}.lux:1:1");
  });

  test("Run and Show Bytecode work with a luxc that lacks the newer options", async () => {
    const folder = path.join(code.folder, "older");
    fs.mkdirSync(folder);
    fs.symlinkSync(path.join(process.env.LUX_BIN_DIR, "lux-lsp"), path.join(folder, "lux-lsp"));
    const olderLuxc = `#!/bin/sh
      case "$*" in
      --help) echo "Usage: luxc [OPTIONS] FILE" ;;
      *--includer* | *--own-events*) echo "luxc: unknown option" >&2; exit 2 ;;
      *) exec "$LUX_BIN_DIR/luxc" "$@" ;;
      esac`;
    fs.writeFileSync(path.join(folder, "luxc"), olderLuxc, { mode: 0o755 });
    await configure("server.path", folder);
    await create("runs/older.lux", "7001 7002 + .\n");
    await code.command("lux.showBytecode");
    await shows(".view-line", /PUSH 14003/);
    await code.command("lux.run");
    await shows(".xterm-rows", /14003/);
    await isInFront("older.lux");
  });
}
