// Graphical programs in the Screen panel: playing them, going back, and what becomes of the panel.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { describe, test } from "node:test";
import { ScreenPanel } from "./screen-panel.mjs";
import { code, create, debuggingEnds, isAbsent, isInFront, press, shows, useWindow } from "./window.mjs";
import { eventually } from "./workbench.mjs";

const screen = new ScreenPanel(code);

const ECHO_TAB = "Screen: <img src=x><b>Echo</b>";
const [BACKGROUND, SQUARE] = [0x203040, 0xffcc00];

/** Copies the example game, its library and samples/echo.lux into the workspace, and opens one of the files. */
async function openGame(file) {
  const games = path.join(code.folder, "games");
  for (const folder of ["lander", "lib"]) {
    fs.cpSync(path.join(import.meta.dirname, "../../../examples", folder), path.join(games, folder), {
      recursive: true,
      force: false,
    });
  }
  fs.cpSync(path.join(import.meta.dirname, "samples/echo.lux"), path.join(games, "echo.lux"), { force: false });
  await code.inside(({ adapterMessages }) => (adapterMessages.length = 0));
  await code.open(`games/${file}`);
}

const ask = (request) =>
  code.inside(({ vscode }, request) => vscode.debug.activeDebugSession.customRequest(request), request);

/** The labels of the tabs that can be seen, from left to right. */
const showsTabs = (...labels) =>
  eventually(async () =>
    assert.deepEqual(
      await code.inside(({ vscode }) => vscode.window.tabGroups.all.map(({ activeTab }) => activeTab?.label)),
      labels,
    ),
  );

/** Waits until the program has printed just these lines since the last call. */
async function prints(...lines) {
  const printed = ({ adapterMessages }) =>
    adapterMessages.flatMap(({ body }) => (body?.category === "stdout" ? body.output : [])).join("");
  await eventually(async () => assert.deepEqual((await code.inside(printed)).trim().split(/\s*\n/), lines));
  await code.inside(({ adapterMessages }) => (adapterMessages.length = 0));
}

/** The Debug Console opens at about the time of the panel and moves the picture, so this finds the pixel anew. */
async function clickPixel(x, y, options) {
  const { width } = await screen.canvas.boundingBox();
  const scale = width / (await screen.canvas.evaluate((canvas) => canvas.width));
  await screen.canvas.click({ position: { x: (x + 0.5) * scale, y: (y + 0.5) * scale }, ...options });
}

async function startEcho(start = () => press("F5")) {
  await start();
  await screen.takesKeys();
  await screen.hasInk(0, 0, BACKGROUND);
}

/** Holds a key down, and gives the frame in which the program got it. */
async function holdKey(key) {
  const lastInput = async () => (await ask("lux/timeline")).inputFrames.at(-1)?.[1];
  const before = await lastInput();
  await code.page.keyboard.down(key);
  return eventually(async () => {
    const frame = await lastInput();
    assert.notEqual(frame, before);
    return frame;
  });
}

/** VS Code hears only of the last stop of a series, and only after a moment. */
const stopsAtFrame = (frame) =>
  eventually(async () => {
    const lastFrame = ({ adapterMessages }) =>
      adapterMessages.findLast(({ event }) => event === "lux/position")?.body.frame;
    assert.equal(await code.inside(lastFrame), frame);
    assert.equal((await screen.position()).frame, frame);
  });

/** A pixel of the timeline may span several frames, so the arrow keys go the rest of the way. */
async function dragTimelineTo(target) {
  const { mouse } = code.page;
  const { frame: start, lastFrame } = await screen.position();
  await mouse.move(...(await screen.placeOfFrame(start)));
  await mouse.down();
  await mouse.move(...(await screen.placeOfFrame(target)), { steps: 5 });
  const reached = await eventually(async () => {
    const frame = Number(await screen.page.getByRole("slider").inputValue());
    assert.ok(Math.abs(frame - target) <= 1 + lastFrame / 200, `the drag ended at frame ${frame}, not near ${target}`);
    return frame;
  });
  await mouse.up();
  await stopsAtFrame(reached);
  await press("ArrowLeft");
  await stopsAtFrame(reached - 1);
  for (let frame = reached - 1; frame !== target; frame += Math.sign(target - frame)) {
    await press(frame < target ? "ArrowRight" : "ArrowLeft");
  }
  await stopsAtFrame(target);
}

describe("the Screen panel", () => {
  useWindow();

  test("play the lander, pause, drag the timeline back, and click a pixel to find its word and locals", async () => {
    await openGame("lander/main.lux");
    await press("F5");
    await screen.takesKeys();
    await showsTabs("main.lux", "Screen: Lander");

    // The engine is held before the flight starts, so the flight is the same however late each key comes.
    await holdKey("ArrowUp");
    const takeOff = await holdKey("Space");
    await screen.passes(takeOff + 40);
    await code.page.keyboard.up("Space");
    await code.page.keyboard.up("ArrowUp");
    await code.stopAfter(() => press("F6"));
    await screen.says(/Click a pixel/);
    await screen.page.locator(".screen-mark").first().waitFor();

    // After 20 frames of thrust, the ship has risen from y = 56 to 51, and the tip of its flame is 28 below that.
    await dragTimelineTo(takeOff + 20);
    await screen.hasInk(72, 79, 0xf2613f);
    const origin = await code.stopAfter(() => clickPixel(72, 79));
    assert.match(origin.place, /^screen\.lux:18:/);
    assert.equal((await ask("lux/timeline")).frame, takeOff + 20);
    await showsTabs("screen.lux", "Screen: Lander");

    const calls = ".debug-call-stack .monaco-list-row";
    await shows(calls, /SCREEN::put[^]*SCREEN::fill[^]*SPRITE::draw[^]*SHIP::draw-flying/);
    await code.page.locator(calls, { hasText: "SCREEN::fill" }).click();
    const locals = /x =\s*72 [^]*y =\s*79 [^]*width =\s*2 [^]*height =\s*2 [^]*colour =\s*\d+ \(0xF2613F/;
    await shows(".debug-variables .monaco-list-row", locals);
    await showsTabs("screen.lux", "Screen: Lander");
  });

  test("keys and the mouse arrive as the host defines them, and none sticks when the focus leaves", async () => {
    const { keyboard, mouse } = code.page;
    await openGame("echo.lux");
    await startEcho();
    await showsTabs("echo.lux", ECHO_TAB);
    await screen.says(/^<img src=x><b>Echo<\/b>/);
    const policy = await screen.page.locator("meta[http-equiv]").getAttribute("content");
    assert.match(policy, /^default-src 'none';/);
    assert.doesNotMatch(policy, /unsafe|http|\*/);

    // Ctrl+B would open VS Code's side bar.
    for (const key of ["a", "Tab", "Delete", "Control+b", "F7"]) {
      await press(key);
    }
    await prints("down 97 0", "up 97 0", "down 9 0", "up 9 0", "down 8 0", "up 8 0", "down 98 2", "up 98 0");
    await isAbsent(".sidebar .composite.title");
    // The key goes up with the code that it went down with, although Shift is released first.
    await keyboard.down("Shift");
    await keyboard.down("Digit1");
    await keyboard.up("Shift");
    await keyboard.up("Digit1");
    await prints("down 255 1", "down 33 1", "down 255 0", "up 33 0");

    await screen.canvas.evaluate(() => {
      const { prototype } = globalThis.OscillatorNode;
      const { start } = prototype;
      prototype.start = function (...args) {
        globalThis.lastTone = this.frequency.value;
        start.apply(this, args);
      };
    });
    await clickPixel(30, 40);
    await clickPixel(159, 119, { button: "right" });
    await prints("press 1 30 40", "release 1 30 40", "press 3 159 119", "release 3 159 119");
    await screen.hasInk(39, 49, SQUARE);
    await eventually(async () => assert.equal(await screen.canvas.evaluate(() => globalThis.lastTone), 440));
    const { width } = await screen.canvas.boundingBox();
    assert.ok(width > 160 && width % 160 === 0, `the picture is ${width} wide`);

    await keyboard.down("ArrowLeft");
    await mouse.down();
    await prints("down 19 0", "press 1 159 119");
    await code.command("workbench.action.focusFirstEditorGroup");
    await prints("up 19 0", "release 1 159 119");
    await screen.says(/Click the picture to play/);
    await keyboard.up("ArrowLeft");
    await mouse.up();
  });

  test("a stop leaves the focus in the panel, where steps show what is drawn, and the past replays", async () => {
    await openGame("echo.lux");
    const source = await code.text();
    await code.pointAt("x y 10");
    await press("F9");
    await startEcho();
    assert.equal((await code.stopAfter(() => clickPixel(30, 40))).place, "echo.lux:29:5");
    await shows(".debug-variables .monaco-list-row", /x =\s*30/);
    await press("q");
    assert.equal((await code.stopAfter(() => press("Alt+F10"))).place, "echo.lux:30:5");
    await showsTabs("echo.lux", ECHO_TAB);
    assert.equal(await code.inside(({ vscode }) => vscode.window.visibleTextEditors[0].document.getText()), source);

    await screen.hasInk(30, 40, BACKGROUND);
    await screen.button("Drawing").click();
    await screen.hasInk(30, 40, SQUARE);
    await screen.button("Presented").click();
    await screen.hasInk(30, 40, BACKGROUND);

    const { frame } = await screen.position();
    await code.stopAfter(() => screen.button("Next Frame").click());
    await screen.hasInk(30, 40, SQUARE);
    await code.stopAfter(() => press("Alt+,"));
    await code.stopAfter(() => screen.button("Previous Frame").click());
    await screen.says(new RegExp(`Frame ${(frame - 1).toLocaleString("en")} of`));
    await screen.hasInk(30, 40, BACKGROUND);

    await code.command("workbench.debug.viewlet.action.removeAllBreakpoints");
    await code.command("workbench.action.focusFirstEditorGroup");
    await press("F5");
    await screen.hasInk(30, 40, SQUARE);
    await screen.takesKeys();
  });

  test("the panel outlasts being hidden and closed, a restart, and the end of its program", async () => {
    await openGame("echo.lux");
    await startEcho();
    await clickPixel(30, 40);
    await screen.hasInk(30, 40, SQUARE);

    await code.inside(({ vscode, uri }) => vscode.window.showTextDocument(uri("main.lux"), { viewColumn: 2 }));
    await showsTabs("echo.lux", "main.lux");
    await code.command("workbench.action.closeActiveEditor");
    await screen.hasInk(30, 40, SQUARE);
    await code.command("workbench.action.closeActiveEditor");
    await showsTabs("echo.lux");
    await code.command("lux.showScreen");
    await screen.takesKeys();
    await screen.hasInk(30, 40, SQUARE);

    await press("Control+Shift+F5");
    await screen.hasInk(30, 40, BACKGROUND);
    await clickPixel(60, 70);
    await code.page.keyboard.down("Escape");
    await debuggingEnds();
    await code.page.keyboard.up("Escape");
    await screen.says(/The run has ended/);
    await screen.hasInk(60, 70, SQUARE);

    await startEcho();
    await screen.hasInk(60, 70, BACKGROUND);
    await showsTabs("echo.lux", ECHO_TAB);
  });

  test("Run and Ctrl+F5 can be played, each in a panel of its own, and a console program gets none", async () => {
    await code.open("current/app.lux");
    await press("F5");
    await shows(".repl", /8888/);
    await debuggingEnds();
    await showsTabs("app.lux");

    await openGame("echo.lux");
    await startEcho(() => press("Control+F5"));
    assert.ok(await screen.page.getByRole("slider").isHidden());
    await press("a");
    await prints("down 97 0", "up 97 0");

    await code.inside(({ command, uri }) => command("lux.run", uri("current/apps/keys.lux")));
    await new ScreenPanel(code, 1).takesKeys();
    await showsTabs("echo.lux", ECHO_TAB, "Screen: keys.lux");
    await press("b");
    await prints("98", "98");
  });

  test("F5 on an events file plays it in its program, or says that there is none", async () => {
    await create("runs/alone.events", "1 key down 32\n");
    await press("F5");
    await shows(".notification-list-item", /there is no alone\.lux beside it/);
    await isInFront("alone.events");

    await code.inside(({ adapterMessages }) => (adapterMessages.length = 0));
    await code.open("current/apps/keys.events");
    await press("F5");
    await screen.says(/An events file gives the keys/);
    await prints("77", "88");
  });
});
