import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { describe, test } from "node:test";
import { bytecodeTests } from "./bytecode.mjs";
import { debuggingTests } from "./debugging.mjs";
import { editingTests } from "./editing.mjs";
import {
  chooseFromMenu,
  code,
  configure,
  hasFocus,
  hasProblems,
  holds,
  open,
  press,
  shows,
  tasksEnd,
  useWindow,
} from "./window.mjs";
import { eventually } from "./workbench.mjs";

async function jumpsTo(text, place) {
  await code.pointAt(text);
  await code.command("editor.action.revealDefinition");
  const cursor = ({ editor }) => `${editor.document.uri.path}:${editor.selection.start.line + 1}`;
  await eventually(async () => assert.match(await code.inside(cursor), place));
}

async function toSecondLine() {
  await code.command("cursorTop");
  await code.command("cursorDown");
}

describe("in a trusted workspace", () => {
  useWindow({ "editor.autoClosingBrackets": "never" });

  test("an error appears and clears while typing", async () => {
    await open("main.lux");
    await code.command("cursorBottom");
    await code.page.keyboard.type("2 twic");
    await hasProblems("14: unknown-word");
    await code.page.locator(".squiggly-error").waitFor({ state: "attached" });
    await code.page.keyboard.type("e");
    await hasProblems();
  });

  test(
    "the server runs on the libraries that the extension carries",
    { skip: process.platform !== "linux" },
    async () => {
      const folder = await code.inside(({ vscode }) => vscode.extensions.getExtension("lux.lux").extensionPath);
      for (const program of ["lux-lsp", "lux-dap", "luxc", "nux"]) {
        const linked = execFileSync("ldd", [path.join(folder, "bin", program)], { encoding: "utf8" });
        for (const [, file] of linked.matchAll(/lib(?:cjson|png|uv)\S* => (\S+)/g)) {
          assert.equal(path.dirname(file), path.join(folder, "bin"));
        }
      }
      assert.match(fs.readFileSync(path.join(folder, "licenses/libcjson.txt"), "utf8"), /Permission is hereby granted/);
    },
  );

  test("a hover gives an inferred effect", async () => {
    await open("main.lux");
    await code.pointAt("G::square");
    await code.command("editor.action.showHover");
    await shows(".monaco-hover", /GEO::square \( \S+ -- \S+ \)/);
  });

  test("a jump goes through an alias into another file, or into a bundled module", async () => {
    await open("main.lux");
    await jumpsTo("G::area", /\/geo\.lux:4$/);
    await code.replace("@square dup * ;", "IMPORT MATH @square MATH::abs ;");
    await jumpsTo("MATH::abs", /extensions\/lux\.lux[^/]*\/share\/lux\/std\/math\.lux:\d+$/);
  });

  test("a qualified name is one word", async () => {
    await open("main.lux");
    const word = ({ editor, at }) => editor.document.getText(editor.document.getWordRangeAtPosition(at("G::ar")));
    assert.equal(await code.inside(word), "G::area");
  });

  test("completion replaces the typed part of a qualified name", async () => {
    await open("main.lux");
    await code.command("cursorBottom");
    await code.page.keyboard.type("2 G::sq");
    await code.command("editor.action.triggerSuggest");
    await shows(".suggest-widget .focused", /square/);
    await press("Tab");
    await holds(/^2 G::square$/m);
  });

  test("rename changes both files", async () => {
    await open("main.lux");
    await code.inside(async ({ vscode, command, editor, at }) =>
      vscode.workspace.applyEdit(
        await command("vscode.executeDocumentRenameProvider", editor.document.uri, at("G::area"), "surface"),
      ),
    );
    await holds(/G::surface twice/);
    await code.open("geo.lux");
    await holds(/@surface \( w h -- n \)/);
  });

  test("a quick fix mends a misspelling", async () => {
    await open("main.lux");
    await code.replace("area twice", "area twcie");
    await hasProblems("7: unknown-word");
    await code.pointAt("twcie");
    await code.command("editor.action.codeAction", { kind: "quickfix", apply: "first" });
    await holds(/G::area twice/);
    await hasProblems();
  });

  test("extracting a selection makes a word, and asks for its name", async () => {
    await open("main.lux");
    await code.pointAt("G::area");
    await code.command("expandLineSelection");
    await code.command("editor.action.codeAction", { kind: "refactor.extract", apply: "first" });
    await hasFocus(".rename-input");
    await code.page.locator(".rename-input").fill("double-area");
    await press("Enter");
    await holds(/^@double-area \( w h -- \S+ \) G::area twice ;$[^]*^ {4}double-area$/m);
  });

  test("inlay hints show effects and the stack, and each kind can be turned off", async () => {
    await open("geo.lux");
    await shows(".view-line", /@square\W+\( \S+ -- \S+ \)/);
    await shows(".view-line", /swap\W+h w/);
    await configure("inlayHints.stack", false);
    await shows(".view-line", /^ +swap$/m);
    await shows(".view-line", /@square\W+\( \S+ -- \S+ \)/);
    await configure("inlayHints.stack", null);
  });

  test("formatting restores the layout", async () => {
    await open("main.lux");
    const tidy = await code.text();
    await code.replace("    G::area twice", "G::area    twice");
    await code.command("editor.action.formatDocument");
    await eventually(async () => assert.equal(await code.text(), tidy));
  });

  test("typed lines indent as the formatter would", async () => {
    await open("main.lux");
    // The grammar has loaded once a comment is a span of its own.
    await code.page.locator(".view-line span span:not(.mtk1)", { hasText: /^\/\/\sPrints/ }).waitFor();
    await code.command("cursorBottom");
    await code.type("@f \n1 [\n2 drop \n] ? \n;\n3");
    await holds(/^@f ?\n {4}1 \[\n {8}2 drop ?\n {4}\] \? ?\n;\n3$/m);
  });

  test("code lenses show references and run the file", async () => {
    await open("main.lux");
    await code.page.locator(".codelens-decoration a", { hasText: "Run" }).click();
    await shows(".xterm-rows", /area 24/);
    await tasksEnd();
    await code.page
      .locator(".codelens-decoration a", { hasText: /1\sreference/ })
      .first()
      .click();
    await shows(".peekview-widget", /G::area twice/);
  });

  test("the bytecode opens beside the file", async () => {
    await open("main.lux");
    await code.command("lux.showBytecode");
    await shows(".view-line", /PUSH/);
  });

  test("the build task writes an image, and the check task reports a file that is not open", async () => {
    const runTask = async ({ vscode }, name) => {
      const ended = new Promise((resolve) =>
        vscode.tasks.onDidEndTaskProcess((end) => end.execution.task.name === name && resolve(end)),
      );
      await vscode.tasks.executeTask(
        (await vscode.tasks.fetchTasks({ type: "lux" })).find((task) => task.name === name),
      );
      return (await ended).exitCode;
    };
    await open("main.lux");
    assert.equal(await code.inside(runTask, "build"), 0);
    assert.ok(fs.existsSync(path.join(code.folder, "main.bin")));

    fs.writeFileSync(path.join(code.folder, "wrong.lux"), "1 drop\n  nonsense\n");
    await configure("diagnostics.workspace", false);
    assert.equal(await code.inside(runTask, "check"), 1);
    const matched = ({ vscode, uri }) =>
      vscode.languages.getDiagnostics(uri("wrong.lux")).map(({ source, range, code }) => [source, range.start, code]);
    await eventually(async () =>
      assert.deepEqual(
        (await code.inside(matched)).filter(([source]) => source === "luxc"),
        [["luxc", { line: 1, character: 2 }, "unknown-word"]],
      ),
    );
    fs.rmSync(path.join(code.folder, "wrong.lux"));
    await configure("diagnostics.workspace", null);
    const count = async ({ vscode }) =>
      (await vscode.tasks.fetchTasks({ type: "lux" })).flatMap((task) => task.problemMatchers).length;
    assert.equal(await code.inside(count), 0, "the server's problems would show again");
  });

  test("F5 needs no launch.json; steps go by word, backwards, by line and by instruction", async () => {
    await open("main.lux");
    await code.pointAt("G::area");
    await press("F9");
    const stopped = await code.stopAfter(() => press("F5"));
    assert.deepEqual([stopped.place, stopped.stack], ["main.lux:7:5", [4, 3]]);
    await shows(".view-line", /stack: 3 4/);

    const next = await code.stopAfter(() => press("F10"));
    assert.deepEqual([next.place, next.stack], ["main.lux:7:13", [12]]);
    assert.deepEqual(await code.stopAfter(() => code.command("workbench.action.debug.stepBack")), stopped);
    const line = await code.stopAfter(() => press("Alt+F10"));
    assert.deepEqual([line.place, line.stack], ["main.lux:8:5", [24]]);

    // The string is one word but many instructions, of which the first pushes its first letter.
    await code.command("lux.openDisassembly");
    await shows(".disassembly-view", /PUSH/);
    await code.page.locator(".disassembly-view .monaco-list").focus();
    await hasFocus(".disassembly-view");
    const instruction = await code.stopAfter(() => press("F10"));
    assert.deepEqual(instruction, { ...line, stack: ["a".codePointAt(0), 24], address: line.address + 5 });
  });

  test("Debug File stops at the first word when no breakpoint is set", async () => {
    await open("main.lux");
    assert.equal((await code.stopAfter(() => code.command("lux.debug"))).place, "main.lux:11:1");
  });

  test("a project in the current dialect is served", async () => {
    await open("current/app.lux");
    await code.replace("7 add-up", "7 add-upp");
    await hasProblems("10: unknown-word");
    await shows(".view-line", /@add-up/);
    await jumpsTo("CELLS::bump", /\/lib\/cells\.lux:3$/);
  });

  test("the current dialect runs from its lens, with INCLUDE tried from the workspace's root first", async () => {
    await code.open("rooted/ask.lux");
    await code.page.locator(".codelens-decoration a", { hasText: "Run" }).click();
    await shows(".xterm-rows", /4242/);
    await code.stopAfter(() => code.page.locator(".codelens-decoration a", { hasText: "Debug" }).click());
    assert.deepEqual((await code.stopAfter(() => press("F10"))).stack, [4242]);
  });

  test("in a library, Run and Show Bytecode take the program that includes it", async () => {
    await open("current/lib/cells.lux");
    await code.command("lux.run");
    await shows(".xterm-rows", /current\/app\.lux[^]*8888/);
    await code.command("lux.showBytecode");
    await shows(".view-line", /; current\/app\.lux:10: 7 add-up/);
  });

  test("F5 in a library runs its program, shows locals and cells, steps back, and finds who wrote a cell", async () => {
    await open("current/lib/cells.lux");
    await code.pointAt("address LOADI");
    await press("F9");
    const stopped = await code.stopAfter(() => press("F5"));
    assert.equal(stopped.place, "cells.lux:4:5");
    await shows(".debug-variables .monaco-list-row", /Locals\s+address =\s*\d+ .*total holds 7/);
    await code.page.locator(".debug-variables .monaco-list-row", { hasText: "Cells" }).click();
    await shows(".debug-variables .monaco-list-row", /total =\s*7/);
    await code.stopAfter(() => press("F10"));
    await shows(".view-line", /stack: total/);
    assert.deepEqual(await code.stopAfter(() => code.command("workbench.action.debug.stepBack")), stopped);

    await chooseFromMenu(
      code.page.locator(".debug-variables .monaco-list-row", { hasText: /total\s=/ }),
      "Break on Value Change",
      code.page.locator(".debug-breakpoints .monaco-list-row", { hasText: "total" }),
    );
    const writer = await code.stopAfter(() => code.command("workbench.action.debug.reverseContinue"));
    assert.equal(writer.place, "app.lux:7:32");
  });

  const machines = {
    "two.mux": "muxleq",
    "sum.nb": "neu",
    "sum.vml": "vml",
    "sum.cha": "chaneque",
    "stop.s": "vml-asm",
  };
  for (const [file, language] of Object.entries(machines)) {
    test(`${language} has live errors, breakpoints and F5`, async () => {
      assert.equal((await code.open(`machines/${file}`)) === language, language !== "vml-asm");
      await code.open(`machines/${file}`, language);
      await toSecondLine();
      await code.command("type", { text: "nonsense " });
      await eventually(async () => assert.match(String(await code.problems()), /^2: /));
      await code.command("workbench.action.files.revert");
      await hasProblems();
      await toSecondLine();
      await press("F9");
      assert.match((await code.stopAfter(() => press("F5"))).place, new RegExp(`^${file}:2:`));
    });
  }

  test("a Markdown fence is coloured as LUX", async () => {
    fs.writeFileSync(path.join(code.folder, "notes.md"), "```lux\n12345 dup\n```\n");
    await code.open("notes.md");
    // Without the grammar, the whole line would be one span.
    await code.page.locator(".view-line span", { hasText: /^12345$/ }).waitFor();
  });

  test("a file that is not open has its problems, once, until they no longer hold", async () => {
    const file = path.join(code.folder, "unopened.lux");
    const hasErrors = (count) =>
      eventually(async () => {
        const severities = await code.inside(
          ({ vscode }, file) => vscode.languages.getDiagnostics(vscode.Uri.file(file)).map(({ severity }) => severity),
          file,
        );
        assert.equal(severities.filter((severity) => severity === 0).length, count);
      });
    await open("geo.lux");
    fs.writeFileSync(file, "oops");
    await hasErrors(1);
    fs.rmSync(file);
    await hasErrors(0);
    fs.writeFileSync(file, "IMPORT GEO 3 GEO::square . oops");
    await hasErrors(1);
    await code.replace("@square", "@squared");
    await hasErrors(2);
    await code.open("unopened.lux");
    await code.replace("oops", "oops oops");
    await hasErrors(3);
    await code.closeEditors();
    await hasErrors(1);
    await configure("diagnostics.workspace", false);
    await hasErrors(0);
    await configure("diagnostics.workspace", null);
    await hasErrors(1);
    fs.rmSync(file);
  });

  test("lux.json may have comments and trailing commas", async () => {
    await code.open("lux.json");
    assert.equal(await code.inside(({ editor }) => editor.document.languageId), "jsonc");
    // The one problem shows that the text has been checked.
    await code.replace("{}", '{ /* note */ "paths": ["lib",],\n"dialect": "forth", }');
    await eventually(async () => assert.match((await code.problems()).join(), /^2: [^,]*$/));
  });

  test("lux.json is checked against its schema", async () => {
    await code.open("lux.json");
    await code.replace("{}", '{"dialect": "forth"}');
    await eventually(async () => assert.equal((await code.problems()).length, 1));
  });

  test("the walkthrough's sample is served before it is saved, and after a restart", async () => {
    await code.command("lux.openSample");
    await shows(".view-line", /swap square\W+\S+ \S+/);
    await code.command("lux.restartServer");
    await code.replace("3 4 distance", "3 distance");
    await hasProblems("13: stack-underflow");
  });

  editingTests();
  debuggingTests();
  bytecodeTests();

  test("a missing server is explained, and mending the setting starts it", async () => {
    await configure("server.path", "/no/such/folder");
    await shows(".notification-list-item", /lux-lsp is not in \/no\/such\/folder/);
    await configure("server.path", process.env.LUX_BIN_DIR);
    await open("main.lux");
  });
});
