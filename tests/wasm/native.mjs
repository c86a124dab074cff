// Starts a native server of LUX_BIN_DIR, with the interface that editors/shared has for one in WebAssembly.

import { spawn } from "node:child_process";
import { once } from "node:events";
import path from "node:path";

export function startNative(name, { onMessage }) {
  const child = spawn(path.resolve(process.env.LUX_BIN_DIR, name), { stdio: ["pipe", "pipe", "inherit"] });
  // vscode-jsonrpc would put off each message to a later turn, which the benchmark would count against the server.
  let unread = Buffer.alloc(0);
  child.stdout.on("data", (chunk) => {
    unread = Buffer.concat([unread, chunk]);
    for (let header; (header = /^Content-Length: (\d+)\r\n\r\n/.exec(unread.toString("latin1", 0, 40)));) {
      const end = header[0].length + Number(header[1]);
      if (unread.length < end) break;
      onMessage(JSON.parse(unread.toString("utf8", header[0].length, end)));
      unread = unread.subarray(end);
    }
  });
  return {
    send(message) {
      const body = JSON.stringify(message);
      child.stdin.write(`Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`);
    },
    stop: () => child.kill(),
    ended: once(child, "close").then(([status]) => ({ status })),
  };
}
