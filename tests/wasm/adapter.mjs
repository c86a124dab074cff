// Lets the cases of tests/dap run on the WebAssembly debug adapter, when LUX_WASM_DIR is set.

import { EventEmitter } from "node:events";
import { PassThrough } from "node:stream";
import { pathToFileURL } from "node:url";
import { compiledModule, shared } from "./installed.mjs";

/** The cases that are about something that only a native process has. */
const LEFT_OUT = {
  "a pipe is refused, and never waited for": "an editor's files have no kind for a pipe, so it is called a device",
  "where no window can open, the events file beside the program plays": "it expects SDL's reason, and there is no SDL",
  "the adapter leaves when its output is closed": "a worker has no pipe to close",
  "SIGINT, as nvim-dap sends it, ends a running adapter": "a worker has no signals",
  "`--log` records both sides": "a worker has no command line",
  "a log on a full disk disturbs nothing": "a worker has no command line",
  "the command line": "a worker has no command line",
};

export const reasonToLeaveOut = (name) => process.env.LUX_WASM_DIR && LEFT_OUT[name];

/**
 * A worker's code on this thread. Starting a thread takes longer than most cases do, and there are hundreds.
 * tests/wasm/servers.test.mjs has real ones.
 */
function workerOnThisThread() {
  const listeners = {};
  let isRunning = true;
  // What is posted together arrives together, as through a pipe.
  const queue = [];
  const deliver = () => queue.splice(0).forEach((callback) => isRunning && callback());
  const later = (callback) => queue.push(callback) === 1 && setImmediate(deliver);
  shared("worker/main").serveOwner({
    post: (message) => later(() => listeners.owner(message)),
    listen: (listener) => (listeners.worker = listener),
    afterMessages: later,
  });
  return {
    post: (message) => later(() => listeners.worker(message)),
    listen: (listener) => (listeners.owner = listener),
    terminate: () => (isRunning = false),
  };
}

/** The adapter, with as much of a child process as the cases use. Nothing if they are to run natively. */
export function adapterInWasm(folder) {
  if (!process.env.LUX_WASM_DIR) return undefined;
  const child = new EventEmitter();
  for (const stream of ["stdin", "stdout", "stderr"]) child[stream] = new PassThrough();
  const runtime = { module: compiledModule(), startWorker: workerOnThisThread, files: shared("node-files").nodeFiles };
  const program = shared("programs").startProgram(runtime, "lux-dap", {
    cwd: pathToFileURL(folder).href,
    onOutput: (stream, bytes) => new Promise((resolve) => child[stream].write(bytes, resolve)),
  });
  child.stdin.on("data", program.write).on("end", program.endInput);
  child.kill = program.stop;
  program.ended.then(({ status, crash }) => {
    child.emit("exit", status, null);
    child.stderr.end(crash);
    child.stdout.end().on("close", () => child.emit("close", status, null));
  });
  return child;
}
