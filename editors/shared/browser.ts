// Starts a worker in a browser.

import type { ToOwner, WorkerHandle } from "./messages";

/** `url` leads to browser-worker.ts, bundled as a classic script. It may be that of a blob. */
export function browserWorker(url: string | URL): WorkerHandle {
  const worker = new Worker(url);
  return {
    post: (message) => {
      worker.postMessage(message);
    },
    listen: (onMessage, onFailure) => {
      worker.onmessage = (event: MessageEvent<ToOwner>) => {
        onMessage(event.data);
      };
      worker.onerror = (event) => {
        onFailure(event.message || "the worker could not be loaded");
      };
    },
    terminate: () => {
      worker.terminate();
    },
  };
}
