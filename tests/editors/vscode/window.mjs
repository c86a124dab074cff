// The one window that the tests share, and what they do and look for in it.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { eventually, Workbench } from "./workbench.mjs";

export const code = new Workbench();

export const press = (keys) => code.page.keyboard.press(keys);
export const hasProblems = (...expected) => eventually(async () => assert.deepEqual(await code.problems(), expected));
export const holds = (pattern) => eventually(async () => assert.match(await code.text(), pattern));

/** The window writes spaces as no-break spaces. */
export const shows = (selector, pattern) =>
  eventually(async () => {
    const texts = await code.page.locator(`${selector}:visible`).allInnerTexts();
    assert.match(texts.join("\n").replaceAll("\u00a0", " "), pattern);
  });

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

export const debuggingEnds = () =>
  eventually(async () => assert.ok(await code.inside(({ vscode }) => !vscode.debug.activeDebugSession)));

/** The middle of the first place in the window's editors that reads `text`, in pixels. */
export const placeOf = (text) =>
  eventually(() =>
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
    }, text),
  );

/** A menu that has only just opened can miss a click, so its item is chosen with the keyboard. */
export async function chooseFromMenu(locator, name) {
  await eventually(async () => {
    await press("Escape");
    await locator.click({ button: "right" });
    const item = code.page.getByRole("menuitem", { name });
    await item.hover({ timeout: 2000 });
    await press("Enter");
    await item.waitFor({ state: "detached", timeout: 2000 });
  });
}
