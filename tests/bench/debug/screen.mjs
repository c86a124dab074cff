// Plays a game under the debugger: live, as an editor's panel does, and then for a long time from an events file.
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { Panel } from "../../dap/screen.mjs";
import { median, megabytes, milliseconds, report } from "./figures.mjs";

const [ENTER, SPACE, UP, LEFT, RIGHT] = [13, 32, 17, 19, 20];

const upstream = process.env.LUX_UPSTREAM && path.resolve(process.env.LUX_UPSTREAM);
const GAME = upstream
  ? { program: path.join(upstream, "apps/Breakout.lux"), cwd: upstream }
  : { program: fileURLToPath(new URL("../../../examples/lander/main.lux", import.meta.url)) };

// In frames. That is ten minutes of Breakout. A frame of Lander takes over three times as long to run.
const LONG_GAME = upstream ? 36_000 : 10_000;

/** Gives whole numbers below a limit, the same in every run. */
function seededRandom() {
  let state = 1;
  return (limit) => (state = (state * 48271) % 2147483647) % limit;
}

// A key is held for 12 frames of every 20. Enter and Space start a game again once it is over.
function* keysUpTo(lastFrame) {
  const random = seededRandom();
  for (let frame = 2; frame < lastFrame; frame += 20) {
    yield { frame, code: frame === 2 ? ENTER : [ENTER, SPACE, SPACE, UP, LEFT, RIGHT][random(6)] };
  }
}

async function launch(s, options) {
  await s.initializeRequest({ adapterID: "lux" });
  await s.launchRequest({ ...GAME, stopOnEntry: true, screen: "client", ...options });
  await s.configurationDoneRequest();
  await s.rest();
}

function reportTimes(work, times, goal) {
  report(`${work}: median`, median(times), "ms");
  report(`${work}: worst of ${times.length}`, Math.max(...times), "ms", goal);
}

async function timePauses(s, name) {
  const times = [];
  for (let i = 0; i < 40; i++) {
    await s.continueRequest({ threadId: 1 });
    await sleep(30 + i); // so that the request meets the frame at no fixed point
    times.push(await milliseconds(() => s.move("pause")));
  }
  reportTimes(name, times, 20);
}

async function playLive(s) {
  const panel = new Panel(s);
  await launch(s, {});
  await s.continueRequest({ threadId: 1 });
  await panel.until(({ frame }) => frame >= 30);
  const before = s.events("lux/picture").length;
  const time = await milliseconds(async () => {
    for (const { code } of keysUpTo(300)) {
      await panel.input({ kind: "keyDown", code });
      await sleep(200);
      await panel.input({ kind: "keyUp", code });
      await sleep(133);
    }
  });
  const pictures = s.events("lux/picture").slice(before);
  report("pictures a second", (1000 * new Set(pictures.map(({ frame }) => frame)).size) / time, "");
  report("a picture's changes as base64, median", median(pictures.map(({ changes }) => changes.length)), "B");
  await s.move("pause");
  await timePauses(s, "pause");
  panel.acknowledges = false;
  await timePauses(s, "pause, with no picture acknowledged");
}

async function timeFrames(s, lastFrame, goal) {
  const random = seededRandom();
  const times = [];
  while (times.length < 100) {
    const frame = 1 + random(lastFrame);
    times.push(await milliseconds(() => s.move("lux/gotoFrame", { frame })));
  }
  reportTimes(`${lastFrame} frames: go to any`, times, goal);
  report(`${lastFrame} frames: peak memory`, megabytes(s.child), "MB", 200);
}

async function timePixels(s) {
  const random = seededRandom();
  const { width, height } = await s.ask("lux/screen");
  const times = [];
  while (times.length < 40) {
    await s.move("lux/gotoFrame", { frame: 1 + random(LONG_GAME) });
    times.push(await milliseconds(() => s.move("lux/pixelOrigin", { x: random(width), y: random(height) })));
  }
  reportTimes(`${LONG_GAME} frames: go to a pixel's origin`, times);
}

async function playLong(s) {
  const script = [...keysUpTo(3 * LONG_GAME)].map(
    ({ frame, code }) => `${frame} key down ${code}\n${frame + 12} key up ${code}\n`,
  );
  new Panel(s);
  await launch(s, { events: s.write("long.events", script.join("")) });
  for (const frame of [LONG_GAME, 2 * LONG_GAME, 3 * LONG_GAME]) {
    await s.move("lux/gotoFrame", { frame });
    await timeFrames(s, frame, upstream && frame === LONG_GAME ? 100 : undefined);
    if (frame === LONG_GAME) await timePixels(s);
  }
}

export async function measureScreen(inSession) {
  console.log(`Screen: ${GAME.program}, played live in a client that decodes each picture`);
  await inSession(playLive);
  console.log("Screen: the same after a long game, from the request until `stopped`, with its picture");
  await inSession(playLong);
}
