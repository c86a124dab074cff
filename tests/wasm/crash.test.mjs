// What the owner learns when a server fails. This file has its own process, since it limits the engine's memory.

import assert from "node:assert/strict";
import { test } from "node:test";
import v8 from "node:v8";
import { LanguageClient } from "./clients.mjs";
import { nodeRuntime, shared, starter } from "./installed.mjs";

const MEGABYTE = 1024 * 1024;
v8.setFlagsFromString(`--wasm-max-mem-pages=${(32 * MEGABYTE) / 65536}`);

const files = new (shared("memory-files").MemoryFiles)();
files.set("file:///small/a.lux", "1 .");
files.set("file:///large/a.lux", "1 ".repeat(4 * MEGABYTE));

test("a server that runs out of memory says so, and another can take over", async (t) => {
  const start = starter(t, nodeRuntime(files));
  // The first fails in a job of the index, and the second in a request.
  const indexing = new LanguageClient(start);
  await indexing.initialize("file:///large");
  const checking = new LanguageClient(start);
  await checking.initialize("file:///small");
  await assert.rejects(checking.codes("file:///large/a.lux"), /has ended/);
  for (const { server } of [indexing, checking]) {
    const { status, crash } = await server.ended;
    assert.equal(status, 134);
    assert.match(crash, /out of memory/);
  }

  const next = new LanguageClient(start);
  await next.initialize("file:///small");
  assert.deepEqual(await next.codes("file:///small/a.lux"), []);
});

test("a worker that dies counts as a crash", async (t) => {
  const runtime = nodeRuntime(files);
  const worker = runtime.startWorker();
  const client = new LanguageClient(starter(t, { ...runtime, startWorker: () => worker }));
  await client.initialize("file:///small");
  worker.terminate();
  assert.deepEqual(await client.server.ended, { status: 134, crash: "the worker has ended" });
});
