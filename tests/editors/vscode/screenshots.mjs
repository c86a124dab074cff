// Makes the pictures in docs/images from the examples, in a real VS Code, and the extension's icon from its drawing.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Recording } from "./animation.mjs";
import { ScreenPanel } from "./screen-panel.mjs";
import { eventually, Workbench } from "./workbench.mjs";

const checkout = path.join(import.meta.dirname, "../../..");
const WIDE = { width: 1120, height: 620 };
const LOOK = {
  "workbench.colorTheme": "Default Dark Modern",
  "editor.fontFamily": "DejaVu Sans Mono",
  "editor.fontSize": 15,
  "editor.hover.above": false,
  "editor.selectionHighlight": false,
  "editor.lightbulb.enabled": "off",
  "editor.occurrencesHighlight": "off",
  "breadcrumbs.enabled": false,
  "lux.codeLens.references": false,
  "workbench.activityBar.location": "hidden",
  "workbench.layoutControl.enabled": false,
  "editor.stickyScroll.enabled": false,
  "window.commandCenter": false,
  "window.title": "${activeEditorShort} - ${rootName}",
  "debug.toolBarLocation": "docked",
};
const code = new Workbench();

const visible = (selector, hasText) => code.page.locator(`${selector}:visible`, { hasText }).first().waitFor();
const save = (name) => code.page.screenshot({ path: path.join(checkout, "docs/images", name), animations: "disabled" });
const scrollTo = (text) =>
  code.inside(({ command, at }, text) => command("revealLine", { lineNumber: at(text).line, at: "top" }), text);

async function icon() {
  const images = path.join(checkout, "editors/vscode/images");
  const page = await code.page
    .context()
    .browser()
    .newPage({ viewport: { width: 256, height: 256 } });
  await page.setContent(`<body style="margin: 0">${fs.readFileSync(path.join(images, "icon.svg"), "utf8")}`);
  await page.screenshot({ path: path.join(images, "icon.png"), omitBackground: true });
  await page.close();
}

async function hover() {
  await code.page.setViewportSize({ width: 900, height: 510 });
  await code.command("workbench.action.closeSidebar");
  await code.open("mandelbrot/complex.lux");
  await code.replace("dup imaginary -", "dup imaginery -");
  await eventually(async () => assert.equal((await code.problems()).length, 1));
  await code.command("editor.action.marker.next");
  await code.pointAt("swap make");
  await scrollTo("( The real part");
  await visible(".view-line", /→/);
  await code.command("editor.action.showHover");
  await visible(".monaco-hover", /COMPLEX::make/);
  await save("hover.png");
}

async function debuggerView() {
  await code.page.setViewportSize(WIDE);
  await code.open("hanoi.lux");
  await code.command("workbench.view.debug");
  await code.command("workbench.action.focusActiveEditorGroup");
  await code.pointAt("STACK::dup2");
  await code.command("editor.debug.action.toggleBreakpoint");
  await code.stopAfter(() => code.command("lux.debug"));
  for (const action of ["continue", "continue", "continue", "stepOver"]) {
    await code.stopAfter(() => code.command(`workbench.action.debug.${action}`));
  }
  await code.page.locator(".pane-header", { hasText: "Watch" }).click();
  await code.page.locator(".pane-header", { hasText: "Breakpoints" }).click();
  await code.page.mouse.move(900, 5);
  await code.command("workbench.action.focusActiveEditorGroup");
  await scrollTo("@move-disc");
  await visible(".view-line", /stack:/);
  await visible(".debug-call-stack .monaco-list-row", "<main>");
  await save("debugger.png");
}

async function bytecode() {
  await code.page.setViewportSize({ width: 1280, height: 520 });
  await code.page.mouse.move(0, 0);
  await code.open("hanoi.lux");
  await code.pointAt("STACK::dup2");
  await code.command("editor.debug.action.toggleBreakpoint");
  await code.stopAfter(() => code.command("lux.stepBytecode"));
  await visible(".view-line", /CALL/);
  for (const action of ["continue", "stepOver", "stepOver", "stepBack"]) {
    await code.stopAfter(() => code.command(`workbench.action.debug.${action}`));
  }
  await code.command("workbench.action.closeSidebar");
  await code.command("workbench.action.closePanel");
  await scrollTo("@move-disc");
  await visible(".view-line", /stack:/);
  await save("bytecode.png");
}

/** Plays the lander, drags the timeline back, and clicks the ship's flame. The pauses are for the viewer's eye. */
async function screenAnimation() {
  const { keyboard, mouse } = code.page;
  const screen = new ScreenPanel(code);
  const recording = new Recording();
  await code.open("lander/main.lux");
  await scrollTo("@draw ( -- )");
  await keyboard.press("F5");
  await screen.takesKeys();
  await code.command("workbench.view.debug");
  for (const pane of ["Watch", "Breakpoints"]) {
    await code.page.locator(".pane-header", { hasText: pane }).click();
  }
  await code.command("vscode.setEditorLayout", { orientation: 0, groups: [{ size: 0.47 }, { size: 0.53 }] });
  await keyboard.press("Control+Shift+F5");
  await screen.takesKeys();

  const timeline = () => code.inside(({ vscode }) => vscode.debug.activeDebugSession.customRequest("lux/timeline"));
  await recording.start(code.page, [720, 300]);
  await sleep(700);
  await keyboard.down("ArrowRight");
  await keyboard.press("Space", { delay: 1200 });
  await keyboard.up("ArrowRight");
  await keyboard.press("ArrowUp", { delay: 1000 });
  await sleep(500);
  await code.stopAfter(() => keyboard.press("F6"));

  const { frame, inputFrames } = await timeline();
  const [engineOff] = inputFrames.at(-1);
  await recording.glide(await screen.placeOfFrame(frame));
  await mouse.down();
  await recording.glide(await screen.placeOfFrame(Math.max(1, engineOff - 130)), 1000);
  await recording.glide(await screen.placeOfFrame(engineOff - 20), 800);
  await mouse.up();
  const flame = await eventually(async () => {
    const earlier = await screen.canvas.evaluate(tipOfFlame);
    assert.ok(Math.abs((await timeline()).frame - (engineOff - 20)) <= 2);
    await sleep(300);
    assert.deepEqual(await screen.canvas.evaluate(tipOfFlame), earlier, "the picture is still catching up");
    return earlier;
  });

  await recording.glide(await screen.placeOfPixel(...flame));
  await sleep(700);
  await code.stopAfter(() => mouse.down().then(() => mouse.up()));
  const call = code.page.locator(".debug-call-stack .monaco-list-row", { hasText: "SPRITE::draw" }).first();
  const { x, y, height } = await eventually(async () => (await call.boundingBox()) ?? assert.fail("no call stack"));
  await sleep(700);
  await recording.glide([x + 120, y + height / 2]);
  await call.click();
  await visible(".debug-variables .monaco-list-row", "letter");
  await recording.glide([x + 200, y + height / 2], 100);
  fs.writeFileSync(path.join(checkout, "docs/images/screen.png"), await recording.finish());
}

/** Runs in the panel. The flame's red is the lowest of its kind in the picture. */
function tipOfFlame(canvas) {
  const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  const offset = data.findLastIndex((red, at) => red === 0xf2 && data[at + 1] === 0x61 && data[at + 2] === 0x3f);
  return [((offset / 4) % canvas.width) - 1, Math.floor(offset / 4 / canvas.width) - 1];
}

/** Does `action` in a window of its own. */
async function inWindow(pageOptions, settings, action) {
  try {
    await code.start({ project: path.join(checkout, "examples"), name: "examples", pageOptions, settings });
    await action();
  } finally {
    await code.photograph("screenshots");
    await code.stop();
  }
}

const isWanted = (name) => new RegExp(process.env.LUX_TEST_PATTERN).test(name);

fs.mkdirSync(path.join(checkout, "docs/images"), { recursive: true });
if (isWanted("stills")) {
  // The side bar takes a quarter of the first width, and must hold the whole debug toolbar.
  await inWindow({ viewport: { ...WIDE, width: 1200 }, deviceScaleFactor: 1.5 }, LOOK, async () => {
    await icon();
    await hover();
    await code.reset();
    await debuggerView();
    await code.reset();
    await bytecode();
  });
}
if (isWanted("animation")) {
  const compact = {
    "editor.fontSize": 13,
    "editor.folding": false,
    "editor.lineNumbers": "off",
    "editor.wordWrap": "on",
    "lux.inlayHints.stack": false,
    "debug.inlineValues": "off",
    "debug.internalConsoleOptions": "neverOpen",
    "debug.toolBarLocation": "hidden",
    "workbench.statusBar.visible": false,
  };
  await inWindow({ viewport: { width: 1280, height: 570 } }, { ...LOOK, ...compact }, screenAnimation);
}
