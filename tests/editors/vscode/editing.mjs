// Typing, the status bar, and what the server does for files that are not open.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import {
  code,
  configure,
  create,
  hasFocus,
  hasProblems,
  holds,
  isAbsent,
  isInFront,
  open,
  press,
  revealInExplorer,
  shows,
} from "./window.mjs";
import { BRIEFLY, eventually } from "./workbench.mjs";

/** Renames the open file, and agrees to the changes that the extension then proposes. */
async function renameInExplorer(file, newName) {
  await revealInExplorer(file);
  await press("F2");
  await code.page.locator(".explorer-folders-view input").fill(newName);
  await press("Enter");
  await code.page.getByRole("button", { name: "OK", exact: true }).click();
  await isInFront(newName);
}

/**
 * Types `text`, and waits until the list of completions highlights all of its last word. VS Code may drop a list that
 * the typing has overtaken, and opens another only at the next key, so then the last letter is typed again.
 */
async function typeUntilCompletionsShow(text) {
  const highlighted = code.page.locator(".suggest-widget .focused .highlight:visible");
  const hasCaughtUp = async () => assert.equal((await highlighted.allInnerTexts()).join(""), text.split(" ").at(-1));
  await code.type(text);
  await eventually(() =>
    eventually(hasCaughtUp, BRIEFLY).catch(async (error) => {
      await press("Backspace");
      await code.type(text.at(-1));
      throw error;
    }),
  );
}

export function editingTests() {
  test("Enter starts a line while completions show, and Tab accepts one", async () => {
    await create("typing/enter.lux", "@when ( flag q -- ) \n");
    await open("typing/enter.lux");
    await press("End");
    for (const [word, key] of [
      ["?", "Enter"],
      ["swa", "Enter"],
      ["; IMPORT MATH", "Enter"],
      ["1 dro", "Tab"],
    ]) {
      await typeUntilCompletionsShow(word);
      await press(key);
      await isAbsent(".suggest-widget");
    }
    await holds(/^@when \( flag q -- \) \?\n *swa\n *; IMPORT MATH\n *1 drop\n$/);
  });

  test("Enter starts a line at the speed of typing, before completions have caught up", async () => {
    await create("typing/quick.lux", "@fill drop ;\n");
    await open("typing/quick.lux");
    await code.command("cursorBottom");
    for (const delay of [70, 80, 90, 100, 110, 120]) {
      await code.page.keyboard.type("5 fill\n", { delay });
    }
    await holds(/^@fill drop ;\n(5 fill\n){6}$/);
  });

  test("signature help opens while typing", async () => {
    await open("main.lux");
    await code.command("cursorBottom");
    await code.type("3 4 G::area ");
    await shows(".parameter-hints-widget", /area \( w h -- n \)/);
  });

  test("a refused refactoring says why", async () => {
    await create("typing/shadowed.lux", "@c dup ; @dup 3 ; 1 c\n");
    await open("typing/shadowed.lux");
    await code.pointAt("1 c");
    await code.page.locator(".monaco-editor [class*=codicon][class*=light]:visible").first().click();
    await shows(".action-widget .focused", /Inline/);
    await press("Enter");
    await shows(":is(.notification-list-item, .monaco-editor-overlaymessage)", /would mean the word `dup`/);
    await holds(/1 c$/m);
  });

  test("the status bar names the dialect, and restarts the server", async () => {
    await open("main.lux");
    await shows(".statusbar-item", /LUX 300K/);
    await open("current/app.lux");
    await shows(".statusbar-item", /LUX \(current dialect\)/);
    await configure("server.path", "/no/such/folder");
    await shows(".statusbar-item", /server stopped/);
    await configure("server.path", null);
    await code.page.locator(".statusbar-item", { hasText: "current dialect" }).click();
    await shows(".quick-input-list .focused", /Restart Language Server/);
    await hasFocus(".quick-input-widget");
    await press("Enter");
    await code.replace("7 add-up", "7 add-upp");
    await hasProblems("10: unknown-word");
  });

  test("a problem goes when its file is closed without saving", async () => {
    await open("current/app.lux");
    await code.replace("7 add-up", "7 add-upp");
    await hasProblems("10: unknown-word");
    await code.closeEditors();
    const problems = ({ vscode, uri }) => vscode.languages.getDiagnostics(uri("current/app.lux")).map((d) => d.message);
    await eventually(async () => assert.deepEqual(await code.inside(problems), []));
  });

  test("renaming a module in the Explorer updates MODULE and IMPORT", async () => {
    await create("moving/user.lux", "IMPORT SHAPES\n2 SHAPES::side .\n");
    await create("moving/shapes.lux", "MODULE SHAPES\n@side 4 * ;\n");
    await open("moving/shapes.lux");
    await renameInExplorer("moving/shapes.lux", "forms.lux");
    await code.command("workbench.action.files.saveAll");
    const text = (file) => fs.readFileSync(path.join(code.folder, "moving", file), "utf8");
    await eventually(() => {
      assert.equal(text("forms.lux"), "MODULE FORMS\n@side 4 * ;\n");
      assert.equal(text("user.lux"), "IMPORT FORMS\n2 FORMS::side .\n");
    });
  });

  test("a program that is renamed takes its events file along, but overwrites none", async () => {
    const file = (name) => path.join(code.folder, "playing", name);
    await create("playing/old.lux", "@one 1 ;\none .\n");
    fs.writeFileSync(file("old.events"), "3 key down 77\n");
    fs.writeFileSync(file("taken.events"), "4 key down 88\n");
    await open("playing/old.lux");
    await renameInExplorer("playing/old.lux", "new.lux");
    assert.deepEqual(fs.readdirSync(file("")).sort(), ["new.events", "new.lux", "taken.events"]);

    await code.inside(({ vscode, uri }) => {
      const edit = new vscode.WorkspaceEdit();
      edit.renameFile(uri("playing/new.lux"), uri("playing/taken.lux"));
      return vscode.workspace.applyEdit(edit);
    });
    assert.deepEqual(fs.readdirSync(file("")).sort(), ["new.events", "taken.events", "taken.lux"]);
    assert.equal(fs.readFileSync(file("taken.events"), "utf8"), "4 key down 88\n");
  });

  test("the Problems view lists a file that is not open, unless that is turned off", async () => {
    fs.writeFileSync(path.join(code.folder, "a-closed.lux"), "misspelt\n");
    await code.command("workbench.actions.view.problems");
    await shows(".markers-panel", /a-closed\.lux[^]*misspelt/);
    await configure("diagnostics.workspace", false);
    await isAbsent('.markers-panel .monaco-list-row:has-text("misspelt")');
    fs.rmSync(path.join(code.folder, "a-closed.lux"));
  });
}
