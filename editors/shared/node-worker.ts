// What a worker runs under Node. It is bundled as a file of its own.

import { parentPort } from "node:worker_threads";
import { serveOwner } from "./worker/main";

serveOwner({
  post: (message) => parentPort?.postMessage(message),
  listen: (onMessage) => parentPort?.on("message", onMessage),
  afterMessages: setImmediate,
});
