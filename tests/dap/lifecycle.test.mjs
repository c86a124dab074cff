import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { ENDLESS, lines, scenario, SQUARE } from "./session.mjs";

scenario("`initialized` follows the response that holds the capabilities", async (s) => {
  const { body } = await s.initializeRequest();
  await s.event("initialized");
  assert.deepEqual(s.order(), ["initialize", "initialized"]);
  assert.ok(body.supportsConfigurationDoneRequest && body.supportsStepBack && body.supportsRestartRequest);
  await assert.rejects(s.initializeRequest(), /already/);
});

scenario("the test library's own start-up sequence hits a breakpoint", async (s) => {
  const program = s.write("main.lux", SQUARE);
  await s.hitBreakpoint({ program }, { path: program, line: 2 });
});

for (const order of [
  ["launch", "setBreakpoints", "configurationDone"],
  ["setBreakpoints", "launch", "configurationDone"],
  ["setBreakpoints", "configurationDone", "launch"],
]) {
  scenario(`nothing runs before the last of ${order.join(", ")}`, async (s) => {
    const program = s.write("main.lux", SQUARE);
    const given = { launch: { program }, setBreakpoints: { source: { path: program }, breakpoints: [{ line: 6 }] } };
    await s.initializeRequest();
    for (const command of order) {
      await s.threadsRequest();
      assert.deepEqual([s.output(), s.events("stopped")], ["", []]);
      await s.send(command, given[command]);
    }
    assert.equal((await s.rest()).reason, "breakpoint");
    assert.deepEqual([await s.line(), s.output()], [6, "9"]);
  });
}

scenario("a breakpoint set before the launch is verified by an event", async (s) => {
  s.program = s.write("main.lux", SQUARE);
  await s.initializeRequest();
  const [early] = await s.breakAt([3]);
  assert.deepEqual([early.verified, early.reason, early.line], [false, "pending", 3]);
  await s.launchRequest({ program: s.program });
  const { reason, breakpoint } = await s.event("breakpoint");
  assert.deepEqual([reason, breakpoint.id, breakpoint.verified, breakpoint.line], ["changed", early.id, true, 5]);
});

scenario("null is the same as absent", async (s) => {
  const program = s.write("main.lux", SQUARE);
  const succeeds = async (command, args) => assert.ok((await s.raw({ command, arguments: args })).success, command);
  await succeeds("initialize", { adapterID: null, linesStartAt1: null, columnsStartAt1: null, pathFormat: null });
  await succeeds("launch", { program, cwd: null, noDebug: null, stopOnEntry: null, machine: null, stackSize: null });
  await s.breakAt([{ line: 2, column: null, condition: null, hitCondition: null, logMessage: null }], {
    path: program,
  });
  await succeeds("configurationDone", null);
  await s.rest();
  for (const args of [undefined, null, {}]) await succeeds("stackTrace", args);
  const { line, column } = await s.frame();
  assert.deepEqual([line, column], [2, 5]);
});

scenario("an unsupported request gets an error response", async (s) => {
  for (const command of ["attach", "goto", "restartFrame", "nonsense"]) {
    const response = await s.raw({ command });
    assert.deepEqual([response.success, response.command], [false, command]);
    assert.match(response.message, /not supported/);
  }
});

scenario("a compile error fails the launch with its message and a place to click", async (s) => {
  const program = s.write("main.lux", lines("@square dup * ;", "( 😀 ) 5 sqare ."));
  await s.initializeRequest();
  assert.match(await s.refusal({ program }), /main\.lux:2:9: unknown word `sqare`; did you mean `square`/);
  const [shown] = s.events("output");
  assert.deepEqual([shown.category, shown.source.path, shown.line, shown.column], ["stderr", program, 2, 10]);
  assert.match(shown.output, /\^{5}/);

  s.write("main.lux", "5 .");
  await s.launchRequest({ program });
  await s.configurationDoneRequest();
  await s.rest();
  assert.equal(s.output(), "5");
});

scenario("a launch that cannot work names the cause", async (s) => {
  const program = s.write("main.lux", SQUARE);
  for (const [options, cause] of [
    [{}, /needs a `program`/],
    [{ program: s.path("gone.lux") }, /gone\.lux.*no such file/i],
    [{ program: s.path("gone.bin") }, /gone\.bin.*no such file/i],
    [{ program, cwd: s.path("gone") }, /`cwd` is not a folder/],
    [{ program, machine: "z80" }, /z80/],
    [{ program, dialect: "forth" }, /`dialect` must be/],
    [{ program, stackSize: 0 }, /`stackSize` must be/],
    [{ program, inputFile: "gone.txt" }, /gone\.txt/],
    [{ program, allowFiles: "gone" }, /`allowFiles`/],
    [{ program, input: "a", inputFile: program }, /`input` or `inputFile`/],
    [{ program, stopOnEntry: "yes" }, /`stopOnEntry` must be true or false/],
    [{ program, paths: "lib" }, /`paths` must be a list/],
    [{ program, input: 5 }, /`input` must be a string/],
  ]) {
    assert.match(await s.refusal(options), cause);
  }
});

scenario("the end is output, then `exited`, then `terminated`", async (s) => {
  await s.debug(SQUARE, { stopOnEntry: false });
  assert.deepEqual(s.order().slice(-3), ["output", "exited", "terminated"]);
  assert.deepEqual([s.output(), s.events("exited")], ["916", [{ exitCode: 0 }]]);
});

scenario("a program with nothing to run ends at once", async (s) => {
  assert.equal(await s.debug("( nothing )"), undefined);
  assert.deepEqual(s.events("exited"), [{ exitCode: 0 }]);
});

scenario("`stopOnEntry` stops on the first word, also under a breakpoint", async (s) => {
  assert.equal((await s.debug(SQUARE, { breakpoints: [5], stopOnEntry: true })).reason, "entry");
  assert.equal(await s.word(), "3");
  assert.equal(await s.move("continue"), undefined);
});

scenario("a breakpoint on the first word stops", async (s) => {
  assert.equal((await s.debug(SQUARE, { breakpoints: [5] })).reason, "breakpoint");
  assert.equal(await s.word(), "3");
});

scenario("`noDebug` never stops, and a fault ends it with a backtrace", async (s) => {
  const source = lines("@ratio / ;", '"a" 1 0 ratio');
  assert.equal(await s.debug(source, { noDebug: true, stopOnEntry: true, breakpoints: [1, 2] }), undefined);
  assert.deepEqual([s.output(), s.events("exited")], ["a", [{ exitCode: 1 }]]);
  assert.match(s.output("stderr"), /error: division by zero\n +in ratio \(.*main\.lux:1:8\)\n +in <main>/);
});

scenario("relative paths start at `cwd`, and `paths` finds modules", async (s) => {
  s.write("work/lib/geo.lux", "MODULE GEO @area * ;");
  s.write("work/main.lux", "IMPORT GEO 2 3 GEO::area .");
  await s.open("", { program: "main.lux", cwd: s.path("work"), paths: ["lib"], stopOnEntry: false });
  assert.equal(s.output(), "6");
});

scenario("`stackSize` sets where the stack overflows", async (s) => {
  assert.match((await s.debug("1 2 3 4", { stackSize: 3, stopOnEntry: false })).text, /stack overflow/);
  assert.equal(await s.word(), "4");
});

scenario("`terminate` ends the program, and the adapter serves on", async (s) => {
  await s.debug(ENDLESS);
  await s.continueRequest({ threadId: 1 });
  await s.terminateRequest();
  await s.event("terminated");
  await s.terminateRequest();
  await s.launchRequest({ program: s.write("next.lux", "5 .") });
  await s.event("exited");
  await s.event("terminated");
  assert.deepEqual([s.output(), s.events("terminated").length], ["5", 2]);
});

for (const [state, reach] of Object.entries({
  "before `initialize`": () => {},
  "before `configurationDone`": (s) => s.launchRequest({ program: s.write("main.lux", SQUARE) }),
  "while stopped": (s) => s.debug(SQUARE),
  "while running": (s) => s.debug(ENDLESS).then(() => s.continueRequest({ threadId: 1 })),
  "after the end": (s) => s.debug(SQUARE, { stopOnEntry: false }),
})) {
  scenario(`\`disconnect\` ${state} is answered, and the adapter exits`, async (s) => {
    await reach(s);
    await s.disconnectRequest();
    assert.deepEqual(await s.closed, [0, null]);
  });
}

scenario("`restart` recompiles, rebinds and takes the nested arguments", async (s) => {
  await s.debug(SQUARE, { breakpoints: [3] });
  s.write("main.lux", lines("", "", "", "8 ."));
  await s.restartRequest();
  assert.equal((await s.rest()).reason, "breakpoint");
  assert.deepEqual([await s.word(), s.events("breakpoint").at(-1).breakpoint.line], ["8", 4]);

  await s.restartRequest({ arguments: { program: s.write("other.lux", "9 ."), stopOnEntry: true } });
  assert.equal((await s.rest()).reason, "entry");
  assert.deepEqual([await s.word(), await s.stack(), s.events("terminated")], ["9", [], []]);
});

scenario("a restart that does not compile leaves the run as it was", async (s) => {
  await s.debug(SQUARE, { breakpoints: [2] });
  s.write("main.lux", "sqare");
  await assert.rejects(s.restartRequest(), /unknown word/);
  assert.deepEqual([await s.word(), await s.stack()], ["dup", [3]]);
});

scenario("lines and columns may start at 0, and columns count UTF-16", async (s) => {
  const client = { linesStartAt1: false, columnsStartAt1: false };
  await s.debug(lines("1", "( 😀 ) 2 dup"), { client, breakpoints: [{ line: 1, column: 9 }] });
  const { line, column, endLine, endColumn } = await s.frame();
  assert.deepEqual([line, column, endLine, endColumn], [1, 9, 1, 12]);
  assert.deepEqual([s.bound[0].line, s.bound[0].column, await s.stack()], [1, 9, [1, 2]]);
});

scenario("paths are URIs for a client that asks", async (s) => {
  const uri = pathToFileURL(s.write("a b é#.lux", SQUARE)).href;
  await s.initializeRequest({ adapterID: "lux", pathFormat: "uri" });
  await s.launchRequest({ program: uri });
  await s.breakAt([2], { path: uri });
  await s.move("configurationDone");
  assert.equal((await s.frame()).source.path, uri);
});

for (const dialect of ["300k", "current"]) {
  scenario(`${dialect}: a fault's stop and the console both give its reason`, async (s) => {
    const { reason, description, text } = await s.debug("7 . 10 0 /", { dialect, stopOnEntry: false });
    assert.deepEqual([reason, description], ["exception", "Paused on division by zero"]);
    assert.match(text, /^division by zero/);
    assert.match(s.output("console"), /\nPaused on division by zero[^\n]*\n$/);
  });

  scenario(`${dialect}: warnings are counted in one line`, async (s) => {
    const source = lines("@a ( -- ) 1 ;", "@b ( -- ) 2 ;", "a b + .");
    await s.debug(source, { dialect, stopOnEntry: false });
    assert.deepEqual(
      [s.output(), s.output("console")],
      ["3", "Compiled with 2 warnings, which `luxc --check` shows.\n"],
    );
  });

  scenario(`${dialect}: a file with nothing to run says so`, async (s) => {
    assert.equal(await s.debug("@a 1 ;", { dialect, stopOnEntry: false }), undefined);
    assert.match(s.output("console"), /main\.lux has no top-level code, so there is nothing to run/);
  });

  scenario(`${dialect}: an image needs only \`program\``, async (s) => {
    s.write("main.lux", "6 7 * .");
    s.tool("luxc", "--dialect", dialect, "main.lux");
    await s.initializeRequest();
    await s.launchRequest({ program: s.path("main.bin") });
    await s.configurationDoneRequest();
    assert.deepEqual([await s.rest(), s.output()], [undefined, "42"]);
  });
}

scenario("launching a module runs a program that imports it, also through another", async (s) => {
  s.write("shapes.lux", lines("MODULE SHAPES", "@area", "* ;"));
  s.write("rooms.lux", lines("MODULE ROOMS", "IMPORT SHAPES", "@hall 3 4 SHAPES::area ;"));
  s.write("a_broken.lux", "IMPORT SHAPES nonsense");
  s.write("b_other.lux", "5 .");
  const program = s.write("main.lux", "IMPORT ROOMS ROOMS::hall .");
  assert.equal((await s.open("shapes.lux", { breakpoints: [3] })).reason, "breakpoint");
  assert.deepEqual(await s.stack(), [3, 4]);
  assert.equal(s.output("console"), `shapes.lux is a module. Running ${program}, which imports it.\n`);
  assert.equal((await s.ask("lux/listing")).title, "main.lux, -O0");
  assert.equal(s.tool("luxc", "--run", "--includer", "shapes.lux"), "12");
});

scenario("a module that nothing imports fails the launch, unless it has code of its own", async (s) => {
  const program = s.write("shapes.lux", "MODULE SHAPES @area * ;");
  await s.initializeRequest();
  assert.equal(await s.refusal({ program }), "shapes.lux has no top-level code, and no program nearby imports it");
  assert.throws(() => s.tool("luxc", "--run", "--includer", "shapes.lux"), /no program nearby imports it/);
  assert.equal(s.tool("luxc", "--run", "shapes.lux"), "");
  assert.match(s.tool("luxc", "-S", "-O0", "--includer", "shapes.lux"), /HALT/);

  s.write("main.lux", "IMPORT SHAPES 1 .");
  s.write("shapes.lux", "MODULE SHAPES @area * ; 2 3 area .");
  await s.launchRequest({ program });
  await s.configurationDoneRequest();
  assert.deepEqual([await s.rest(), s.output()], [undefined, "6"]);
});

for (const [dialect, start] of [
  ["300K", ""],
  ["the current dialect", "VERSION 399000 "],
]) {
  scenario(`with stopAtEnd, a run in ${dialect} can be taken back from its end`, async (s) => {
    s.write("main.lux", `${start}@square dup * ;\n1 . 2 3 square\n`);
    assert.equal((await s.open("main.lux", { stopOnEntry: false, stopAtEnd: true })).reason, "end");
    assert.deepEqual([await s.stack(), s.output()], [[2, 9], "1"]);
    await s.move("stepBack");
    assert.deepEqual([await s.word(), await s.stack()], ["square", [2, 3]]);
    assert.equal((await s.move("next")).reason, "end");
    await s.move("continue");
    assert.deepEqual([s.events("terminated").length, s.output()], [1, "1"]);
  });
}
