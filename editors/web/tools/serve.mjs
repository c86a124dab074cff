// Serves the playground's files on loopback, and prints their address: serve.mjs FOLDER [PORT]

import fs from "node:fs";
import http from "node:http";
import path from "node:path";

const HOST = "127.0.0.1";
/** A browser keeps the user's text under the page's address, so the port should be the same each time. */
const USUAL_PORT = "8383";

const TYPES = new Map([
  [".html", "text/html; charset=utf-8"],
  [".css", "text/css; charset=utf-8"],
  [".js", "text/javascript; charset=utf-8"],
  [".txt", "text/plain; charset=utf-8"],
  [".svg", "image/svg+xml"],
  [".wasm", "application/wasm"],
]);

const [folder, portText] = process.argv.slice(2);
const port = portText || USUAL_PORT;
if (!/^\d+$/.test(port) || Number(port) > 65535) {
  console.error(`The port must be a number from 0 to 65535, and '${port}' is not.`);
  process.exit(2);
}

/**
 * Only a name that the folder lists is served, so no request can lead out of it.
 * @param {http.IncomingMessage} request
 * @param {http.ServerResponse} response
 */
async function answer(request, response) {
  const name = request.url?.replace(/\?.*/, "").slice(1) || "index.html";
  const type = TYPES.get(path.extname(name));
  if (!type || !(await fs.promises.readdir(folder)).includes(name)) {
    throw new Error("no such file");
  }
  const content = await fs.promises.readFile(path.join(folder, name));
  response.writeHead(200, { "Content-Type": type, "Cache-Control": "no-cache", "X-Content-Type-Options": "nosniff" });
  response.end(content);
}

const server = http.createServer((request, response) => {
  answer(request, response).catch(() => response.writeHead(404).end("Not found\n"));
});
server.on("error", (error) => {
  console.error(`The playground cannot be served: ${error.message}. LUX_WEB_PORT chooses another port.`);
  process.exit(1);
});
server.listen(Number(port), HOST, () => {
  console.log(`The playground is at http://${HOST}:${server.address().port}/ until you press Ctrl+C.`);
});
