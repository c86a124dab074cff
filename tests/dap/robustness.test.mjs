// Floods, limits, bad requests and an editor that goes away.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { binary, ENDLESS, FLOOD, lines, scenario, SQUARE } from "./session.mjs";

scenario("output comes in events of a few whole lines, in order", async (s) => {
  await s.debug('0 [ inc dup . "é€😀\\n" ] 5000 #:', { stopOnEntry: false });
  assert.equal(s.output(), Array.from({ length: 5000 }, (_, index) => `${index + 1}é€😀\n`).join(""));
  const events = s.events("output").map(({ output }) => output);
  assert.ok(events.length < 500);
  assert.ok(events.every((text) => text.split("\n").length <= 26));
  assert.ok(events.filter((text) => text.endsWith("\n")).length >= events.length / 2);
});

// A slow machine only sends less, so these bounds hold on any.
for (const [subject, body, amount, perSecond] of [
  ["short lines", 'dup . "\\n"', (text) => text.split("\n").length, 5000],
  ["one long line", 'dup . " "', (text) => text.length, 300_000],
]) {
  scenario(`a flood of ${subject} is held to its budget, and loses nothing`, async (s) => {
    await s.debug(`0 [ drop 1 ] [ ${body} inc ] |:`);
    const start = performance.now();
    await s.continueRequest({ threadId: 1 });
    await new Promise((resolve) => setTimeout(resolve, 400));
    assert.equal((await s.move("pause")).reason, "pause");
    const seconds = (performance.now() - start) / 1000;
    assert.ok(amount(s.output()) <= (seconds + 1.3) * perSecond, `${amount(s.output())} in ${seconds} s`);
    const numbers = s.output().trim().split(/\s/);
    assert.ok(numbers.length > 100 && numbers.every((number, index) => number === String(index)));
  });
}

scenario("nothing but frames reaches standard output, whatever the program prints", async (s) => {
  const chunks = [];
  s.child.stdout.on("data", (chunk) => chunks.push(chunk));
  await s.debug('"Content-Length: 1\\n\\né" 7 .', { stopOnEntry: false });
  await s.disconnectRequest();
  await s.closed;
  assert.equal(s.output(), "Content-Length: 1\n\né7");
  const bodies = s.messages.map((message) => JSON.stringify(message));
  const frames = bodies.map((body) => `Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`);
  assert.equal(Buffer.concat(chunks).toString(), frames.join(""));
});

scenario("output arrives while the program runs on", async (s) => {
  await s.debug('"hello" 1 [ ] [ ] |:');
  await s.continueRequest({ threadId: 1 });
  assert.equal((await s.event("output")).output, "hello");
});

scenario("a flood can be paused, and disconnected from", async (s) => {
  await s.debug(FLOOD);
  await s.continueRequest({ threadId: 1 });
  await s.event("output");
  assert.equal((await s.move("pause")).reason, "pause");
  assert.match(s.output(), /^(é€😀 and so on\n)+$/u);
  await s.continueRequest({ threadId: 1 });
  await s.disconnectRequest();
  await s.closed;
});

scenario("a program waits for an editor that has stopped reading, and loses nothing", async (s, start) => {
  const rounds = 1000; // 1 MB, which is more than the queue and the pipe hold
  await s.debug(`[ [ "123456789" ] 111 #: "\\n" ] ${rounds} #:`);
  s.child.stdout.pause();
  const resumed = s.continueRequest({ threadId: 1 });
  // By the time that another adapter has printed it all twice, this one would have been done.
  for (let i = 0; i < 2; i++) await start().open("main.lux", { stopOnEntry: false });
  const paused = s.move("pause");
  s.child.stdout.resume();
  await resumed;
  assert.equal((await paused)?.reason, "pause");
  assert.ok(s.output().length < 900_000);
  await s.move("continue");
  assert.equal(s.output().length, rounds * 1000);
});

scenario("a log point in an endless loop can be paused", async (s) => {
  await s.debug(ENDLESS, { breakpoints: [{ line: 2, logMessage: "{dup}" }], stopOnEntry: true });
  await s.continueRequest({ threadId: 1 });
  await s.event("output");
  assert.equal((await s.move("pause")).reason, "pause");
});

for (const [subject, source] of [
  ["an endless loop", ENDLESS],
  ["a flood", FLOOD],
]) {
  scenario(`the adapter leaves ${subject} when its input ends`, async (s) => {
    await s.debug(source);
    await s.continueRequest({ threadId: 1 });
    s.child.stdin.end();
    assert.deepEqual(await s.closed, [0, null]);
  });
}

scenario("the adapter does not wait for ever on an editor that neither reads nor writes", async (s) => {
  await s.debug(FLOOD);
  await s.continueRequest({ threadId: 1 });
  await s.event("output");
  s.child.stdout.pause();
  s.child.stdin.end();
  assert.deepEqual(await once(s.child, "exit"), [0, null]);
});

scenario("the adapter leaves when its output is closed", async (s) => {
  await s.debug(FLOOD);
  await s.continueRequest({ threadId: 1 });
  s.child.stdout.destroy();
  assert.deepEqual(await s.closed, [0, null]);
});

scenario("SIGINT, as nvim-dap sends it, ends a running adapter", async (s) => {
  await s.debug(ENDLESS);
  await s.continueRequest({ threadId: 1 });
  s.expectedEnding = [null, "SIGINT"];
  s.child.kill("SIGINT");
  await s.closed;
});

scenario("a message that is no request is passed over", async (s) => {
  for (const body of ["{", "[1]", "null", '{"seq":1,"type":"response","command":"runInTerminal"}']) s.sendBody(body);
  assert.equal((await s.raw({ command: 5 })).success, false);
  assert.match(s.output("console"), /not valid JSON/);
  assert.equal((await s.debug(SQUARE)).reason, "entry");
});

scenario("every request survives arguments of every wrong kind, in every state", async (s) => {
  const commands = `breakpointLocations completions dataBreakpointInfo disassemble evaluate exceptionInfo loadedSources
    lux/input lux/listing
    readMemory scopes setBreakpoints setDataBreakpoints setExceptionBreakpoints setFunctionBreakpoints
    setInstructionBreakpoints setVariable source stackTrace stepInTargets threads variables writeMemory`.split(/\s+/);
  const keys = `bytes column count data dataId endLine expression frameId instructionCount instructionOffset
    instructionReference levels line memoryReference name offset path sourceReference start startFrame text value
    variablesReference`.split(/\s+/);
  const sweep = () =>
    Promise.all(
      [null, true, -1, 0.5, 2 ** 31, 1e300, -1e300, "", "\0", "0xFFFFFFFFFFFFFFFF", [], {}].flatMap((value) => {
        const flat = Object.fromEntries(keys.map((key) => [key, value]));
        const nested = { ...flat, memoryReference: "0xFFF", data: "AA==", source: flat, breakpoints: [value, flat] };
        return commands.flatMap((command) => [value, flat, nested].map((args) => s.raw({ command, arguments: args })));
      }),
    );
  await sweep();
  await s.debug(SQUARE);
  await sweep();
  await s.breakAt([], { path: "" });
  while (await s.move("continue"));
  await sweep();
  assert.equal(s.output(), "916");
});

scenario("past a limit comes a refusal that names it, and the adapter lives on", async (s) => {
  await s.debug(SQUARE, { breakpoints: [2] });
  await assert.rejects(s.breakAt(Array.from({ length: 10001 }, (_, line) => line + 1)), /at most 10000 breakpoints/);
  await assert.rejects(s.ask("disassemble", { memoryReference: "0", instructionCount: 20001 }), /from 0 to 20000/);
  fs.truncateSync(s.write("huge", ""), 64 * 1024 * 1024 + 1);
  await assert.rejects(s.restartRequest({ arguments: { program: s.program, inputFile: "huge" } }), /64/);
  assert.equal(await s.trail("continue"), "dup");
});

scenario("of thousands of errors, the console shows the first", async (s) => {
  await s.refusal({ program: s.write("main.lux", "oops\n".repeat(5000)) });
  assert.equal(s.events("output").length, 21);
  assert.match(s.output("console"), /And \d+ more/);
});

scenario("endless recursion stops with its whole call stack", async (s) => {
  const stop = await s.debug("@f f 1 ; f", { stopOnEntry: false });
  assert.match(stop.text, /return stack overflow/);
  assert.equal((await s.ask("stackTrace", { threadId: 1, levels: 20 })).totalFrames, 8193);
  assert.equal((await s.scopes())[1].indexedVariables, 8192);
  await s.move("stepBack");
  assert.equal((await s.frames()).length, 8192);
});

scenario("of a huge call stack or memory, one response holds a part", async (s) => {
  await s.debug("@f f 1 ; f", { stopOnEntry: false, stackSize: 100000 });
  assert.equal((await s.ask("stackTrace", { threadId: 1, levels: 1 })).totalFrames, 16384);
  assert.equal((await s.variables("Return stack")).length, 16384);
  assert.match((await s.variables("Return stack", { start: 99999 }))[0].value, /in <main>/);

  await s.restartRequest({ arguments: { program: s.write("main.s", "halt"), stopOnEntry: true } });
  await s.rest();
  assert.equal((await s.variables("RAM", { count: 1e6 })).length, 4096);
  assert.equal((await s.bytes("0x100000000", 2 ** 27)).length, 4 * 1024 * 1024);
});

scenario("one huge line takes a breakpoint by column, and steps by line", async (s) => {
  await s.debug(lines("0" + " inc".repeat(50000), "."), { breakpoints: [{ line: 1, column: 3 + 4 * 40000 }] });
  assert.deepEqual(await s.stack(), [40000]);
  assert.equal(
    (await s.ask("breakpointLocations", { source: { path: s.program }, line: 1 })).breakpoints.length,
    10000,
  );
  await s.breakAt([]);
  await s.move("next", { granularity: "line" });
  assert.deepEqual(await s.stack(), [50000]);
  await s.move("stepBack", { granularity: "line" });
  assert.deepEqual(await s.stack(), []);
});

scenario("`--log` records both sides", async (_, start) => {
  const s = start(["--log", "traffic.jsonl"]);
  await s.initializeRequest();
  await s.disconnectRequest();
  await s.closed;
  const log = fs.readFileSync(s.path("traffic.jsonl"), "utf8").trim().split("\n").map(JSON.parse);
  assert.deepEqual([log[0].received.command, log[1].sent.success], ["initialize", true]);
});

if (fs.existsSync("/dev/full")) {
  scenario("a log on a full disk disturbs nothing", async (_, start) => {
    assert.equal((await start(["--log", "/dev/full"]).debug(SQUARE)).reason, "entry");
  });
}

scenario("the command line", (s) => {
  const run = (...flags) => spawnSync(binary("lux-dap"), flags, { encoding: "utf8", cwd: s.folder, input: "" });
  assert.match(run("--help").stdout, /^Usage: lux-dap/);
  assert.match(run("--version").stdout, /^lux-dap \d/);
  assert.equal(run("--stdio").status, 0);
  for (const flags of [["main.lux"], ["--port"], ["--log", "gone/log"]]) assert.equal(run(...flags).status, 2);
});
