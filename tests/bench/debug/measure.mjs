import assert from "node:assert/strict";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { ENDLESS, FLOOD, lines, Session } from "../../dap/session.mjs";
import { median, megabytes, milliseconds, report } from "./figures.mjs";
import { measureScreen } from "./screen.mjs";

const BILLION = 1e9;
const folder = fs.mkdtempSync(path.join(os.tmpdir(), "lux-bench-"));

async function inSession(work) {
  const s = new Session(folder);
  try {
    return await work(s);
  } finally {
    s.child.kill();
  }
}

// Does the work in several fresh sessions. It gives an object of figures, and this gives the median of each.
async function medianOfSessions(turns, work) {
  const results = [];
  while (results.length < turns) results.push(await inSession(work));
  return Object.fromEntries(Object.keys(results[0]).map((key) => [key, median(results.map((each) => each[key]))]));
}

// Each does its work on line 2, and reaches line 3 after more than a billion instructions.
const LONG_RUNS = {
  "a counted loop": lines("@step 3 * inc ;", "0 [ step ] 100000000 #:", "drop"),
  "a while loop in a word": lines("@work [ 0 > ] [", "dec ] |:", "drop ; 120000000 work"),
  "tail calls": lines("@down dup [ dec down ] ? ;", "150000000 down", "drop"),
  recursion: lines("@fib dup 2 < [ ] [ dec dup fib swap dec fib + ] ?: ;", "38 fib", "drop"),
  "the second of two long calls": lines("@work [ inc ] 150000000 #: ;", "0 work work", "drop"),
  "re-entrant loops": lines("@tree dup [ [ dup dec tree ] 10 #: ] ? drop ;", "8 tree", "0"),
};

const beside = (name) => fs.readFileSync(new URL(name, import.meta.url), "utf8");
const [SIEVE, BOUNCE] = [beside("sieve.lux"), beside("bounce.lux")];

// The same in the current dialect. The last line is reached after more than a billion instructions.
const LONG_CURRENT_RUNS = {
  "a console program": SIEVE + lines("60 rounds", "0"),
  "a graphical program": BOUNCE + lines("1000 rounds", "0"),
  "the same in a top-level loop": BOUNCE + lines("1 rounds 0 [ inc dup paint YIELD ] 1000 #:", "0"),
  "a loop before a tail call": lines("VERSION 399000 @end drop ; @work [ inc ] 150000000 #:", "end ; 0 work"),
  "tail calls": lines("VERSION 399000 @down dup [ dec down ] ? ; 200000000 down", "drop"),
  "recursion with locals": lines("@fib { n } n 2 < [ n ] [ n dec fib n 2 - fib + ] ?: ; 37 fib", "drop"),
  "a hundred million yields": lines("VERSION 399000 [ YIELD 1 drop ] 100000000 #:", "0"),
};

const lastLine = (source) => source.split("\n").length - 1;

async function goBack(name, source, mostMegabytes) {
  const { time, memory } = await medianOfSessions(3, async (s) => {
    await s.debug(source, { breakpoints: [lastLine(source)] });
    assert.ok(s.events("lux/position").at(-1).step > BILLION, `${name} ends within a billion instructions`);
    await s.breakAt([]);
    return { time: await milliseconds(() => s.move("stepBack")), memory: megabytes(s.child) };
  });
  report(`${name}: over all of it`, time, "ms", 100);
  report(`${name}: peak memory`, memory, "MB", mostMegabytes);
}

async function stepBackByWords(name, s) {
  const times = [];
  for (let i = 0; i < 100; i++) times.push(await milliseconds(() => s.move("stepBack")));
  report(`${name}: one word, median`, median(times), "ms");
  report(`${name}: one word, worst of ${times.length}`, Math.max(...times), "ms", 100);
}

async function goBackNearby(name, source) {
  await inSession(async (s) => {
    await s.debug(source, { breakpoints: [lastLine(source)] });
    await s.breakAt([]);
    await s.trail("next", 100);
    await stepBackByWords(name, s);
    report(`${name}: reverseContinue to the start, once`, await milliseconds(() => s.move("reverseContinue")), "ms");
  });
}

// Each step back then replays a stretch in which the program draws.
async function goBackWithin(name, source, word) {
  await inSession(async (s) => {
    await s.debug(source);
    await s.ask("setFunctionBreakpoints", { breakpoints: [word] });
    await s.move("continue");
    await s.ask("setFunctionBreakpoints", { breakpoints: [] });
    await stepBackByWords(name, s);
  });
}

async function pause(name, source, breakpoints = []) {
  await inSession(async (s) => {
    await s.debug(source, { breakpoints, stopOnEntry: true });
    const times = [];
    for (let i = 0; i < 40; i++) {
      await s.continueRequest({ threadId: 1 });
      await sleep(10 + i); // so that the request meets the run at no fixed point
      times.push(await milliseconds(() => s.move("pause")));
    }
    report(`${name}: median`, median(times), "ms");
    report(`${name}: worst of ${times.length}`, Math.max(...times), "ms", 20);
  });
}

// The breakpoints are on code that never runs, and on a cell that is never written.
async function compareWithPlainRun(name, program) {
  const source = program + lines("", "@idle", "1 drop ;", "0 [", "idle ] ?");
  const last = lastLine(source);
  const { plain, ratio } = await medianOfSessions(5, async (s) => {
    await s.debug(source, { breakpoints: [last - 2, last], stopOnEntry: true });
    const { dataId } = await s.ask("dataBreakpointInfo", { name: "0", asAddress: true });
    const { breakpoints } = await s.ask("setDataBreakpoints", { breakpoints: [{ dataId }] });
    assert.ok([...s.bound, ...breakpoints].every(({ verified }) => verified));
    s.tool("luxc", "-O0", "main.lux");
    let printed;
    const plain = await milliseconds(() => (printed = s.tool("nux", "main.bin")));
    const debugged = await milliseconds(() => s.move("continue"));
    assert.equal(s.output(), printed);
    return { plain, ratio: debugged / plain };
  });
  report(`${name} (plain: ${plain.toFixed(0)} ms)`, ratio, "x", 2);
}

// The source has its breakpoint on line 2, in a loop of this many rounds.
const CONDITION_ROUNDS = 200000;

async function testCondition(name, source, condition) {
  const { time } = await medianOfSessions(3, async (s) => {
    await s.debug(source, { breakpoints: [{ line: 2, condition }], stopOnEntry: true });
    return { time: await milliseconds(() => s.move("continue")) };
  });
  report(`${name}, each time`, (time * 1000) / CONDITION_ROUNDS, "µs");
}

async function measure300k() {
  console.log("300K: step back after more than a billion instructions");
  await goBackNearby("a counted loop", lines("@step 3 * inc ;", "0 [ step ] 100000000 #: [ step", "step ] 1000 #:"));
  for (const [name, source] of Object.entries(LONG_RUNS)) await goBack(name, source, 64);

  console.log("300K: pause, until `stopped` arrives");
  await pause("an endless loop", ENDLESS);
  await pause("a flood of output", FLOOD);
  await pause("a false condition in the loop", ENDLESS, [{ line: 2, condition: "0" }]);

  console.log("300K: continue with breakpoints set, against nux on the same unoptimised image (median of 5)");
  for (const name of ["collatz", "fib", "lcg", "loops", "primes", "recursion", "shuffles"]) {
    await compareWithPlainRun(name, beside(`../vm/${name}.lux`));
  }
  await testCondition("a false condition", lines("0 [", `inc ] ${CONDITION_ROUNDS} #:`), "0 <");
}

async function measureCurrent() {
  console.log("Current dialect: step back after more than a billion instructions");
  await goBackWithin("a console program", SIEVE + "70 rounds", { name: "sieve", hitCondition: "61" });
  await goBackWithin("a graphical program", BOUNCE + "1100 rounds", { name: "present", hitCondition: "1000" });
  for (const [name, source] of Object.entries(LONG_CURRENT_RUNS)) await goBack(name, source, 128);

  console.log("Current dialect: pause, until `stopped` arrives");
  await pause("a console program", SIEVE + "1000000 rounds");
  await pause("a graphical program", BOUNCE + "1000000 rounds");

  console.log("Current dialect: continue with breakpoints set, against nux on the same image (median of 5)");
  await compareWithPlainRun("a console program", SIEVE + "20 rounds");
  await compareWithPlainRun("a graphical program", BOUNCE + "200 rounds");
  await testCondition(
    "a false condition on a local",
    lines("@f { n } [", `n inc n! ] ${CONDITION_ROUNDS} #: ; 0 f`),
    "n 0 <",
  );
}

try {
  const wanted = process.argv[2];
  if (!wanted || wanted === "300k") await measure300k();
  if (!wanted || wanted === "current") await measureCurrent();
  if (!wanted || wanted === "screen") await measureScreen(inSession);
} finally {
  fs.rmSync(folder, { recursive: true });
}
