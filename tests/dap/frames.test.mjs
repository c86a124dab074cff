// The requests that any client can make of a graphical program: its picture, its frames, and a pixel's origin.
import assert from "node:assert/strict";
import { colourAt, debugDrawing, pictureOf, SIDE } from "./screen.mjs";
import { lines, scenario, SQUARE } from "./session.mjs";

// Frame n draws a dot at (n, 0) in colour n, and prints a dot. The last frame, 61, only ends.
const DOTS = lines(
  "@dot { n } n 0 1 1 n fill 0 drop ;", //     1
  "open-screen 0 [ inc dup dot present", //    2
  "    46 EMIT", //                            3
  "    YIELD ] 60 #:", //                      4
  "drop", //                                   5
);

const goTo = (s, frame) => s.move("lux/gotoFrame", { frame });
const origin = (s, x, y, more) => s.move("lux/pixelOrigin", { x, y, ...more });
const frameOf = async (s) => (await s.ask("lux/screen")).frame;

async function localOf(s, word, name) {
  s.level = (await s.calls()).indexOf(word);
  const value = parseInt((await s.values("Locals"))[name]);
  s.level = 0;
  return value;
}

scenario("lux/gotoFrame goes either way to the word that yields, and heeds no breakpoint", async (s) => {
  await debugDrawing(s, DOTS, { breakpoints: [3, { line: 4, logMessage: "logged" }] });
  for (const frame of [20, 3, 3, 60, 1, 21]) {
    assert.equal((await goTo(s, frame)).reason, "goto");
    const { width, height } = await s.ask("lux/screen");
    const rgb = await pictureOf(s);
    assert.deepEqual([await frameOf(s), width, height], [frame, SIDE, SIDE]);
    assert.deepEqual([colourAt(rgb, frame, 0), colourAt(rgb, frame + 1, 0)], [frame, 0]);
    assert.deepEqual([await s.word(), parseInt(await s.evaluate("frame"))], ["YIELD", frame]);
    assert.equal(s.events("lux/position").at(-1).frame, frame);
  }
  assert.equal(s.output(), ".".repeat(60));
  assert.doesNotMatch(s.output("console"), /logged/);
  assert.equal((await s.move("continue")).reason, "breakpoint");
  assert.equal(await frameOf(s), 22);
});

scenario("the end of a new frame is the present, and the timeline has the frames with input", async (s) => {
  s.write("keys", lines("2 key down 1", "3 key up 1", "3 mouse move 1 1", "7 key down 1", "30 key up 1"));
  await debugDrawing(s, DOTS, { events: "keys" });
  await goTo(s, 10);
  const { step, furthest } = s.events("lux/position").at(-1);
  assert.equal(step, furthest);
  await goTo(s, 4);
  const inputFrames = [
    [2, 3],
    [7, 7],
  ];
  assert.deepEqual(await s.ask("lux/timeline"), { frame: 4, firstFrame: 1, lastFrame: 10, inputFrames });
  await s.evaluate("1 0x20000 STOREI", "repl");
  assert.deepEqual((await s.ask("lux/timeline")).inputFrames, [[2, 3]]);
  assert.equal(s.events("lux/position").at(-1).lastFrame, 4);
});

scenario("reverse continue counts the hits that lux/gotoFrame ran past", async (s) => {
  await debugDrawing(s, DOTS, { breakpoints: [{ line: 3, hitCondition: "% 4" }] });
  await goTo(s, 18);
  await s.move("reverseContinue");
  assert.equal(await frameOf(s), 16);
});

scenario("a program that ends or faults before the frame stops there, and keeps its past", async (s, start) => {
  await debugDrawing(s, DOTS);
  assert.match((await goTo(s, 1000)).description, /the program ends before/);
  assert.deepEqual([await s.line(), await frameOf(s)], [5, 61]);
  await goTo(s, 2);
  assert.equal(await s.move("continue"), undefined);
  await assert.rejects(goTo(s, 2), /has ended/);
  assert.equal(colourAt(await pictureOf(s), 60, 0), 60);

  const faulting = start();
  await debugDrawing(faulting, "open-screen 3 [ dec 1 over / drop YIELD ] 9 #:");
  for (let i = 0; i < 2; i++) assert.equal((await goTo(faulting, 5)).reason, "exception");
  assert.equal(await frameOf(faulting), 3);
  assert.equal((await goTo(faulting, 2)).reason, "goto");
});

scenario("lux/gotoFrame can be paused, and takes over from a move that is under way", async (s) => {
  await debugDrawing(s, "open-screen YIELD YIELD [ 1 ] [ ] |:");
  await s.ask("lux/gotoFrame", { frame: 3 });
  assert.equal((await s.move("pause")).reason, "pause");
  for (const [command, args] of [["continue"], ["lux/gotoFrame", { frame: 9 }]]) {
    await s.ask(command, args);
    assert.equal((await goTo(s, 2)).reason, "goto");
    assert.equal(await frameOf(s), 2);
  }
});

scenario("a bad frame or pixel is refused with its cause, and the stop stays", async (s, start) => {
  await debugDrawing(s, DOTS);
  await assert.rejects(origin(s, 1, 0), /has not opened the screen/);
  assert.ok((await pictureOf(s)).every((byte) => byte === 0));
  await goTo(s, 5);
  const frameId = await s.frameId();
  for (const frame of [0, -1, 2 ** 31]) await assert.rejects(goTo(s, frame), /frames count from 1 to/);
  for (const frame of [1.5, "2", undefined, 1e300]) await assert.rejects(goTo(s, frame), /`frame` must be a whole/);
  await assert.rejects(origin(s, SIDE, 0), /outside the screen, which is 100 by 100/);
  await assert.rejects(origin(s, 0, -1), /outside the screen/);
  await assert.rejects(origin(s, 0), /`y` must be a whole number/);
  await assert.rejects(origin(s, 6, 0), /Nothing has drawn the pixel 6, 0/);
  assert.ok(await s.ask("scopes", { frameId }));

  const plain = start();
  await plain.debug(SQUARE);
  for (const command of ["screen", "gotoFrame", "pixelOrigin", "timeline", "screenView", "screenInput"]) {
    await assert.rejects(plain.ask(`lux/${command}`, { frame: 1, x: 0, y: 0, events: [] }), /has no screen/);
  }
});

scenario("a pixel leads to the store of its command's tag, however long ago that was", async (s) => {
  await debugDrawing(s, DOTS, { breakpoints: [3] });
  await goTo(s, 50);
  assert.deepEqual(await origin(s, 7, 0), { reason: "goto", threadId: 1, allThreadsStopped: true });
  assert.deepEqual([await s.word(), await frameOf(s)], ["STOREI", 7]);
  assert.deepEqual((await s.calls()).slice(0, 3), ["put", "fill", "dot"]);
  assert.deepEqual([await localOf(s, "put", "cell"), await localOf(s, "dot", "n")], [0, 7]);
});

// Each word queues one command over the white one, and all are sent in one write. Black counts as drawn.
const COMMANDS = lines(
  "RESERVE SPRITE 12 ; RESERVE FONT 2304 ;",
  "@ground 0 0 100 100 0xFFFFFF fill 0 drop ;",
  "@outline 3 put 0 put 0 put 5 put 5 put 0 put 0 drop ;",
  "@pattern 8 put 10 put 0 put 4 put 4 put 2 put 2 put 0 drop ;",
  "@tile 10 put 20 put 0 put 2 put 1 put 0 put SPRITE put 12 put 0 drop ;",
  "@glyph 1 put 0 put 20 put 72 put 4 put 1 put 0 drop ;",
  "@text 2 put 0 put 40 put 5 put 1 put 2 put 0x48690000 put 0 drop ;",
  "@custom 9 put 30 put 0 put 6 put 1 put 0 put FONT put 2304 put 0 drop ;",
  "@again 50 0 1 1 0xFFFFFF fill 0 drop ;",
  "0x03000000 SPRITE STOREI 0x08000000 FONT STOREI 0x80000000 FONT 256 + STOREI",
  "open-screen ground outline pattern tile glyph text custom again present YIELD YIELD",
);

scenario("each kind of command owns just the pixels that it drew", async (s) => {
  await debugDrawing(s, COMMANDS);
  await goTo(s, 2);
  const rgb = await pictureOf(s);
  const firstOf = (colour) => {
    const index = Array.from({ length: SIDE * SIDE }, (_, i) => colourAt(rgb, i, 0)).indexOf(colour);
    return [index % SIDE, Math.floor(index / SIDE)];
  };
  for (const [word, x, y] of [
    ["outline", 4, 2],
    ["ground", 2, 2],
    ["pattern", 12, 2],
    ["ground", 11, 2],
    ["ground", 12, 1],
    ["tile", 20, 0],
    ["ground", 21, 0],
    ["glyph", ...firstOf(4)],
    ["text", ...firstOf(5)],
    ["ground", 0, 40],
    ["custom", 30, 0],
    ["ground", 31, 0],
    ["again", 50, 0],
  ]) {
    await goTo(s, 2);
    await origin(s, x, y);
    assert.equal((await s.calls()).at(-2), word, `at ${x}, ${y}`);
  }
});

scenario("the presented picture and the one being drawn each have their own origins", async (s) => {
  const source = lines(
    "@old 0 0 1 1 1 fill 0 drop ; @new 0 0 2 1 2 fill 0 drop ;",
    "open-screen old 7 put new flush YIELD",
  );
  await debugDrawing(s, source);
  for (const [drawing, colour, word] of [
    [false, 1, "old"],
    [true, 2, "new"],
  ]) {
    await goTo(s, 1);
    assert.equal(colourAt(await pictureOf(s, { drawing }), 0, 0), colour);
    await assert.rejects(origin(s, 1, 0), /only that of the frame that is still being drawn/);
    await origin(s, 0, 0, { drawing });
    assert.equal((await s.calls()).at(-2), word);
  }
});

scenario("a pixel whose tag no store wrote leads to what there is, and says so", async (s) => {
  const source = lines(
    "RESERVE BLANK 24 ;",
    "@plot 0 0x00010001 9 6 syscall drop ;",
    "@tagless 2 BLANK 4 + STOREI 1 BLANK 12 + STOREI 1 BLANK 16 + STOREI SCREEN LOADI BLANK 24 write drop ;",
    "@poke 0xFF000005 0x100000 STOREI 0xFF000006 0x10000C STOREI 0 drop ;",
    "open-screen plot tagless 3 0 1 1 8 fill present poke YIELD YIELD YIELD",
  );
  await debugDrawing(s, source);
  for (const [word, x, y, remark] of [
    ["plot", 1, 1, /the call that drew the pixel/],
    ["tagless", 2, 0, /the call that drew the pixel/],
    ["poke", 0, 0, /straight into the front buffer/],
    ["poke", 3, 0, /straight into the front buffer/],
  ]) {
    await goTo(s, 2);
    assert.match((await origin(s, x, y)).description, remark);
    assert.deepEqual([(await s.calls()).at(-2), await s.word()], [word, "STOREI"]);
  }
  await goTo(s, 2);
  await s.evaluate("1 1 1 1 7 fill present", "repl");
  await goTo(s, 3);
  assert.match((await origin(s, 1, 1)).description, /after the edit/);
  assert.equal(await frameOf(s), 2);
});

scenario("a recording gives its size and clock, and the run pauses at its end", async (s, start) => {
  s.write("run", lines("1 size 120 110", "2 clock 500", "4 end"));
  const source = lines(
    'RESERVE NOW 16 ; open-screen [ "/dev/time" 0 open NOW 16 poll drop',
    "NOW 12 + LOADI 24 SHR 255 AND . 32 EMIT YIELD ] 6 #:",
  );
  await debugDrawing(s, source, { events: "run" });
  assert.equal((await s.move("continue")).reason, "pause");
  const { frame, width, height } = await s.ask("lux/screen");
  assert.deepEqual([frame, width, height, s.output()], [4, 120, 110, `0 ${500 % 256} ${516 % 256} ${533 % 256} `]);
  assert.equal(await s.move("continue"), undefined);

  const plain = start();
  await debugDrawing(plain, source, { events: "run", noDebug: true });
  assert.equal(plain.output().split(" ").length, 5);
  assert.deepEqual(plain.events("exited"), [{ exitCode: 0 }]);
});
