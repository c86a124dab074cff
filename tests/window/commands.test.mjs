// The window of `nux` and `luxc --run`, and what --record keeps of a run in it.

import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { afterEach, beforeEach, test } from "node:test";
import { binary, lines, SYSTEM } from "../dap/session.mjs";
import { decodePng, DesktopWindow, waitFor, xdotool } from "./desktop.mjs";
import { flyRight, LANDER } from "./lander.mjs";

const LIBRARY = lines(
  "VERSION 399000",
  "@WIN_W 400 ; @WIN_H 300 ;",
  SYSTEM,
  "RESERVE bytes 16 ;",
  '@open-screen "/dev/draw" 0 open DROP ;',
  "@title 0 0 22 syscall DROP ;",
  "@tone 0 0 15 syscall DROP ;",
  "@byte { n } bytes n 4 / 4 * + LOADI 24 n 4 MOD 8 * - SHR 255 AND ;",
  "@pair { n } n 1 + byte 8 SHL n byte OR ;",
  "@show . 32 EMIT ;",
  "@read { path length } path 0 open { file } file bytes length poll file 0 0 11 syscall DROP ;",
  // Prints each event on a line: its kind, its button, and then the code and modifiers, or x and y.
  "@echo { path } [ path 8 read ] [ 0 byte show 1 byte show 2 pair show 4 pair . 10 EMIT ] |: ;",
  '@echo-input "/dev/kbd" echo "/dev/mouse" echo ;',
  '@echo-time "/dev/time" 16 read DROP 0 [ DUP pair show 2 + ] 8 #: DROP 10 EMIT ;',
  '@dot { ink } 0 0 ink 6 syscall DROP 7 bytes STOREI "/dev/draw" 0 open { file } file bytes 4 write DROP',
  "    file 0 0 11 syscall DROP ;",
);
const ECHO = "open-screen [ 1 ] [ echo-input YIELD ] |:";

let folder, children;
beforeEach(() => {
  folder = fs.mkdtempSync(path.join(os.tmpdir(), "lux-window-"));
  children = [];
  process.chdir(folder);
  xdotool("mousemove", 0, 0);
});
afterEach(() => {
  for (const child of children) child.kill("SIGKILL");
  fs.rmSync(folder, { recursive: true, force: true });
});

const read = (name) => fs.readFileSync(name, "utf8");

function run([name, ...words], variables = {}) {
  const env = { ...process.env, ...variables };
  return spawnSync(binary(name), words, { encoding: "utf8", env, timeout: 60_000, killSignal: "SIGKILL" });
}

/** Writes NAME.lux, and compiles it to NAME.bin. */
function build(code, name = "main") {
  fs.writeFileSync(`${name}.lux`, LIBRARY + code);
  assert.equal(run(["luxc", `${name}.lux`]).stderr, "");
}

/** Starts a command, and waits for its window. */
async function play([name, ...words], { title, variables } = {}) {
  const child = spawn(binary(name), words, { env: { ...process.env, ...variables } });
  children.push(child);
  const game = { child, stdout: "", stderr: "", ending: once(child, "close") };
  child.stdout.on("data", (text) => (game.stdout += text));
  child.stderr.on("data", (text) => (game.stderr += text));
  game.window = await DesktopWindow.of(child, title);
  game.close = async () => {
    game.window.close();
    assert.deepEqual([await game.ending, game.stderr], [[0, null], ""]);
  };
  /** Waits for these lines, which must be all that has come since the last call. */
  let taken = 0;
  game.prints = async (...expected) => {
    await waitFor(expected, () => game.stdout.slice(taken).split("\n").length > expected.length);
    assert.equal(game.stdout.slice(taken), lines(...expected));
    taken = game.stdout.length;
  };
  return game;
}

function assertEnds(outcome, status, stderr) {
  assert.match(outcome.stderr, stderr);
  assert.equal(outcome.status, status);
}

test("the window shows the picture at a whole scale, under the program's title", async () => {
  run(["luxc", "--run", LANDER, "--frames", "1", "--screenshot", "start.png"]);
  const start = decodePng(fs.readFileSync("start.png"));
  const game = await play(["luxc", "--run", LANDER], { title: /^Lander$/ });
  assert.equal(game.window.picture().width, 960);
  await game.window.shows(start, 2);
  xdotool("windowmove", game.window.id, 0, 0, "windowsize", game.window.id, 1501, 1100);
  await game.window.shows(start, 3);
  await game.close();
});

test("a recorded game of Lander replays to the same picture, without a window and in one", async () => {
  const game = await play(["luxc", "--run", LANDER, "--record", "run.events", "--screenshot", "live.png"]);
  await flyRight(game.window);
  await waitFor("the keys to go up", () => /up 20/.test(read("run.events")));
  await game.close();
  assert.match(read("run.events"), /^1 size 480 360$[^]*^\d+ key down 32$[^]*^\d+ end\n$/m);

  const live = fs.readFileSync("live.png");
  run(["luxc", "--run", LANDER, "--frames", "1", "--screenshot", "start.png"]);
  assert.notDeepEqual(fs.readFileSync("start.png"), live);
  run(["luxc", LANDER, "-o", "lander.bin"]); // with no source beside it, only the recording knows its size
  for (const command of [
    ["nux", "lander.bin"],
    ["luxc", "--run", LANDER, "--window"],
  ]) {
    assertEnds(run([...command, "--events", "run.events", "--screenshot", "again.png"]), 0, /^$/);
    assert.deepEqual(fs.readFileSync("again.png"), live);
    fs.rmSync("again.png");
  }
});

test("keys arrive with the codes and modifiers of the manual, and go up as they went down", async () => {
  build(ECHO);
  const game = await play(["nux", "main.bin"], { title: /^main\.bin$/ });
  const codes = { a: 97, space: 32, BackSpace: 8, Delete: 8, Tab: 9, Return: 13, Escape: 27, Up: 17, Down: 18 };
  Object.assign(codes, { Left: 19, Right: 20, Prior: 21, Next: 22, Home: 23, End: 24, KP_Add: 43, KP_Enter: 13 });
  xdotool("key", "--delay", 0, "F5", ...Object.keys(codes));
  await game.prints(...Object.values(codes).flatMap((code) => [`0 0 ${code} 0`, `1 0 ${code} 0`]));
  xdotool("key", "ctrl+c", "alt+x");
  await game.prints("0 0 99 2", "1 0 99 0", "0 0 120 4", "1 0 120 0");
  xdotool("keydown", "shift", "key", "b", "keydown", "1", "keyup", "shift", "keyup", "1");
  await game.prints("0 0 255 1", "0 0 66 1", "1 0 66 0", "0 0 33 1", "0 0 255 0", "1 0 33 0");
  xdotool("keydown", "z");
  await waitFor("a held key to repeat", () => game.stdout.endsWith("0 0 122 0\n0 0 122 0\n"));
  xdotool("keyup", "z");
  await game.close();
});

test("the mouse arrives in the picture's pixels, and a click beside the picture does not", async () => {
  build(ECHO);
  const game = await play(["nux", "main.bin"]);
  xdotool("windowsize", "--sync", game.window.id, 900, 600); // twice its size, with 50 pixels to either side
  game.window.point(71, 41);
  await game.prints("2 0 10 20");
  xdotool("click", 1, "click", 2, "click", 3, "click", 4);
  await game.prints(...[1, 2, 3].flatMap((button) => [`3 ${button} 10 20`, `4 ${button} 10 20`]));
  xdotool("keydown", "ctrl", "mousedown", 1, "keyup", "ctrl");
  await game.prints("3 3 10 20");
  game.window.point(890, 599, "mouseup", 1, "click", 1);
  await game.prints("2 0 399 299", "4 3 399 299");
  game.window.point(50, 0);
  await game.prints("2 0 0 0");
  await game.close();
});

test("a recording has the date and the clock, also where the run fell behind, and survives Ctrl-C", async () => {
  build("open-screen [ 1 ] [ echo-time YIELD ] |:");
  const started = Math.floor(Date.now() / 1000);
  const game = await play(["nux", "main.bin", "--record", "run.events"], { variables: { TZ: "XXX3:30" } });
  await waitFor("the live clock", () => /clock/.test(read("run.events")));
  game.child.kill("SIGSTOP");
  const stopped = Date.now();
  await waitFor("more time than a run catches up", () => Date.now() > stopped + 200);
  game.child.kill("SIGCONT");
  await waitFor("the clock to jump", () => /clock ([2-9]\d\d|\d{4})/.test(read("run.events")));
  game.child.kill("SIGINT");
  assert.deepEqual(await game.ending, [null, "SIGINT"]);

  const [low, high, , , minuteAndSecond, hour] = game.stdout.split(" ").map(Number);
  const seconds = high * 65536 + low;
  assert.ok(seconds >= started && seconds <= Date.now() / 1000);
  const local = new Date((seconds - 3.5 * 3600) * 1000);
  assert.deepEqual([hour, minuteAndSecond >> 8], [local.getUTCHours(), local.getUTCMinutes()]);
  const again = run(["nux", "main.bin", "--events", "run.events"]);
  assert.deepEqual([again.status, again.stderr, again.stdout], [0, "", game.stdout]);
});

test("a run that is stopped finishes its frame, so that its recording ends at the same place", async () => {
  build("open-screen [ 1 ] [ 1 . [ 0 0 0 17 syscall DROP ] 100000 #: 2 . YIELD ] |:");
  const game = await play(["nux", "main.bin", "--record", "run.events"]);
  game.child.kill("SIGINT");
  await game.ending;
  assert.match(game.stdout, /^(12)+$/);
  assert.equal(run(["nux", "main.bin", "--events", "run.events"]).stdout, game.stdout);
});

test("a recording leads to the same fault, and one of a run that was killed has all its input", async () => {
  build("open-screen [ 1 ] [ 0 0 0 9 syscall 120 = [ 1 0 0 0 9 syscall 0 AND / . ] ? YIELD ] |:");
  const game = await play(["luxc", "--run", "main.lux", "--record", "run.events"]);
  xdotool("key", "x");
  assert.deepEqual(await game.ending, [1, null]);
  assert.match(game.stderr, /division by zero/);
  assert.equal(run(["luxc", "--run", "main.lux", "--events", "run.events"]).stderr, game.stderr);

  build(ECHO);
  const killed = await play(["nux", "main.bin", "--record", "run.events"]);
  xdotool("key", "q");
  await killed.prints("0 0 113 0", "1 0 113 0");
  killed.child.kill("SIGKILL");
  assert.equal(run(["nux", "main.bin", "--events", "run.events", "--frames", "9999"]).stdout, killed.stdout);
});

test("a launched program gets a window of its own size, and the recording plays both", async () => {
  build('open-screen [ 0 0 0 9 syscall 0 = ] [ YIELD ] |: "/sys/launch" 0 open "next.bin" 8 write DROP');
  build("( @WIN_W 500 @WIN_H 100 ) open-screen [ 1 ] [ 0 0 0 7 syscall show echo-time YIELD ] |:", "next");
  const game = await play(["nux", "main.bin", "--allow-files", ".", "--record", "run.events"]);
  xdotool("key", "Return");
  game.window = await DesktopWindow.of(game.child, /^next\.bin$/);
  assert.equal(game.window.picture().width, 1000);
  await game.close();
  fs.rmSync("next.lux");
  assert.equal(run(["nux", "main.bin", "--allow-files", ".", "--events", "run.events"]).stdout, game.stdout);
});

test("a program that never yields is shown and can be closed, and its title stays text", async () => {
  build('"a\\n<b>é" title 0x123456 dot [ 1 ] [ ] |:');
  const game = await play(["nux", "main.bin"], { title: /^a␊<b>é$/ });
  await waitFor("the dot", () => game.window.picture().colour(0, 0) === 0x123456);
  await game.close();
});

test("a tone is a sine of its pitch for 0.12 s", async () => {
  build("open-screen YIELD 500 tone [ 1 ] [ YIELD ] |:");
  const variables = { SDL_AUDIODRIVER: "disk", SDL_DISKAUDIOFILE: "sound.raw" };
  const game = await play(["nux", "main.bin"], { variables });
  const sound = await waitFor("a tone, and the silence after it", () => {
    const bytes = fs.existsSync("sound.raw") ? fs.readFileSync("sound.raw") : Buffer.alloc(0);
    const samples = Array.from({ length: bytes.length >> 1 }, (_, i) => bytes.readInt16LE(2 * i));
    const first = samples.findIndex(Boolean);
    return first >= 0 && samples.length > first + 8000 && samples.slice(first, samples.findLastIndex(Boolean) + 1);
  });
  assert.equal(Math.round(sound.length / 48), 120);
  assert.equal(sound.filter((sample, i) => sample < 0 && sound[i - 1] >= 0).length, 60);

  // With no sound device, it plays on and says nothing.
  const silent = { SDL_AUDIODRIVER: "alsa", AUDIODEV: "missing" };
  assertEnds(run(["nux", "main.bin", "--window", "--frames", "3"], silent), 0, /^$/);
  game.child.kill();
});

test("SDL is loaded only for a window, and other runs keep the standard clock", () => {
  const loadsSdl = (...command) => /libSDL2/.test(run(command, { LD_DEBUG: "libs" }).stderr);
  const standardTime = /^17280 14445 257 2000 0 0 0 0 \n/;
  build("echo-time YIELD");
  assert.ok(!loadsSdl("nux", "main.bin") && !loadsSdl("luxc", "--run", "main.lux") && !loadsSdl("lux-dap"));
  assert.match(run(["nux", "main.bin"]).stdout, standardTime);

  build("open-screen echo-time YIELD");
  assert.ok(loadsSdl("nux", "main.bin") && loadsSdl("nux", "main.bin", "--frames", "1", "--window"));
  fs.writeFileSync("main.events", "1 key down 65\n");
  for (const option of ["--frames=5", "--events=main.events", "--screenshot=out.png", "--no-window", "--own-events"]) {
    assert.ok(!loadsSdl("luxc", "--run", "main.lux", option), option);
    assert.match(run(["luxc", "--run", "main.lux", option]).stdout, standardTime);
  }
  assert.ok(!loadsSdl("nux", "main.bin", "--trace"));
});

test("--fallback-events plays a program's own events only where no window can open", () => {
  build("open-screen echo-input");
  fs.writeFileSync("main.events", "1 key down 65\n");
  assert.equal(run(["luxc", "--run", "--fallback-events", "main.lux"]).stdout, "");
  assert.equal(run(["luxc", "--run", "--fallback-events", "main.lux"], { DISPLAY: "" }).stdout, "0 0 65 0\n");
});

test("without a display or a usable SDL, one note says why and names --frames, and an old recording stays", () => {
  build("open-screen YIELD 7 .");
  // Some other library under SDL's name. Lying in the working folder must not be enough to get it loaded.
  fs.copyFileSync(binary("../lib/lux/parser.so"), "libSDL2-2.0.so.0");
  fs.writeFileSync("old.events", "1 key down 65\n");
  for (const [variables, cause] of [
    [{ DISPLAY: "" }, "no display was found"],
    [{ DISPLAY: `${process.env.DISPLAY}.7` }, "the display :\\d+.7 cannot be opened"], // ours has no such screen
    [{ SDL_VIDEODRIVER: "none" }, "SDL2 cannot start"],
    [{ LD_LIBRARY_PATH: folder }, "the installed SDL2 is too old"],
  ]) {
    const outcome = run(["nux", "main.bin"], variables);
    assertEnds(outcome, 0, new RegExp(`^nux: note: .*no window: ${cause}.*--frames N.*\n$`));
    assert.equal(outcome.stdout, "7");
    for (const name of ["old.events", "new.events"]) {
      const refusal = new RegExp(`^nux: --record needs a window, but ${cause}.*--frames N.*\n$`);
      assertEnds(run(["nux", "main.bin", "--record", name], variables), 2, refusal);
    }
    assert.deepEqual([read("old.events"), fs.existsSync("new.events")], ["1 key down 65\n", false]);
  }
});

test("--record names a file that it cannot or must not write", () => {
  build("open-screen YIELD 7 .");
  fs.writeFileSync("keys", "1 key down 65\n");
  fs.symlinkSync("main.lux", "link");
  for (const [name, cause] of [
    ["no/run.events", "its folder does not exist"],
    [".", "it is a folder"],
    ["-", "standard output is taken"],
    ["main.lux", "it is named like another kind of file"],
    ["link", "it is named like another kind of file"],
  ]) {
    const outcome = run(["nux", "main.bin", "--record", name]);
    assertEnds(outcome, 2, new RegExp(`^nux: cannot write ${name}: ${cause}.*\n$`));
    assert.equal(outcome.stdout, "");
  }
  const full = run(["nux", "main.bin", "--record", "/dev/full"]);
  assertEnds(full, 2, /^nux: cannot write \/dev\/full: no space left on device\n$/);
  assert.equal(full.stdout, "7");
  assertEnds(run(["nux", "main.bin", "--events", "keys", "--record", "./keys"]), 2, /--record would overwrite keys/);
  assertEnds(run(["nux", "main.bin", "--debug", "--record", "keys"]), 2, /--record cannot be used with --debug/);
  assertEnds(run(["luxc", "main.lux", "--record", "keys"]), 2, /--record needs --run/);
  fs.writeFileSync("part", "1 .");
  build('INCLUDE "part"', "whole");
  assertEnds(run(["luxc", "--run", "whole.lux", "--record", "part"]), 2, /--record would overwrite/);
  assert.deepEqual([read("keys"), read("part")], ["1 key down 65\n", "1 ."]);
});
