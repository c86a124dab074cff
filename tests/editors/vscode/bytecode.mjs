// Bytecode beside the source, and images.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import {
  chooseFromMenu,
  clickOn,
  code,
  create,
  debuggingEnds,
  hasFocus,
  isAbsent,
  isInFront,
  open,
  placeOf,
  press,
  revealInExplorer,
  save,
  shows,
} from "./window.mjs";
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
  await clickOn(text);
  await press("F9");
}

/** VS Code first tries a text editor. The file's own keys work once the notice that replaces it has the focus. */
async function openBinary(file) {
  await code.inside(({ command, uri }, file) => command("vscode.open", uri(file), { preview: false }), file);
  await isInFront(file);
  await code.page.getByText("The file is not displayed").click();
  await hasFocus(".editor-group-container.active");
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
    await debuggingEnds();
    await shows(".view-line", /This run has ended/);
    await pressF9On("PUSH 555");
    await shows(".notification-list-item", /listing is not running/);
    await hasBreakpoints();
    assert.equal((await code.stopAfter(() => code.command("lux.debug"))).place, "toggle.lux:3:1");
  });

  test("each F9 in the running code counts, however soon it follows the last", async () => {
    await create("code/quick.lux", "21 555 + 666 + .\n");
    await code.stopAfter(() => code.command("lux.stepBytecode"));
    await arrowIsOn(/PUSH 21/);
    await code.command("workbench.debug.action.focusBreakpointsView");
    // The events are made in one go, so that no answer from the extension can come between them.
    const pressF9AtOnce = (times) =>
      code.page.evaluate((times) => {
        const { document, KeyboardEvent } = globalThis;
        for (let i = 0; i < times; i++) {
          document.activeElement.dispatchEvent(
            new KeyboardEvent("keydown", { code: "F9", keyCode: 120, bubbles: true }),
          );
        }
      }, times);
    await clickOn("PUSH 555");
    await pressF9AtOnce(2);
    await clickOn("PUSH 666");
    await pressF9AtOnce(3);
    await hasBreakpoints("1:10");
  });

  test("a click in the margin of the running code sets its word's breakpoint", async () => {
    await create("code/margin.lux", "21 555 + .\n");
    await code.stopAfter(() => code.command("lux.stepBytecode"));
    await arrowIsOn(/PUSH 21/);
    await code.command("workbench.debug.action.focusBreakpointsView");
    await clickOn("PUSH 555");
    const margin = await code.page.locator(".editor-group-container.active .glyph-margin").boundingBox();
    await code.page.mouse.click(margin.x + margin.width / 2, (await placeOf("PUSH 555"))[1]);
    await hasBreakpoints("1:4");
  });

  test("Run to Cursor in the running code stops at that instruction, once, and still works in the source", async () => {
    await create("code/cursor.lux", '@say "AB" ;\nsay say\n555 .\n');
    await code.stopAfter(() => code.command("lux.stepBytecode"));
    await arrowIsOn(/CALL/);
    const runToCursor = () =>
      code.stopAfter(async () => {
        await press("F1");
        await code.page.locator(".quick-input-box input").fill(">Debug: Run to Cursor");
        await shows(".quick-input-list .focused", /Run to Cursor/);
        await press("Enter");
      });
    // The second letter's instruction is in the middle of its word, where no breakpoint in the source can stop.
    await clickOn("PUSH 66");
    assert.equal((await runToCursor()).place, "cursor.lux:1:6");
    await arrowIsOn(/PUSH 66/);
    await hasBreakpoints();

    await code.command("workbench.action.focusFirstEditorGroup");
    await code.pointAt("555");
    assert.equal((await runToCursor()).place, "cursor.lux:3:1");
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

    await clickOn("555");
    await isOutlined("PUSH 555");
    await clickOn("PUSH 21");
    await press("ArrowDown");
    await isOutlined("1 double");
    await press("F9");
    const isBound = ({ adapterMessages }) =>
      adapterMessages.some(({ body }) => body?.breakpoints?.some(({ verified }) => verified));
    await eventually(async () => assert.ok(await code.inside(isBound)));
    assert.deepEqual(await code.stopAfter(() => press("F5")), call);

    await code.command("workbench.action.focusFirstEditorGroup");
    await code.replace("21", "\n34");
    await save();
    await code.stopAfter(() => press("F10"));
    await arrowIsOn(/PUSH 555/);
    await clickOn("555");
    await isOutlined("PUSH 555");
    await code.stopAfter(() => press("Control+Shift+F5"));
    await arrowIsOn(/PUSH 34/);

    await press("Shift+F5");
    await debuggingEnds();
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

  test("the running code leaves no locked group behind when it is the last tab to close", async () => {
    await create("code/last.lux", "21 555 + .\n");
    await code.stopAfter(() => code.command("lux.stepBytecode"));
    await arrowIsOn(/PUSH 21/);
    await press("Shift+F5");
    await debuggingEnds();
    await code.page.locator(".editor-group-container:not(.locked) .tab").click({ button: "middle" });
    await isAbsent(".editor-group-container:not(.locked)");
    await code.page.locator(".editor-group-container.locked .tab").click({ button: "middle" });
    await isAbsent(".editor-group-container.locked");
  });

  test("Show Bytecode names its level, and switches it", async () => {
    await create("code/level.lux", "20 22 + .\n");
    await code.command("lux.showBytecode");
    await shows(".view-line", /level\.lux, -O1: optimised/);
    await shows(".view-line", /PUSH 42/);
    assert.equal(await code.page.locator(".view-line", { hasText: "-O1" }).count(), 1);
    await code.page.locator(".codelens-decoration a", { hasText: "unoptimised" }).click();
    await shows(".view-line", /level\.lux, -O0: unoptimised/);
    await shows(".view-line", /PUSH 22/);
    await code.command("lux.switchOptimisation");
    await shows(".view-line", /level\.lux, -O1: optimised/);
  });

  test("an image is debugged and listed from F5, its tab and the Explorer, with no launch.json", async () => {
    const image = path.join(code.folder, "alone.bin");
    execFileSync(path.join(process.env.LUX_BIN_DIR, "luxc"), ["-O0", "-o", image, "-"], { input: "808 1 + ." });
    const stop = async () => {
      await press("Shift+F5");
      await debuggingEnds();
      await isInFront("alone.bin");
    };
    // A new group has made no text editor yet, as in a window that has only just opened.
    await code.command("workbench.action.newGroupRight");
    await openBinary("alone.bin");
    await code.stopAfter(() => press("F5"));
    await shows(".view-line", /PUSH 808.*stack: empty/);
    assert.deepEqual((await code.stopAfter(() => press("Control+F10"))).stack, [808]);
    await stop();
    await code.page.getByRole("button", { name: "Show Bytecode" }).click();
    await shows(".view-line", /PUSH 808/);
    const row = await revealInExplorer("alone.bin");
    await code.stopAfter(() => chooseFromMenu(row, "Debug File", code.page.locator(".debug-toolbar")));
  });

  test("F5 on a .bin that is no image is left to VS Code", async () => {
    fs.writeFileSync(path.join(code.folder, "a-firmware.bin"), Buffer.from([0, 0, 0, 0, 1, 0xfe, 0xed, 0xfa, 0xce, 0]));
    await openBinary("a-firmware.bin");
    await press("F5");
    await code.page.getByPlaceholder("Select debugger").waitFor();
    await isAbsent(".debug-toolbar");
  });
}
