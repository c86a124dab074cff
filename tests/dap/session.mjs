// The editor's side of a conversation with lux-dap, in a scratch folder of its own.
// Every test also checks what must always hold: numbering, one response a request, silence on standard
// error and a clean exit.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { test } from "node:test";
import { requirePackage } from "../npm.mjs";
import { adapterInWasm, reasonToLeaveOut } from "../wasm/adapter.mjs";

const { DebugClient } = requirePackage("@vscode/debugadapter-testsupport");

const TIMEOUT_MILLISECONDS = 120_000;

export const binary = (name) => path.resolve(process.env.LUX_BIN_DIR, name);

export class Session extends DebugClient {
  messages = [];
  stderr = "";
  level = 0; // of the selected frame, from the innermost
  #taken = new Set();
  #asked = new Map();

  constructor(folder, flags = []) {
    super(binary("lux-dap"), "--stdio", "lux");
    this.setMaxListeners(0); // one for each request in flight
    this.folder = folder;
    this.child = adapterInWasm(folder) ?? spawn(binary("lux-dap"), flags, { cwd: folder });
    this.child.stderr.on("data", (text) => (this.stderr += text));
    this.child.stdin.on("error", () => {}); // the adapter may leave first
    this.closed = once(this.child, "close");
    this.connect(this.child.stdout, this.child.stdin);
  }

  // ---- Files

  path(name) {
    return path.join(this.folder, name);
  }

  write(name, content) {
    fs.mkdirSync(path.dirname(this.path(name)), { recursive: true });
    fs.writeFileSync(this.path(name), content);
    return this.path(name);
  }

  tool(name, ...flags) {
    return execFileSync(binary(name), flags, { cwd: this.folder, encoding: "utf8", stdio: "pipe" });
  }

  // ---- Messages

  doSend(command, args, callback) {
    this.#asked.set(this.sequence, command);
    super.doSend(command, args, callback);
  }

  dispatch(body) {
    this.messages.push(JSON.parse(body));
    super.dispatch(body);
    this.emit("message");
  }

  sendBody(body) {
    this.child.stdin.write(`Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`);
  }

  /** The whole response to a request with exactly these members. */
  raw(members) {
    const seq = this.sequence++;
    this.#asked.set(seq, typeof members.command === "string" ? members.command : "");
    this.sendBody(JSON.stringify({ seq, type: "request", ...members }));
    return this.take((message) => message.request_seq === seq);
  }

  async ask(command, args) {
    return (await this.send(command, args)).body;
  }

  /** The oldest message that fits and was not taken before, waiting for it if need be. */
  async take(fits) {
    for (let index = 0; ; index++) {
      while (index === this.messages.length) {
        const hasEnded = await Promise.race([once(this, "message").then(() => false), this.closed]);
        assert.ok(!hasEnded || index < this.messages.length, `the adapter has ended: ${this.stderr}`);
      }
      if (this.#taken.has(index) || !fits(this.messages[index])) continue;
      this.#taken.add(index);
      return this.messages[index];
    }
  }

  async event(name) {
    return (await this.take((message) => message.event === name)).body;
  }

  events(name) {
    return this.messages.filter((message) => message.event === name).map((message) => message.body);
  }

  /** The names of the responses and events so far, or from an index on. */
  order(from = 0) {
    return this.messages.slice(from).map((message) => message.event ?? message.command);
  }

  output(category = "stdout") {
    return this.events("output")
      .filter((body) => body.category === category)
      .map((body) => body.output)
      .join("");
  }

  // ---- Running

  /** Launches a file that exists, and gives the first stop. `breakpoints` are lines, or the protocol's objects. */
  async open(name, { breakpoints, client, ...options } = {}) {
    this.program = this.path(name);
    await this.initializeRequest({ adapterID: "lux", supportsMemoryReferences: true, ...client });
    await this.launchRequest({ program: this.program, stopOnEntry: !breakpoints, ...options });
    if (breakpoints) this.bound = await this.breakAt(breakpoints);
    await this.configurationDoneRequest();
    return this.rest();
  }

  debug(source, { name = "main.lux", ...options } = {}) {
    this.write(name, source);
    return this.open(name, options);
  }

  /** The error of a launch that must fail. */
  async refusal(options) {
    const response = await this.raw({ command: "launch", arguments: options });
    assert.equal(response.success, false);
    assert.equal(response.body.error.format, response.message);
    return response.message;
  }

  async breakAt(breakpoints, source = { path: this.program }) {
    const specs = breakpoints.map((each) => (typeof each === "number" ? { line: each } : each));
    return (await this.ask("setBreakpoints", { source, breakpoints: specs })).breakpoints;
  }

  /** The body of the next `stopped`, or undefined if the program ends first. */
  async rest() {
    return (await this.take(({ event }) => event === "stopped" || event === "terminated")).body;
  }

  async move(command, args) {
    await this.send(command, { threadId: 1, ...args });
    return this.rest();
  }

  /** The words that a move stops at, when it is made `count` times or until the program ends. */
  async trail(command, count = 200, args = {}) {
    const words = [];
    while (words.length < count && (await this.move(command, args))) words.push(await this.word());
    return words.join(" ");
  }

  // ---- Looking

  async frames(levels) {
    return (await this.ask("stackTrace", { threadId: 1, levels })).stackFrames;
  }

  async frame() {
    return (await this.frames(1))[0];
  }

  async line() {
    return (await this.frame()).line;
  }

  async calls() {
    return (await this.frames()).map((frame) => frame.name);
  }

  /** The text that a range marks. */
  async marked({ source, line, column, endLine, endColumn }) {
    const lines = (await this.ask("source", { source, sourceReference: 0 })).content.split(/\r\n|\r|\n/);
    const covered = lines.slice(line - 1, endLine);
    covered.push(covered.pop().slice(0, endColumn - 1));
    return covered.join("\n").slice(column - 1);
  }

  async word() {
    return this.marked(await this.frame());
  }

  /** The id of the selected frame. */
  async frameId() {
    return (await this.frames(this.level + 1))[this.level].id;
  }

  async scopes() {
    return (await this.ask("scopes", { frameId: await this.frameId() })).scopes;
  }

  /** That of a scope, or of a variable that opens, as in "Cells/GAME/BOARD". */
  async reference(route) {
    let reference;
    for (const part of route.split("/")) {
      const list = reference
        ? (await this.ask("variables", { variablesReference: reference })).variables
        : await this.scopes();
      reference = list.find(({ name }) => name === part)?.variablesReference;
      assert.ok(reference, `there is nothing to open at ${part} in ${route}`);
    }
    return reference;
  }

  async variables(scopeName, page) {
    return (await this.ask("variables", { variablesReference: await this.reference(scopeName), ...page })).variables;
  }

  async values(scopeName) {
    return Object.fromEntries((await this.variables(scopeName)).map(({ name, value }) => [name, value]));
  }

  async set(scopeName, name, value) {
    return (await this.ask("setVariable", { variablesReference: await this.reference(scopeName), name, value })).value;
  }

  /** The data stack as LUX writes it, with the top last. */
  async stack() {
    return (await this.variables("Data stack")).map(({ value }) => parseInt(value)).reverse();
  }

  async evaluate(expression, context = "watch") {
    return (await this.ask("evaluate", { expression, context, frameId: await this.frameId() })).result;
  }

  /** Watches a variable of a scope, or with no scope whatever the name stands for. */
  async watchWrites(scopeName, name, extras = {}) {
    const variablesReference = scopeName && (await this.reference(scopeName));
    const info = await this.ask("dataBreakpointInfo", { variablesReference, name });
    assert.ok(info.dataId, info.description);
    await this.ask("setDataBreakpoints", { breakpoints: [{ dataId: info.dataId, ...extras }] });
    return info.description;
  }

  async bytes(memoryReference, count, offset = 0) {
    return [...Buffer.from((await this.ask("readMemory", { memoryReference, count, offset })).data, "base64")];
  }

  async finish() {
    this.child.stdout.resume();
    this.child.stdin.end();
    const ending = await this.closed;
    assert.equal(this.stderr, "");
    assert.deepEqual(ending, this.expectedEnding ?? [0, null]);
    this.messages.forEach((message, index) => assert.equal(message.seq, index + 1));
    const answered = this.messages.filter(({ type }) => type === "response");
    assert.deepEqual(new Map(answered.map((each) => [each.request_seq, each.command])), this.#asked);
    assert.equal(answered.length, this.#asked.size);
  }
}

/** A test that is given a session, and a way to start more in the same folder. */
export function scenario(name, body) {
  test(name, { timeout: TIMEOUT_MILLISECONDS, skip: reasonToLeaveOut(name) }, async (context) => {
    const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "lux-dap-")));
    const sessions = [];
    const start = (flags) => sessions[sessions.push(new Session(folder, flags)) - 1];
    context.after(() => {
      for (const session of sessions) session.child.kill("SIGKILL");
      fs.rmSync(folder, { recursive: true, force: true });
    });
    await body(start(), start);
    for (const session of sessions) await session.finish();
  });
}

export const lines = (...texts) => texts.join("\n") + "\n";

export const SQUARE = lines(
  "@square ( n -- n*n )", //  1
  "    dup * ;", //           2
  "", //                      3
  "// The program.", //       4
  "3 square .", //            5
  "4 square .", //            6
);

export const ENDLESS = lines(
  "@spin 1 [ drop 1 ] [", //  1
  "    inc", //               2
  "] |: ;", //                3
  "spin", //                  4
  "7 .", //                   5
);

export const FLOOD = '1 [ drop 1 ] [ "é€😀 and so on\\n" ] |:';

// The least that a program of the current dialect needs to reach its host.
export const SYSTEM = lines(
  "@syscall { a b c command } command 0x100D4 STOREI a 0x100D8 STOREI c 0x10124 STOREI",
  "    b 0x100DC STOREI",
  "    0x100D0 LOADI ;",
  "@open { path flags } path flags 0 10 syscall ;",
  "@poll { file buffer length } file buffer length 26 syscall ;",
  "@write { file buffer length } file buffer length 13 syscall ;",
  "@log 0 0 20 syscall drop ;",
);
