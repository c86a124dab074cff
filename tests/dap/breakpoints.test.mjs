import assert from "node:assert/strict";
import { lines, scenario, SQUARE } from "./session.mjs";

const COUNT = lines("0 [", "inc", "] 6 #: .");
const MODULES = lines("MODULE MATH", "@square dup * ;", "MODULE MAIN", "IMPORT MATH AS M", "3 M::square .");

/** The top of the stack at each stop, up to the end. */
async function tops(s, first) {
  const seen = [];
  for (let stop = first; stop; stop = await s.move("continue")) seen.push((await s.stack()).at(-1));
  return seen;
}

scenario("each request replaces one source's breakpoints, and is answered in order", async (s) => {
  const module = { path: s.write("geo.lux", lines("MODULE GEO", "@area * ;")) };
  await s.debug(lines("IMPORT GEO", "2 3", "GEO::area", "."));
  await s.breakAt([2], module);
  const bound = await s.breakAt([4, 99, 3]);
  assert.deepEqual(
    bound.map(({ line, verified }) => [line, verified]),
    [
      [4, true],
      [99, false],
      [3, true],
    ],
  );
  assert.equal((await s.breakAt([4]))[0].id, bound[0].id);
  assert.equal(await s.trail("continue", 2), "* .");

  await s.breakAt([], module);
  assert.deepEqual(await s.ask("setBreakpoints", { source: { path: s.program } }), { breakpoints: [] });
  assert.equal((await s.move("reverseContinue")).reason, "entry");
});

scenario("a breakpoint moves down to code, or is rejected with its line and a reason", async (s) => {
  await s.debug(SQUARE + "( the end )\n", { breakpoints: [1, 3, 4, 7] });
  assert.deepEqual(
    s.bound.map(({ line }) => line),
    [2, 5, 5, 7],
  );
  assert.deepEqual([s.bound[3].verified, s.bound[3].message], [false, "No code runs on this line or below it."]);
  const [foreign] = await s.breakAt([2], { path: s.write("other.lux", SQUARE) });
  assert.deepEqual([foreign.verified, foreign.line], [false, 2]);
  assert.match(foreign.message, /not part of the program/);
});

scenario("a line that starts with a closing bracket stops once, on its own words", async (s) => {
  await s.debug(COUNT, { breakpoints: [3], stopOnEntry: true });
  assert.equal(await s.trail("continue"), "6");
});

scenario("a breakpoint on a lone `;` shows what the word leaves", async (s) => {
  await s.debug(lines("@square dup *", ";", "3 square ."), { breakpoints: [2] });
  assert.deepEqual([await s.word(), await s.stack()], [";", [9]]);
});

scenario("columns pick a word, and `breakpointLocations` lists them", async (s) => {
  await s.debug("10 [ dup * ] call .");
  const source = { path: s.program };
  const columns = async (range) =>
    (await s.ask("breakpointLocations", { source, line: 1, ...range })).breakpoints.map(({ column }) => column);
  assert.deepEqual(await columns(), [1, 4, 6, 10, 12, 14, 19]);
  assert.deepEqual(await columns({ column: 6, endColumn: 13 }), [6, 10, 12]);
  assert.deepEqual(await columns({ line: 2 }), []);
  const bound = await s.breakAt([7, 9, 80].map((column) => ({ line: 1, column })));
  assert.deepEqual(
    bound.map(({ column }) => column),
    [6, 10, 19],
  );
  assert.equal(await s.trail("continue"), "dup * .");
});

for (const name of ["MATH::square", "math::SQUARE", "square", "M::square"]) {
  scenario(`a breakpoint on the name ${name}`, async (s) => {
    await s.debug(MODULES);
    const { breakpoints } = await s.ask("setFunctionBreakpoints", { breakpoints: [{ name }, { name: "cube" }] });
    assert.deepEqual(
      breakpoints.map(({ verified, line }) => [verified, line]),
      [
        [true, 2],
        [false, undefined],
      ],
    );
    assert.equal((await s.move("continue")).reason, "function breakpoint");
    assert.deepEqual(await s.calls(), ["MATH::square", "<main>"]);
  });
}

scenario("a word's breakpoint is hit by each tail call", async (s) => {
  await s.debug("@down dup [ dec down ] ? ; 3 down");
  await s.ask("setFunctionBreakpoints", { breakpoints: [{ name: "down", condition: "dup 2 !=" }] });
  assert.deepEqual(await tops(s, await s.move("continue")), [3, 1, 0]);
});

scenario("an instruction breakpoint heeds its offset, and replaces only its own kind", async (s) => {
  await s.debug(lines("1 2 3", "4"), { breakpoints: [2], stopOnEntry: true });
  const set = async (...breakpoints) => (await s.ask("setInstructionBreakpoints", { breakpoints })).breakpoints;
  await set({ instructionReference: "0x1005" });
  const bound = await set({ instructionReference: "4111", offset: -5 }, { instructionReference: "0x99999" }, {});
  assert.deepEqual(
    bound.map(({ verified }) => verified),
    [true, false, false],
  );
  assert.equal((await s.move("continue")).reason, "instruction breakpoint");
  assert.equal((await s.frame()).instructionPointerReference, "4106");
  assert.equal(await s.trail("continue"), "4");
});

scenario("a data breakpoint stops after each write, both ways", async (s) => {
  // PUSH 7, STORE 16, PUSH 8, STORE 20, PUSH 9, STORE 16, HALT
  const image = Buffer.from(
    "0000000007" + "1d00000010" + "0000000008" + "1d00000014" + "0000000009" + "1d00000010" + "1f",
    "hex",
  );
  await s.debug(image, { name: "main.bin" });
  const { dataId, accessTypes } = await s.ask("dataBreakpointInfo", { name: "16", asAddress: true });
  assert.deepEqual(accessTypes, ["write"]);
  const { breakpoints } = await s.ask("setDataBreakpoints", {
    breakpoints: [{ dataId }, { dataId, accessType: "read" }],
  });
  assert.deepEqual(
    breakpoints.map(({ verified }) => verified),
    [true, false],
  );
  for (const [command, value] of [
    ["continue", 7],
    ["continue", 9],
    ["reverseContinue", 7],
  ]) {
    assert.equal((await s.move(command)).reason, "data breakpoint");
    assert.deepEqual(await s.bytes("16", 4), [0, 0, 0, value]);
  }
});

scenario("two data breakpoints that one write touches are both hit", async (s) => {
  await s.debug(Buffer.from("0000000007" + "1d00000010" + "1f", "hex"), { name: "main.bin" });
  const watch = async (name) => (await s.ask("dataBreakpointInfo", { name, asAddress: true, bytes: 1 })).dataId;
  const specs = [
    { dataId: await watch("16"), condition: "0" },
    { dataId: await watch("19") },
    { dataId: await watch("20") },
  ];
  const { breakpoints } = await s.ask("setDataBreakpoints", { breakpoints: specs });
  assert.deepEqual((await s.move("continue"))?.hitBreakpointIds, [breakpoints[1].id]);
});

scenario("a loop counter can be watched, and a stack slot cannot", async (s) => {
  await s.debug(COUNT, { breakpoints: [2] });
  await s.breakAt([]);
  const info = async (scope) =>
    s.ask("dataBreakpointInfo", {
      variablesReference: await s.reference(scope),
      name: (await s.variables(scope))[0].name,
    });
  assert.equal((await info("Data stack")).dataId, null);
  await s.ask("setDataBreakpoints", { breakpoints: [{ dataId: (await info("Loop counters")).dataId }] });
  assert.equal((await s.move("continue")).reason, "data breakpoint");
  assert.match((await s.variables("Loop counters"))[0].value, /^5 /);
});

for (const [spec, expected] of [
  [{ condition: "dup 2 =" }, [2]],
  [{ condition: "3 >" }, [4, 5]],
  [{ condition: '"noise" drop 0' }, []],
  [{ hitCondition: "3" }, [2]],
  [{ hitCondition: ">= 5" }, [4, 5]],
  [{ hitCondition: "> 5" }, [5]],
  [{ hitCondition: "<3" }, [0, 1]],
  [{ hitCondition: "% 3" }, [2, 5]],
  [{ condition: "2 mod", hitCondition: "2" }, [3]],
]) {
  scenario(`${JSON.stringify(spec)} picks its stops and leaves the run alone`, async (s) => {
    assert.deepEqual(await tops(s, await s.debug(COUNT, { breakpoints: [{ line: 2, ...spec }] })), expected);
    assert.equal(s.output(), "6");
  });
}

scenario("a condition uses the program's words and the names of slots", async (s) => {
  const first = await s.debug(SQUARE, { breakpoints: [{ line: 2, condition: "n square 16 =" }] });
  assert.deepEqual(await tops(s, first), [4]);
});

for (const [condition, cause] of [
  ["dupe", /unknown word `dupe`/],
  ["0 /", /division by zero/],
  ["drop", /leaves no flag/],
  ["1 [ ] [ ] |:", /gave up after/],
]) {
  scenario(`the broken condition \`${condition}\` stops and says why`, async (s) => {
    assert.equal((await s.debug(COUNT, { breakpoints: [{ line: 2, condition }] })).reason, "breakpoint");
    assert.match(s.output("console"), cause);
    assert.deepEqual(await s.stack(), [0]);
  });
}

scenario("a hit count that makes no sense is rejected", async (s) => {
  await s.debug(COUNT, { breakpoints: ["often", "% 0", "-1"].map((hitCondition) => ({ line: 2, hitCondition })) });
  for (const { verified, message } of s.bound) assert.deepEqual([verified, /looks like/.test(message)], [false, true]);
});

scenario("a log point prints in order with the output, and does not stop", async (s) => {
  const logMessage = "n={n}, twice {2 *}, {oops} {";
  assert.equal(await s.debug(SQUARE, { breakpoints: [{ line: 2, logMessage }] }), undefined);
  const shown = s.events("output").map(({ output }) => output.replace(/<unknown word.*>/, "<>"));
  assert.deepEqual(shown, ["n=3, twice 6, <> {\n", "9", "\nn=4, twice 8, <> {\n", "16"]);
});

scenario("a fault stops on its word, with `exceptionInfo`, and going on ends the run", async (s) => {
  await s.ask("setExceptionBreakpoints", { filters: [] });
  const stop = await s.debug(lines("@ratio / ;", "7 0 ratio"), { stopOnEntry: false });
  assert.deepEqual(
    [stop.reason, stop.text, await s.word(), await s.stack()],
    ["exception", "division by zero", "/", [7, 0]],
  );
  const info = await s.ask("exceptionInfo", { threadId: 1 });
  assert.deepEqual([info.exceptionId, info.breakMode], ["division by zero", "unhandled"]);
  assert.match(info.details.stackTrace, /in ratio .*main\.lux:1:8/);
  assert.equal(await s.move("continue"), undefined);
  assert.deepEqual(s.events("exited"), [{ exitCode: 1 }]);
});

for (const [source, word, stack] of [
  ["5 +", "+", [5]],
  [".", ".", []],
  ["5 !=", "!=", [5]],
  ["5 call", "call", [5]],
  ["1 5 keep", "keep", [1, 5]],
  ["1 5 ?", "?", [1, 5]],
  ["1 5 6 ?:", "?:", [1, 5, 6]],
  ["5 3 #:", "#:", [5, 3]],
  ["1 5 6 |:", "|:", [1, 5, 6]],
]) {
  scenario(`the fault in \`${source}\` leaves its operands`, async (s) => {
    assert.equal((await s.debug(source, { stopOnEntry: false })).reason, "exception");
    assert.deepEqual([await s.word(), await s.stack()], [word, stack]);
  });
}

scenario("a fault can be mended, and the run goes on", async (s) => {
  await s.debug("8 0 / .", { stopOnEntry: false });
  await s.set("Data stack", "[0]", "2");
  await s.move("continue");
  assert.deepEqual([s.output(), s.events("exited")], ["4", [{ exitCode: 0 }]]);
});

scenario("there is no `exceptionInfo` without a fault", async (s) => {
  await s.debug(SQUARE);
  await assert.rejects(s.exceptionInfoRequest({ threadId: 1 }), /not stopped on a fault/);
});

for (const dialect of ["300k", "current"]) {
  const TICKS = lines("@tick", "inc ;", "0 [ tick ] 5 #:", ".");

  for (const [extras, expected] of [
    [{ hitCondition: "3" }, [2]],
    [{ hitCondition: "% 2" }, [3, 1]],
    [{ hitCondition: "2", condition: "dup 1 >" }, [3]],
  ]) {
    scenario(`going back counts the hits of a new ${JSON.stringify(extras)} from the start (${dialect})`, async (s) => {
      await s.debug(TICKS, { dialect, breakpoints: [4] });
      await s.breakAt([{ line: 2, ...extras }]);
      const seen = [];
      while ((await s.move("reverseContinue")).reason === "breakpoint") seen.push(...(await s.stack()));
      assert.deepEqual(seen, expected);
      await s.move("continue");
      assert.deepEqual(await s.stack(), [expected.at(-1)]);
    });
  }

  scenario(`a line that holds only a quotation stops inside it, each time that it runs (${dialect})`, async (s) => {
    const source = lines(
      "@sign dup 0 <", //     1
      "    [ 11 ] // less", //2
      "    [ 22 ]", //        3
      "    ?: drop drop ;", //4
      "5 sign -5 sign 0", //  5
      "[ inc ]", //           6
      "3 #:", //              7
      "[ dec ] 2 #:", //      8
      "[ 33", //              9
      "drop ] 2 #:", //       10
    );
    await s.debug(source, { dialect });
    await s.breakAt([2, 6, 8, 9]);
    assert.equal(await s.trail("continue"), "11 inc inc inc [ dec ] 33 33");
  });
}

scenario("a log message past the limit is refused", async (s) => {
  await s.debug("1");
  assert.match((await s.breakAt([{ line: 1, logMessage: "x".repeat(70000) }]))[0].message, /at most 64 KiB/);
});

scenario("going back counts the hits of a new data breakpoint from the start", async (s) => {
  await s.debug(lines("RESERVE N 4 ;", "0 [ inc dup N STOREI ] 5 #:", "."), { breakpoints: [3] });
  await s.watchWrites(undefined, "N", { hitCondition: "2" });
  await s.move("reverseContinue");
  assert.equal(parseInt(await s.evaluate("N LOADI")), 2);
});

scenario("a stop on a condition that fails has the reason as its text, in both directions", async (s) => {
  const first = await s.debug(lines("1", "2", "3"), { breakpoints: [{ line: 2, condition: "nope 3 =" }, 3] });
  assert.match(first.text, /^The condition `nope 3 =` failed: .*nope/);
  assert.equal((await s.move("continue")).text, undefined);
  assert.equal((await s.move("reverseContinue")).text, first.text);
});

scenario("the debugger's messages start a line, and the program's output stays as it was printed", async (s) => {
  await s.debug(lines('"a"', '"b\\n"', '"c"'), { breakpoints: [2, 3].map((line) => ({ line, logMessage: "here" })) });
  const shown = s.events("output").map(({ output }) => output);
  assert.equal(shown.join(""), "a\nhere\nb\nhere\nc");
  assert.equal(s.output(), "ab\nc");
});

for (const extra of [{}, { hitCondition: "100" }, { logMessage: "here" }]) {
  scenario(`a condition that failed stops each replay too, with ${JSON.stringify(extra)}`, async (s) => {
    const failsAtThree = "3 - 1 swap / drop 0";
    await s.debug(lines("0 [", "inc ] 9 #:", "drop"), {
      breakpoints: [{ line: 2, condition: failsAtThree, ...extra }, 3],
    });
    const seen = async (stop) => [stop.description, await s.stack()];
    const failure = ["Paused on a condition that failed", [3]];
    assert.deepEqual(await seen(s.events("stopped")[0]), failure);
    assert.deepEqual(await seen(await s.move("continue")), [undefined, [9]]);
    assert.deepEqual(await seen(await s.move("reverseContinue")), failure);
    assert.equal((await s.move("reverseContinue")).reason, "entry");
    assert.deepEqual(await seen(await s.move("continue")), failure);
  });
}
