// Both servers in workers of Chromium, through editors/shared.

import assert from "node:assert/strict";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { launchBrowser } from "../editors/vscode/workbench.mjs";
import { installed } from "./installed.mjs";
import { EXPECTED } from "./nesting.mjs";

/** Runs in the page. */
async function tryNestingInPage() {
  const { browserWorker } = await import("/installed/browser/browser.js");
  const { MemoryFiles } = await import("/installed/browser/memory-files.js");
  const { startServer } = await import("/installed/browser/programs.js");
  const { tryNesting } = await import("/tests/nesting.mjs");
  const runtime = {
    module: await WebAssembly.compileStreaming(fetch("/installed/lux.wasm")),
    startWorker: () => browserWorker("/installed/browser-worker.js"),
    files: new MemoryFiles(),
  };
  return tryNesting((name, options) => startServer(runtime, name, options), runtime.files);
}

test("the deepest nesting fits the stack of a browser's worker", async (t) => {
  const browser = await launchBrowser();
  t.after(() => browser.close());
  const context = await browser.newContext();
  // Each request is answered here, so nothing listens and nothing is sent.
  await context.route("**", (route) => {
    const [, folder, name] = /^\/(\w*)\/?(.*)/.exec(new URL(route.request().url()).pathname);
    if (folder === "installed") return route.fulfill({ path: installed(name) });
    if (folder === "tests") return route.fulfill({ path: fileURLToPath(new URL(name, import.meta.url)) });
    return route.fulfill({ contentType: "text/html", body: "<!doctype html><title>Test</title>" });
  });
  const page = await context.newPage();
  await page.goto("http://lux.test/");
  assert.deepEqual(await page.evaluate(tryNestingInPage), EXPECTED);
});
