// Bytecode beside the source, and images.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import path from "node:path";
import { test } from "node:test";
import { chooseFromMenu, code, create, debuggingEnds, isInFront, open, placeOf, press, shows } from "./window.mjs";
import { eventually } from "./workbench.mjs";

/** The arrow is drawn by a style, and so is no part of the line's text. */
const arrowIsOn = (pattern) =>
  eventually(async () => {
    const lines = await code.page.locator(".view-line").evaluateAll((lines) => {
      const isArrow = (span) => globalThis.getComputedStyle(span, "::after").content.includes("◀");
      return lines.filter((line) => [...line.querySelectorAll("span")].some(isArrow)).map((line) => line.textContent);
    });
    assert.match(lines.join("\n").replaceAll("\u00a0", " "), pattern);
  });

/** Waits until the outline of a counterpart is drawn around `text`. */
const isOutlined = (text) =>
  eventually(async () => {
    const [x, y] = await placeOf(text);
    const boxes = await code.page
      .locator(".view-overlays .cdr[class*=TextEditorDecorationType]")
      .evaluateAll((marks) =>
        marks
          .filter((mark) => globalThis.getComputedStyle(mark).outlineStyle === "solid")
          .map((mark) => mark.getBoundingClientRect().toJSON()),
      );
    assert.ok(boxes.some(({ left, right, top, bottom }) => left <= x && x <= right && top <= y && y <= bottom));
  });

/** Waits until the breakpoints are these, each as `line:column`, in the API and in the Breakpoints view alike. */
const hasBreakpoints = (...expected) =>
  eventually(async () => {
    const places = ({ vscode }) =>
      vscode.debug.breakpoints.map(({ location: { range } }) => `${range.start.line + 1}:${range.start.character + 1}`);
    assert.deepEqual(await code.inside(places), expected);
    const rows = await code.page.locator(".debug-breakpoints .line-number:visible").allInnerTexts();
    // The view leaves out the column of a breakpoint on a whole line.
    assert.deepEqual(
      rows.map((place) => place.split(":")[0]),
      expected.map((place) => place.split(":")[0]),
    );
  });

async function pressF9On(text) {
  await code.page.mouse.click(...(await placeOf(text)));
  await press("F9");
}

export function bytecodeTests() {
  test("F9 in the running code toggles its word's breakpoint, and leaves none behind", async () => {
    await create("code/toggle.lux", "@more\n    444 + ;\n21 555 + more .\n");
    await code.stopAfter(() => code.command("lux.stepBytecode"));
    await arrowIsOn(/PUSH 21/);
    await code.command("workbench.debug.action.focusBreakpointsView");
    await pressF9On("PUSH 555");
    await hasBreakpoints("3:4");
    await press("F9");
    await hasBreakpoints();

    await pressF9On("444 + ;");
    await hasBreakpoints("2:1");
    await pressF9On("PUSH 444");
    await hasBreakpoints();

    await pressF9On("more:");
    await shows(".notification-list-item", /this line has none/);
    await hasBreakpoints();

    await press("Shift+F5");
    await shows(".view-line", /This run has ended/);
    await pressF9On("PUSH 555");
    await shows(".notification-list-item", /listing is not running/);
    await hasBreakpoints();
    assert.equal((await code.stopAfter(() => code.command("lux.debug"))).place, "toggle.lux:3:1");
  });

  test("F9 in Show Bytecode is refused with a reason", async () => {
    await create("code/idle.lux", "777 .\n");
    await code.command("lux.showBytecode");
    await pressF9On("PUSH 777");
    await shows(".notification-list-item", /listing is not running/);
    await hasBreakpoints();
  });

  test("the running code stands beside the source, and follows steps both ways", async () => {
    await create("code/steps.lux", "@double 2 * ;\n21 double\n555 + .\n");
    const start = await code.stopAfter(() => code.page.getByRole("button", { name: "Step Through Bytecode" }).click());
    await arrowIsOn(/PUSH 21/);
    await isInFront("steps.lux");
    await shows(".view-line", /^double:/m);

    const call = await code.stopAfter(() => press("F10"));
    await arrowIsOn(/CALL.*double/);
    assert.equal((await code.stopAfter(() => press("Control+F11"))).place, "steps.lux:1:9");
    await arrowIsOn(/PUSH 2\b/);
    assert.deepEqual(await code.stopAfter(() => press("Control+Shift+F10")), call);
    await arrowIsOn(/CALL/);
    assert.deepEqual((await code.stopAfter(() => press("Control+F10"))).stack, [42]);
    await arrowIsOn(/PUSH 555/);
    await shows(".statusbar-item", /Step \d+$/m);
    assert.deepEqual(await code.stopAfter(() => press("Shift+F10")), call);
    await shows(".statusbar-item", /Step \d+ of \d+/);
    assert.deepEqual(await code.stopAfter(() => press("Shift+Alt+F5")), start);
    await arrowIsOn(/PUSH 21/);

    await code.page.mouse.click(...(await placeOf("555")));
    await isOutlined("PUSH 555");
    await code.page.mouse.click(...(await placeOf("PUSH 21")));
    await press("ArrowDown");
    await isOutlined("1 double");
    await press("F9");
    const isBound = ({ adapterMessages }) =>
      adapterMessages.some(({ body }) => body?.breakpoints?.some(({ verified }) => verified));
    await eventually(async () => assert.ok(await code.inside(isBound)));
    assert.deepEqual(await code.stopAfter(() => press("F5")), call);

    await code.command("workbench.action.focusFirstEditorGroup");
    await code.replace("21", "\n34");
    await press("Control+s");
    await code.stopAfter(() => press("F10"));
    await arrowIsOn(/PUSH 555/);
    await code.page.mouse.click(...(await placeOf("555")));
    await isOutlined("PUSH 555");
    await code.stopAfter(() => press("Control+Shift+F5"));
    await arrowIsOn(/PUSH 34/);

    await press("Shift+F5");
    await shows(".view-line", /This run has ended/);
    await code.command("workbench.action.focusSecondEditorGroup");
    await code.stopAfter(() => code.command("lux.debug"));
    await arrowIsOn(/CALL/);
  });

  test("a step by instruction opens the running code, and a step into a module leaves it showing", async () => {
    await open("main.lux");
    await code.pointAt("G::area");
    await press("F9");
    await code.stopAfter(() => press("F5"));
    await code.stopAfter(() => press("Control+Shift+F10"));
    await arrowIsOn(/CALL.*report/);
    await code.stopAfter(() => press("Control+F11"));
    await code.command("workbench.action.focusSecondEditorGroup");
    assert.equal((await code.stopAfter(() => press("Control+F11"))).place, "geo.lux:5:5");
    await arrowIsOn(/SWAP/);
    await shows(".view-line", /MODULE GEO/);

    await code.command("lux.showBytecode");
    await arrowIsOn(/SWAP/);
    await create("code/unrelated.lux", "1 .\n");
    await code.command("lux.showBytecode");
    await shows(".view-line", /unrelated\.lux, -O1/);
  });

  test("the Disassembly view writes a jump's target as it writes addresses", async () => {
    await create("code/jump.lux", "@pick 1 [ 2 . ] ? ;\npick\n");
    await code.stopAfter(() => code.command("lux.debug"));
    await code.command("lux.openDisassembly");
    await shows(".disassembly-view", /<main>: CALL (\d+) +; pick[^]*^\1 .*pick: PUSH 1/m);
    await shows(".disassembly-view", /JZ (\d+)[^]*^\1 /m);
  });

  test("Show Bytecode names its level, and switches it", async () => {
    await create("code/level.lux", "20 22 + .\n");
    await code.command("lux.showBytecode");
    await shows(".view-line", /level\.lux, -O1: optimised/);
    await shows(".view-line", /PUSH 42/);
    await code.page.locator(".codelens-decoration a", { hasText: "unoptimised" }).click();
    await shows(".view-line", /level\.lux, -O0: unoptimised/);
    await shows(".view-line", /PUSH 22/);
    await code.command("lux.switchOptimisation");
  });

  test("an image is debugged and listed from F5, its tab and the Explorer, with no launch.json", async () => {
    const image = path.join(code.folder, "alone.bin");
    execFileSync(path.join(process.env.LUX_BIN_DIR, "luxc"), ["-O0", "-o", image, "-"], { input: "808 1 + ." });
    const stop = async () => {
      await press("Shift+F5");
      await debuggingEnds();
      await isInFront("alone.bin");
    };
    // VS Code shows no values at the first stop in an editor that it has only just made. A buffer uses the same one.
    await code.command("workbench.action.files.newUntitledFile");
    await code.page.locator(".editor-instance .view-lines:visible").click({ position: { x: 5, y: 100 } });
    await code.command("workbench.view.explorer");
    const row = code.page.locator(".explorer-folders-view .monaco-list-row", { hasText: "alone.bin" });
    await row.dblclick();
    await isInFront("alone.bin");
    await code.stopAfter(() => press("F5"));
    await shows(".view-line", /PUSH 808.*stack: empty/);
    assert.deepEqual((await code.stopAfter(() => press("Control+F10"))).stack, [808]);
    await stop();
    await code.page.getByRole("button", { name: "Show Bytecode" }).click();
    await shows(".view-line", /PUSH 808/);
    await code.command("workbench.view.explorer");
    await code.stopAfter(() => chooseFromMenu(row, "Debug File"));
  });
}
