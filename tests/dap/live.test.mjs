// A client that shows the screen itself: pictures, live input, and new futures.
import assert from "node:assert/strict";
import { colourAt, debugDrawing, Panel, pictureOf, SIDE } from "./screen.mjs";
import { lines, scenario } from "./session.mjs";

// Each frame moves a dot along the top row, and prints each key and mouse event as "kind:code".
const GAME = lines(
  "RESERVE NOW 16 ; RESERVE CLOCK 4 ; RESERVE N 4 ;", //                                        1
  "@events [ 0 0 0 9 syscall dup ] [ dup 24 SHR . 58 EMIT 0xFFFFFF AND . 32 EMIT ] |: drop ;", // 2
  "@paint 0 0 100 1 0 fill N LOADI 100 MOD 0 1 1 0xFF0000 fill", //                             3
  "    flush present ;", //                                                                     4
  '"/dev/time" 0 open CLOCK STOREI "<b>é" 0 0 22 syscall drop open-screen', //                  5
  "[ 1 ] [ N LOADI inc N STOREI CLOCK LOADI NOW 16 poll drop events paint YIELD ] |:", //       6
);

async function play(s, source = GAME, options = {}) {
  const panel = new Panel(s);
  await debugDrawing(s, source, { screen: "client", ...options });
  await s.continueRequest({ threadId: 1 });
  await panel.until(() => true);
  return panel;
}

async function printed(s, text) {
  while (!s.output().endsWith(text)) await s.event("output");
}

// The picture of a stop may have to wait for an acknowledgement.
async function expectPictureOfStop(s, panel, drawing = false) {
  const [{ frame }, rgb] = [await s.ask("lux/screen"), await pictureOf(s, { drawing })];
  await panel.until((latest) => latest.frame === frame && latest.drawing === drawing && panel.rgb.equals(rgb));
}

const goTo = (s, frame) => s.move("lux/gotoFrame", { frame });
const key = (kind, code) => ({ kind, code });

async function clockOf(s) {
  const bytes = Buffer.from(await s.bytes(`${parseInt(await s.evaluate("NOW 0 +"))}`, 16));
  return { seconds: bytes.readUInt32LE(0), milliseconds: bytes.readUInt32LE(12) };
}

scenario("the client gets each frame's changed pixels, and the picture of each stop", async (s) => {
  s.write("main.events", lines("1 key down 97"));
  const panel = await play(s);
  await panel.until(({ frame }) => frame >= 5);
  await s.move("pause");
  assert.deepEqual(s.events("lux/screenOpened"), [{ width: SIDE, height: SIDE, live: true }]);
  for (const { changes, title, frame, lastFrame } of s.events("lux/picture")) {
    assert.ok(Buffer.from(changes, "base64").length <= 10);
    assert.deepEqual([title, lastFrame], ["<b>é", frame]);
  }
  await expectPictureOfStop(s, panel);
  await goTo(s, 2);
  await expectPictureOfStop(s, panel);
  assert.equal(colourAt(panel.rgb, 2, 0), 0xff0000);
  assert.deepEqual([s.output(), s.output("console")], ["", ""]);

  await s.ask("lux/screenView", { reset: true });
  await expectPictureOfStop(s, panel);
  assert.equal(s.events("lux/screenOpened").length, 2);
  await s.restartRequest({});
  await s.rest();
  await goTo(s, 1);
  await expectPictureOfStop(s, panel);
  assert.equal(s.events("lux/screenOpened").length, 3);
});

scenario("a step over a drawing word shows what it drew in the frame that is being drawn", async (s) => {
  const panel = new Panel(s);
  await debugDrawing(s, GAME, { screen: "client", breakpoints: [4] });
  await s.ask("lux/screenView", { drawing: true });
  await s.move("next");
  await expectPictureOfStop(s, panel, true);
  assert.equal(colourAt(panel.rgb, 1, 0), 0xff0000);
  await s.ask("lux/screenView", { drawing: false });
  await expectPictureOfStop(s, panel);
  assert.equal(colourAt(panel.rgb, 1, 0), 0);
});

scenario(
  "a client that acknowledges nothing gets three pictures, and holds up neither the run nor a pause",
  async (s) => {
    const panel = new Panel(s);
    panel.acknowledges = false;
    await debugDrawing(s, GAME, { screen: "client", breakpoints: [{ line: 4, condition: "frame 8 =" }] });
    await s.continueRequest({ threadId: 1 });
    assert.equal((await s.move("pause")).reason, "pause");
    assert.equal(s.events("lux/picture").length, 3);
    await assert.rejects(s.ask("lux/pictureShown", { id: 4 }), /No picture with that `id`/);
    await s.ask("lux/pictureShown", { id: 3 });
    await expectPictureOfStop(s, panel);
    assert.equal(s.events("lux/picture").length, 4);
  },
);

scenario("a picture with much detail comes in parts, and the last one comes before the run ends", async (s) => {
  const panel = new Panel(s);
  const source = lines(
    "@WIN_W 400 ; @WIN_H 300 ; @noise { step } 0 [ dup step * over 4 * 0x100000 + STOREI inc ] 120000 #: drop ;",
    "open-screen 0x10307 noise YIELD 0x70503 noise",
  );
  await debugDrawing(s, source, { screen: "client" });
  await goTo(s, 1);
  await expectPictureOfStop(s, panel);
  assert.ok(s.events("lux/picture").filter(({ partial }) => partial).length > 3);
  panel.acknowledges = false;
  await s.move("continue");
  assert.ok(panel.rgb.equals(await pictureOf(s)));
  assert.equal(colourAt(panel.rgb, 2, 0), 2 * 0x70503);
});

scenario("a program that presents and never yields is shown too", async (s) => {
  const panel = await play(s, "open-screen 0 0 1 1 9 fill present [ 1 ] [ ] |:");
  const { frame } = await panel.until(() => colourAt(panel.rgb, 0, 0) === 9);
  assert.equal(frame, 1);
});

scenario("live input and the clock are replayed as they came", async (s) => {
  const panel = await play(s);
  await panel.input(key("keyDown", 97), key("keyUp", 97), { kind: "mouseMove", x: 0, y: 7 });
  await printed(s, "0:97 1:97 2:7 ");
  await s.move("pause");
  const { frame, inputFrames } = await s.ask("lux/timeline");
  assert.equal(inputFrames.length, 1);
  await goTo(s, frame + 6);
  const clock = await clockOf(s);
  assert.ok(Math.abs(clock.seconds - Date.now() / 1000) < 3600);
  await goTo(s, frame + 3);
  assert.equal((await clockOf(s)).milliseconds, clock.milliseconds - 50);

  await s.breakAt([{ line: 2, condition: `frame ${inputFrames[0][0]} =` }]);
  await s.move("reverseContinue");
  assert.equal(await s.evaluate("events"), "0:97 1:97 2:7 ");
  await goTo(s, 1);
  await s.breakAt([{ line: 4, condition: `frame ${frame + 6} =` }]);
  await s.move("continue");
  assert.deepEqual([await clockOf(s), s.output()], [clock, "0:97 1:97 2:7 "]);
});

scenario("in a replay only a press starts a new future, in which no key is stuck", async (s) => {
  const panel = await play(s);
  await panel.input(key("keyDown", 19), key("keyDown", 20), { kind: "mouseDown", x: 0, y: 5, button: 3 });
  await printed(s, "0:19 0:20 3:5 ");
  await s.move("pause");
  const { frame } = await s.ask("lux/timeline");
  await goTo(s, 20000);
  await goTo(s, frame);
  await panel.input(key("keyDown", 1), key("keyUp", 1), key("keyUp", 19));

  await s.continueRequest({ threadId: 1 });
  await panel.input({ kind: "mouseMove", x: 1, y: 1 }, { kind: "mouseUp", x: 1, y: 1, button: 3 });
  const seen = (await s.ask("lux/timeline")).frame;
  assert.equal((await panel.until((latest) => latest.frame > seen + 1 && latest.frame < 20000)).lastFrame, 20000);
  await panel.input(key("keyDown", 32));
  await printed(s, "0:32 ");
  assert.equal(s.output(), "0:19 0:20 3:5 " + "1:19 4:5 0:32 ");
  const timeline = await s.ask("lux/timeline");
  assert.equal(timeline.lastFrame, timeline.frame);
  assert.ok(timeline.lastFrame < 20000);
});

scenario("a key that is let go during a stop goes up when the run goes on", async (s) => {
  const panel = await play(s);
  await panel.input(key("keyDown", 19));
  await printed(s, "0:19 ");
  await s.move("pause");
  await panel.input(key("keyUp", 19));
  await s.continueRequest({ threadId: 1 });
  await printed(s, "0:19 1:19 ");
});

scenario("with `events`, the client watches a run that has the standard clock and takes no input", async (s) => {
  s.write("keys", lines("3 key down 98"));
  const panel = await play(s, GAME, { events: "keys" });
  await panel.input(key("keyDown", 97));
  const seen = (await s.ask("lux/timeline")).frame;
  await goTo(s, seen + 10);
  assert.deepEqual([s.events("lux/screenOpened")[0].live, s.output()], [false, "0:98 "]);
  assert.equal((await clockOf(s)).milliseconds, 16 * (seen + 9));
});

scenario("a tone sounds once, and not in a replay", async (s) => {
  const source = lines("open-screen YIELD 440 0 0 15 syscall drop YIELD YIELD", "0 drop");
  await debugDrawing(s, source, { screen: "client", breakpoints: [2] });
  await goTo(s, 1);
  await s.move("continue");
  assert.deepEqual(s.events("lux/tone"), [{ hertz: 440 }]);
});

scenario("bad input and a bad `screen` are refused with their cause", async (s, start) => {
  const panel = await play(s);
  for (const [event, cause] of [
    [{ kind: "keyPress", code: 1 }, /`kind` must be/],
    [7, /`kind` must be/],
    [{ kind: "keyDown" }, /`code` must be a whole number/],
    [{ kind: "keyDown", code: 1, modifiers: 16 }, /`modifiers` must be from 0 to 15/],
    [{ kind: "mouseDown", x: -1, y: 0 }, /`x` must be from 0 to 65535/],
    [{ kind: "mouseUp", x: 0, y: 0, button: 0 }, /`button` must be from 1 to 3/],
  ]) {
    await assert.rejects(panel.input(key("keyDown", 1), event), cause);
  }
  await assert.rejects(s.ask("lux/screenInput", {}), /`events` must be a list/);
  await panel.input(key("keyDown", 2));
  await printed(s, "0:2 ");
  assert.equal(s.output(), "0:2 ");
  assert.equal(
    await start().refusal({ program: s.program, screen: "panel" }),
    "`screen` must be window, client or none.",
  );
});

scenario("where no window can open, the events file beside the program plays", async (s) => {
  s.write("main.events", lines("2 key down 97"));
  await debugDrawing(s, GAME, { screen: "window" });
  await goTo(s, 3);
  assert.deepEqual([s.output(), s.events("lux/picture")], ["0:97 ", []]);
  assert.match(s.output("console"), /there is no window: /);
});
