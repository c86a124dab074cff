// Runs a command with LUX_WASM_SOCKET set to a socket, on which each connection gets a WebAssembly language server.
//   node tests/wasm/lockstep.mjs COMMAND [ARGUMENT...]
//
// The cases of tests/lsp expect a server that works only when it is given a turn, so that they need never sleep. So this
// takes the place of editors/shared/worker/server-loop.ts. It also saves starting Node for each of hundreds of servers.
// The client sends a length and that much input; a length of 0 asks for a turn. The reply is the length of the output,
// whether there was any work, and the output. Each number has 32 bits, in network order.

import { spawn } from "node:child_process";
import fs from "node:fs";
import net from "node:net";
import os from "node:os";
import path from "node:path";
import { compiledModule, shared } from "./installed.mjs";

const DRIVER_ENDED = -2;
const NANOSECONDS_PER_MILLISECOND = 1_000_000n;

class LockstepServer {
  output = [];
  #instance = new (shared("worker/instance").Instance)();
  #disk = new (shared("worker/disk").Disk)(
    this.#instance,
    shared("node-files").nodeFiles,
    shared("bundled").bundledFiles(compiledModule()),
  );
  #driver;
  #hasEnded = false;
  #skippedNanoseconds = 0n; // a timer is made due by moving the clock on

  async start() {
    const owner = { untakenBytes: 0, write: (_stream, bytes) => this.output.push(bytes) };
    const system = new (shared("worker/system").System)(this.#instance, owner, this.#disk, false);
    const readClock = (_clock, _precision, at) => {
      this.#instance.view.setBigUint64(at, process.hrtime.bigint() + this.#skippedNanoseconds, true);
      return 0;
    };
    await this.#instance.load(compiledModule(), (name) =>
      name === "clock_time_get" ? readClock : system.findImport(name),
    );
    this.#driver = this.#instance.exports.driver_start_lsp();
  }

  async feed(parts) {
    if (this.#hasEnded) return false;
    this.#disk.startTurn();
    this.#disk.forgetListings();
    const { pointer, size } = this.#instance.copyIn(parts);
    await this.#instance.call((c) => c.driver_feed(this.#driver, pointer, size));
    return true;
  }

  /** Runs one job or timer. */
  async takeTurn() {
    if (this.#hasEnded) return false;
    this.#disk.startTurn();
    if (await this.#runJob()) return true;
    const wait = await this.#instance.call((c) => c.driver_work(this.#driver));
    this.#hasEnded = wait === DRIVER_ENDED;
    if (wait > 0) this.#skippedNanoseconds += BigInt(wait) * NANOSECONDS_PER_MILLISECOND;
    // The last timer may have said something, or started a job.
    return wait >= 0 || this.output.length > 0 || (!this.#hasEnded && this.#runJob());
  }

  async #runJob() {
    const job = this.#instance.exports.driver_take_job(this.#driver);
    if (!job) return false;
    await this.#instance.call((c) => c.driver_run_job(job), "job");
    await this.#instance.call((c) => c.driver_finish_job(job));
    return true;
  }
}

async function serve(socket) {
  const server = new LockstepServer();
  await server.start();
  let parts = [];
  let missing; // of the input under way
  for await (let chunk of socket) {
    if (missing === undefined) {
      missing = chunk.readUInt32BE();
      chunk = chunk.subarray(4);
    }
    if (chunk.length > 0) parts.push(chunk);
    missing -= chunk.length;
    if (missing > 0) continue;
    const hasWorked = await (parts.length > 0 ? server.feed(parts) : server.takeTurn());
    const reply = Buffer.concat([Buffer.alloc(8), ...server.output.splice(0)]);
    reply.writeUInt32BE(reply.length - 8, 0);
    reply.writeUInt32BE(Number(hasWorked), 4);
    socket.write(reply);
    [parts, missing] = [[], undefined];
  }
}

const folder = fs.mkdtempSync(path.join(os.tmpdir(), "lux-wasm-"));
const address = path.join(folder, "socket");
const onConnection = (socket) =>
  serve(socket).catch((error) => {
    console.error(error);
    socket.destroy();
  });
net.createServer(onConnection).listen(address, () => {
  const [command, ...args] = process.argv.slice(2);
  spawn(command, args, { stdio: "inherit", env: { ...process.env, LUX_WASM_SOCKET: address } }).on("exit", (status) => {
    fs.rmSync(folder, { recursive: true });
    process.exit(status ?? 1);
  });
});
