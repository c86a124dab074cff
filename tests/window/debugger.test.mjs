// The debug adapter's window, as the user of an editor without a screen of its own meets it.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { debugDrawing } from "../dap/screen.mjs";
import { lines, scenario } from "../dap/session.mjs";
import { decodePng, DesktopWindow, findColour, waitFor, windowsOf, xdotool } from "./desktop.mjs";
import { flyRight, LANDER, PORTHOLE, PORTHOLE_START_X } from "./lander.mjs";

const screenOf = async (s, args) => decodePng(Buffer.from((await s.ask("lux/screen", args)).png, "base64"));
const frameOf = (s) => s.events("lux/position").at(-1).frame;
const loadsSdl = (s) => fs.readFileSync(`/proc/${s.child.pid}/maps`, "utf8").includes("libSDL2");

async function launchLander(s, options) {
  await s.initializeRequest({ adapterID: "lux" });
  await s.launchRequest({ program: LANDER, cwd: path.dirname(LANDER), ...options });
  await s.configurationDoneRequest();
}

/** The locals of the innermost call of a word, as numbers. */
async function localsOf(s, word) {
  s.level = (await s.calls()).findIndex((name) => name.startsWith(word));
  assert.ok(s.level >= 0, `${word} is not in ${await s.calls()}`);
  const values = await s.values("Locals");
  s.level = 0;
  return Object.fromEntries(Object.entries(values).map(([name, value]) => [name, parseInt(value)]));
}

scenario("play Lander, pause, go back in frames, click a pixel, and find its word and locals", async (s) => {
  await launchLander(s, { screen: "window" });
  const window = await DesktopWindow.of(s.child, /^Lander/);
  await flyRight(window);
  assert.equal((await s.move("pause")).reason, "pause");
  await window.shows(await screenOf(s), 2);
  const paused = frameOf(s);
  await s.move("lux/gotoFrame", { frame: paused }); // a pause may come in the middle of it
  const present = await screenOf(s);

  // One frame back with the window's own key, and then as an editor's command does it, to where the ship first moved.
  xdotool("key", "Left");
  await s.rest();
  assert.equal(frameOf(s), paused - 1);
  let past = 0;
  let picture, x, y;
  do {
    await s.move("lux/gotoFrame", { frame: (past += 5) });
    picture = await screenOf(s);
    [x, y] = findColour(picture, PORTHOLE);
  } while (x === PORTHOLE_START_X);
  assert.ok(past < paused - 1);
  await window.shows(picture, 2);

  window.point(2 * x + 1, 2 * y + 1, "click", 1);
  assert.equal((await s.rest()).reason, "goto");
  assert.equal(frameOf(s), past);
  assert.equal(await s.word(), "STOREI");
  assert.deepEqual((await s.calls()).slice(0, 2), ["SCREEN::put", "SCREEN::fill"]);
  assert.deepEqual(await localsOf(s, "SCREEN::fill"), { x, y, width: 2, height: 2, colour: PORTHOLE });
  const sprite = await localsOf(s, "SPRITE::draw");
  assert.deepEqual([sprite.letter, sprite.x - sprite.left, sprite.y - sprite.top], ["B".charCodeAt(0), 10, 4]);

  // Going on replays the flight, and the window has kept answering all the while.
  await s.move("lux/gotoFrame", { frame: paused });
  xdotool("windowmove", window.id, 0, 0, "windowsize", window.id, 1440, 1080);
  await window.shows(present, 3);
  window.close();
  await s.event("terminated");
  await waitFor("the window to go", () => windowsOf(s.child).length === 0);
});

scenario("a step over a drawing word shows in the frame being drawn, and a restart starts afresh", async (s) => {
  const source = lines(
    "open-screen",
    "0 0 100 100 0x0000FF fill present YIELD",
    "10 10 5 5 0xFF0000 fill",
    "flush",
    "present",
  );
  await debugDrawing(s, source, { breakpoints: [4] });
  const window = await DesktopWindow.of(s.child);
  const scale = window.picture().width / 100;
  const presented = await screenOf(s);
  await window.shows(presented, scale);
  await s.ask("lux/screenView", { drawing: true });
  await s.move("next");
  const drawn = await screenOf(s, { drawing: true });
  assert.deepEqual([drawn.colour(12, 12), presented.colour(12, 12)], [0xff0000, 0x0000ff]);
  await window.shows(drawn, scale);
  window.point(12 * scale, 12 * scale, "click", 1);
  await s.rest();
  assert.equal((await localsOf(s, "fill")).ink, 0xff0000);

  await s.move("restart");
  await (await DesktopWindow.of(s.child)).shows(presented, scale);
  await s.breakAt([]);
  assert.equal(await s.move("continue"), undefined);
  await waitFor("the window to go", () => windowsOf(s.child).length === 0);
});

scenario("keys that are pressed in the window of a stopped game move by frames, and never reach it", async (s) => {
  await launchLander(s, { screen: "window", stopOnEntry: true });
  await s.rest();
  await s.move("lux/gotoFrame", { frame: 40 });
  await DesktopWindow.of(s.child, /^Lander/);
  for (const keys of [["space", "Left"], ["Left"], ["Left"], ["Right"]]) {
    xdotool("key", ...keys);
    await s.rest();
  }
  assert.deepEqual(await s.ask("lux/timeline"), { frame: 38, firstFrame: 1, lastFrame: 40, inputFrames: [] });
});

scenario("closing the window ends a game that is running", async (s) => {
  await launchLander(s, { screen: "window", noDebug: true });
  (await DesktopWindow.of(s.child)).close();
  await s.event("terminated");
});

scenario("SDL is not loaded for a console program, nor with an events file", async (s, start) => {
  await s.debug(lines("VERSION 399000", "YIELD 1 .", "2 ."), { breakpoints: [3], screen: "window" });
  assert.ok(!loadsSdl(s));
  const scripted = start();
  await launchLander(scripted, { events: "main.events", stopOnEntry: true });
  await scripted.rest();
  await scripted.move("lux/gotoFrame", { frame: 5 });
  assert.ok(!loadsSdl(scripted));
});
