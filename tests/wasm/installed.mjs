// What tests/wasm/install has put in the folder that LUX_WASM_DIR names.

import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";

export const installed = (name) => path.resolve(process.env.LUX_WASM_DIR, name);

/** A file of editors/shared, as in `shared("worker/disk")`. */
export const shared = (name) => createRequire(import.meta.url)(installed(`${name}.js`));

let module;
export const compiledModule = () => (module ??= new WebAssembly.Module(fs.readFileSync(installed("lux.wasm"))));

/** Runs each program in a worker of its own. */
export function nodeRuntime(files = shared("node-files").nodeFiles) {
  return { module: compiledModule(), startWorker: () => shared("node").nodeWorker(installed("node-worker.js")), files };
}

/** What the clients of tests/wasm/clients.mjs start a server with. It is stopped when the test ends. */
export const starter = (context, runtime) => (name, options) => {
  const server = shared("programs").startServer(runtime, name, options);
  context.after(server.stop);
  return server;
};
