// Times the playground in Chromium. Each load has a new profile, so nothing is cached.

import os from "node:os";
import { launchBrowser } from "../../editors/vscode/workbench.mjs";
import { servePlayground } from "../../editors/web/playground.mjs";

const LOADS = 11;
const SAVED = { name: "lux-playground/program/own", value: JSON.stringify([{ path: "main.lux", text: "3 dupp ." }]) };

/** Runs in the page before its own script. Its clock starts with the navigation. */
function watchForProblem() {
  globalThis.firstProblem = new Promise((resolve) => {
    new globalThis.MutationObserver(() => {
      if (globalThis.document.querySelector(".problem")) {
        globalThis.requestAnimationFrame(() => resolve(performance.now()));
      }
    }).observe(globalThis.document, { childList: true, subtree: true });
  });
}

async function timeLoad(browser, url) {
  const storageState = { origins: [{ origin: new URL(url).origin, localStorage: [SAVED] }] };
  const context = await browser.newContext({ storageState });
  await context.addInitScript(watchForProblem);
  const page = await context.newPage();
  await page.goto(url);
  const milliseconds = await page.evaluate(() => globalThis.firstProblem);
  await context.close();
  return milliseconds;
}

const server = await servePlayground();
const browser = await launchBrowser();
try {
  const times = [];
  while (times.length < LOADS) {
    times.push(await timeLoad(browser, server.url));
  }
  times.sort((a, b) => a - b);
  console.log(`The playground, loaded ${LOADS} times at a load of ${os.loadavg()[0].toFixed(1)}; the goal is 1000 ms`);
  console.log(
    `  To the first diagnostic: median ${times[LOADS >> 1].toFixed()} ms, slowest ${times.at(-1).toFixed()} ms`,
  );
} finally {
  server.stop();
  await browser.close();
}
