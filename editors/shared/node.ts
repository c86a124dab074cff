// Starts a worker under Node.

import { Worker } from "node:worker_threads";
import type { WorkerHandle } from "./messages";

/** `file` is node-worker.ts, bundled. */
export function nodeWorker(file: string): WorkerHandle {
  // The flags of an editor's own process, such as its debugging port, are not for the worker.
  const worker = new Worker(file, { execArgv: [] });
  return {
    post: (message) => {
      worker.postMessage(message);
    },
    listen: (onMessage, onFailure) => {
      worker.on("message", onMessage);
      worker.on("error", (error) => {
        onFailure(String(error));
      });
      worker.on("exit", () => {
        onFailure("the worker has ended");
      });
    },
    terminate: () => void worker.terminate(),
  };
}
