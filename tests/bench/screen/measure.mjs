// Counts the frames that reach the Screen panel of a real VS Code while a program is played. See `run` for its arguments.

import os from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { ScreenPanel } from "../../editors/vscode/screen-panel.mjs";
import { Workbench } from "../../editors/vscode/workbench.mjs";

const LANDER = [path.join(import.meta.dirname, "../../../examples"), "lander/main.lux", "Space", "ArrowUp"];
const [folder, program, ...keys] = process.argv.length > 2 ? process.argv.slice(2) : LANDER;

/** VS Code is still loading parts of itself for a while after F5. */
const WARM_UP_SECONDS = 8;
const MEASURED_SECONDS = 20;
const KEY_MILLISECONDS = 250;

/** Runs in the panel, which paints its canvas at most once each time that the browser draws the page. */
async function watchPictures(canvas, seconds) {
  const arrivals = [];
  let paints = 0;
  globalThis.addEventListener("message", ({ data }) => {
    if (data.kind === "changes" && !data.isPartial) {
      arrivals.push({ time: performance.now(), frame: data.position.frame, bytes: data.changes.length });
    }
  });
  const context = canvas.getContext("2d");
  const paint = context.putImageData.bind(context);
  context.putImageData = (...args) => {
    paints++;
    paint(...args);
  };
  await new Promise((resolve) => setTimeout(resolve, 1000 * seconds));
  return { arrivals, paints };
}

async function play(code, seconds) {
  const end = performance.now() + 1000 * seconds;
  for (let turn = 0; performance.now() < end; turn++) {
    if (keys.length > 0) {
      await code.page.keyboard.press(keys[turn % keys.length], { delay: KEY_MILLISECONDS });
    }
    await sleep(KEY_MILLISECONDS);
  }
}

function report({ arrivals, paints }) {
  if (arrivals.length < 2) {
    throw new Error(`${program} gave no frames to count. Has it ended?`);
  }
  const line = (what, figure, unit) => console.log(`  ${what.padEnd(44)}${figure.toFixed(1).padStart(8)} ${unit}`);
  const seconds = (arrivals.at(-1).time - arrivals[0].time) / 1000;
  const gaps = arrivals.slice(1).map(({ time }, index) => time - arrivals[index].time);
  const changed = arrivals.filter(({ bytes }) => bytes > 0);
  console.log(
    `${program}, for ${MEASURED_SECONDS} s at a load of ${os.loadavg()[0].toFixed(1)}; the goal is 60 a second`,
  );
  line("Frames that the program ran", (arrivals.at(-1).frame - arrivals[0].frame) / seconds, "a second");
  line("Frames that reached the panel", gaps.length / seconds, "a second");
  const neverPainted = Math.max(0, changed.length - paints);
  line("Frames that the browser showed", (gaps.length - neverPainted) / seconds, "a second");
  line("Time between two frames, 99th percentile", gaps.sort((a, b) => a - b)[Math.floor(gaps.length * 0.99)], "ms");
  line("Frames in which a pixel changed", (100 * changed.length) / arrivals.length, "%");
  line("Changes in such a frame", changed.reduce((sum, { bytes }) => sum + bytes, 0) / (changed.length || 1), "bytes");
}

if (!program) {
  console.error("Usage: tests/bench/screen/run [FOLDER PROGRAM [KEY...]]");
  process.exit(2);
}
const code = new Workbench();
try {
  await code.start({ project: folder, name: "workspace", pageOptions: { viewport: { width: 1400, height: 1000 } } });
  const screen = new ScreenPanel(code);
  await code.command("workbench.action.closeSidebar");
  await code.open(program);
  await code.page.keyboard.press("F5");
  await screen.takesKeys();
  await play(code, WARM_UP_SECONDS);
  const [counts] = await Promise.all([
    screen.canvas.evaluate(watchPictures, MEASURED_SECONDS),
    play(code, MEASURED_SECONDS),
  ]);
  await code.photograph("screen-speed");
  report(counts);
} finally {
  await code.stop();
}
