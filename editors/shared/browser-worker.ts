// What a worker runs in a browser. It is bundled as a file of its own.

import type { ToWorker } from "./messages";
import { serveOwner } from "./worker/main";

// A message to ourselves queues up behind those of the owner.
const loopback = new MessageChannel();
const callbacks: (() => void)[] = [];
loopback.port1.onmessage = () => callbacks.shift()?.();

self.onmessageerror = () => {
  throw new Error("the worker could not receive a message");
};

serveOwner({
  post: (message) => {
    self.postMessage(message);
  },
  listen: (onMessage) => {
    self.onmessage = (event: MessageEvent<ToWorker>) => {
      onMessage(event.data);
    };
  },
  afterMessages: (callback) => {
    callbacks.push(callback);
    loopback.port2.postMessage(null);
  },
});
