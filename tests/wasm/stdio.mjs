// Runs a program of the WebAssembly module as if it were native: on standard input and output, and on the disk. So the
// suites and the benchmark of the native programs can run it. The program is the one that this file is named after.
// tests/wasm/install bundles it.

import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { nodeWorker } from "../../editors/shared/node";
import { nodeFiles } from "../../editors/shared/node-files";
import { startProgram } from "../../editors/shared/programs";

const folder = path.dirname(process.argv[1]);
const runtime = {
  module: new WebAssembly.Module(fs.readFileSync(path.join(folder, "lux.wasm"))),
  startWorker: () => nodeWorker(path.join(folder, "node-worker.js")),
  files: nodeFiles,
};
const program = startProgram(runtime, path.basename(process.argv[1]), {
  args: process.argv.slice(2),
  cwd: pathToFileURL(process.cwd()).href,
  onOutput: (stream, bytes) => new Promise((resolve) => process[stream].write(bytes, resolve)),
});
process.stdin.on("data", program.write).on("end", program.endInput);
process.stdout.on("error", program.endInput);
program.ended.then(({ status, crash }) => {
  if (crash) console.error(crash);
  process.exitCode = status;
  process.stdin.destroy();
});
