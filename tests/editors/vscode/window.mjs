// The one window that the tests of a file share, and what they do and look for in it.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { after, afterEach, before } from "node:test";
import { BRIEFLY, eventually, Workbench } from "./workbench.mjs";

export const code = new Workbench();

export const workspace = { project: path.join(import.meta.dirname, "../project"), name: "my prøject+1" };

/** Opens the window for the tests of a `describe`, and resets it after each. */
export function useWindow(settings = {}) {
  before(() => code.start({ ...workspace, settings }));
  afterEach(async (t) => {
    await code.photograph(t.name);
    await code.reset();
  });
  after(() => code.stop());
}

export const press = (keys) => code.page.keyboard.press(keys);
export const hasProblems = (...expected) => eventually(async () => assert.deepEqual(await code.problems(), expected));
export const holds = (pattern) => eventually(async () => assert.match(await code.text(), pattern));

/** The window writes spaces as no-break spaces. */
export const shows = (selector, pattern, options) =>
  eventually(async () => {
    const texts = await code.page.locator(`${selector}:visible`).allInnerTexts();
    assert.match(texts.join("\n").replaceAll("\u00a0", " "), pattern);
  }, options);

/** Opens a file, and waits until the server answers about it. */
export async function open(file) {
  await code.open(file);
  await eventually(async () => assert.ok(await code.inside(async ({ ask }) => (await ask("DocumentSymbol"))?.length)));
}

export function configure(key, value) {
  return code.inside(
    ({ vscode }, key, value) => vscode.workspace.getConfiguration("lux").update(key, value ?? undefined, true),
    key,
    value,
  );
}

/** Writes a file into the workspace, and opens it. */
export async function create(file, text) {
  fs.mkdirSync(path.dirname(path.join(code.folder, file)), { recursive: true });
  fs.writeFileSync(path.join(code.folder, file), text);
  await code.open(file);
}

export const isAbsent = (selector) =>
  eventually(async () => assert.equal(await code.page.locator(`${selector}:visible`).count(), 0));

/** The label of the tab in front, in the group that has the focus. */
export const isInFront = (label) =>
  eventually(async () =>
    assert.equal(await code.inside(({ vscode }) => vscode.window.tabGroups.activeTabGroup.activeTab?.label), label),
  );

export async function debuggingEnds() {
  await eventually(async () => assert.ok(await code.inside(({ vscode }) => !vscode.debug.activeDebugSession)));
  await isAbsent(".debug-toolbar");
}

export const tasksEnd = () =>
  eventually(async () => assert.equal(await code.inside(({ vscode }) => vscode.tasks.taskExecutions.length), 0));

/** A key goes to whatever has the focus, which may come some time after its widget shows. */
export const hasFocus = (selector) =>
  code.page.locator(`${selector}:focus-within`).first().waitFor({ state: "attached" });

/** Saves the active editor with the keyboard, and waits until that is done. */
export async function save() {
  await eventually(async () => assert.ok(await code.inside(({ editor }) => editor.document.isDirty)));
  await press("Control+s");
  await eventually(async () => assert.ok(await code.inside(({ editor }) => !editor.document.isDirty)));
}

/**
 * The middle of the first place in the window's editors that reads `text`, in pixels. Lenses, hints and panels move the
 * text as they come, so use this inside `eventually`, together with a check that the place was right.
 */
export const placeOf = (text) =>
  code.page.evaluate((text) => {
    const { document, NodeFilter } = globalThis;
    for (const line of document.querySelectorAll(".editor-instance .view-line")) {
      const start = line.textContent.replaceAll("\u00a0", " ").indexOf(text);
      const nodes = document.createTreeWalker(line, NodeFilter.SHOW_TEXT);
      for (let offset = start + (text.length >> 1); start >= 0 && nodes.nextNode();) {
        if (offset < nodes.currentNode.length) {
          const range = document.createRange();
          range.setStart(nodes.currentNode, offset);
          range.setEnd(nodes.currentNode, offset + 1);
          const { x, y, height } = range.getBoundingClientRect();
          return [x + 1, y + height / 2];
        }
        offset -= nodes.currentNode.length;
      }
    }
    throw new Error(`no editor shows ${text}`);
  }, text);

/** Puts the cursor in `text` with the mouse. */
export const clickOn = (text) =>
  eventually(async () => {
    await code.page.mouse.click(...(await placeOf(text)));
    const [line, column] = await code.inside(({ editor: { document, selection } }) => [
      document.lineAt(selection.active.line).text,
      selection.active.character,
    ]);
    const start = line.indexOf(text);
    assert.ok(start >= 0 && start <= column && column <= start + text.length, `the click landed in "${line}"`);
  });

/** Rests the mouse on `text` until the widget shows what `pattern` matches. */
export const hoverShows = (text, selector, pattern) =>
  eventually(async () => {
    await code.page.mouse.move(0, 0);
    await code.page.mouse.move(...(await placeOf(text)), { steps: 3 });
    await shows(selector, pattern, BRIEFLY);
  });

/**
 * A menu that has only just opened can miss a click, so its item is chosen with the keyboard. A menu also closes when
 * its row is drawn again, so this tries until `result`, a locator, shows.
 */
export const chooseFromMenu = (row, name, result) =>
  eventually(async () => {
    if (!(await result.isVisible())) {
      await press("Escape");
      await row.click({ button: "right", ...BRIEFLY });
      await code.page.getByRole("menuitem", { name }).hover(BRIEFLY);
      await press("Enter");
      await result.waitFor({ timeout: 3 * BRIEFLY.timeout });
    }
  });

/** Gives the file's row, once that has the focus. The Explorer throws if it gets the focus while it is refreshing. */
export const revealInExplorer = (file) =>
  eventually(async () => {
    await code.inside(({ command, uri }, file) => command("revealInExplorer", uri(file)), file);
    const row = code.page.locator(".explorer-folders-view .monaco-list-row", { hasText: path.basename(file) });
    await row.and(code.page.locator(".monaco-list:focus-within .focused")).waitFor(BRIEFLY);
    return row;
  });
