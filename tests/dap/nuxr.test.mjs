// Stepping the current dialect, in which every call in tail position is a jump, and its images.
import assert from "node:assert/strict";
import { lines, scenario } from "./session.mjs";

const TAILS = lines(
  "VERSION 399000", //       1
  "@inner 1 . 2 . ;", //     2
  "@middle 3 . inner ;", //  3
  "@outer { n } middle ;", //4
  "0 outer", //              5
  "[ 4 . middle ] 2 #:", //  6
  "5 .", //                  7
);

scenario("a frame that a tail call replaced is still in the call stack, without locals", async (s) => {
  await s.debug(TAILS, { breakpoints: [2] });
  assert.deepEqual(await s.calls(), ["inner", "middle", "outer", "<main>"]);
  s.level = 1;
  assert.equal((await s.scopes())[0].name, "Data stack");
  s.level = 2;
  assert.deepEqual(await s.values("Locals"), { n: "0 (0x0)" });
});

scenario("steps go into, out of and back from a tail call", async (s) => {
  await s.debug(TAILS, { breakpoints: [{ line: 3, hitCondition: "1" }] });
  assert.equal(await s.trail("stepIn", 4), ". inner 1 .");
  assert.equal(await s.trail("stepBack", 5), "1 inner . 3 middle");
  await s.breakAt([]);
  await s.trail("stepIn", 4);
  await s.move("stepOut");
  assert.equal(await s.line(), 6);
  assert.equal(await s.trail("stepBack", 1), "outer");
});

for (const [granularity, forwards, backwards] of [
  ["statement", ". middle 4 . middle", ". 4 middle . 4 #:"],
  ["line", "4", "4"],
]) {
  scenario(`by ${granularity}, a tail call that ends a round is stepped over in both directions`, async (s) => {
    await s.debug(TAILS, { breakpoints: [{ line: 6, column: 3 }] });
    await s.breakAt([]);
    assert.equal(await s.trail("next", forwards.split(" ").length, { granularity }), forwards);
    assert.equal((await s.values("Loop counters"))["[0] #: on line 6"], "1 (left; round 2 of 2)");
    assert.equal(await s.trail("stepBack", backwards.split(" ").length, { granularity }), backwards);
  });
}

scenario("a breakpoint on the `;` after a tail call says that it would never stop", async (s) => {
  await s.debug(lines("VERSION 399000 @a 1 drop ; @b a", ";", "@c 0 [ a ] ?", ";", "b c"), { breakpoints: [2, 4] });
  assert.match(s.bound[0].message, /never reached.*tail call/);
  assert.equal(await s.line(), 4);
});

scenario("step-in targets include tail calls and the arms of a conditional", async (s) => {
  await s.debug(lines("VERSION 399000 @a 1 drop ; @b 2 drop ; @f", "a 0 [ a ] [ b ] ?: ;", "f 0"), {
    breakpoints: [2],
  });
  const { targets } = await s.ask("stepInTargets", { frameId: await s.frameId() });
  assert.deepEqual(
    targets.map(({ label }) => label),
    ["a", "[ a ]", "[ b ]"],
  );
  assert.equal(await s.trail("stepIn", 1, { targetId: targets[2].id }), "b");
});

scenario("steps cross INCLUDE in both directions", async (s) => {
  s.write("lib/a.lux", lines("@twice 2 * ;", "7"));
  await s.debug(lines("1", 'INCLUDE "lib/a.lux"', "twice ."));
  assert.equal(await s.trail("stepIn", 5), "7 twice 2 * .");
  assert.equal(await s.trail("stepBack", 2), "twice 7");
  assert.equal((await s.frame()).source.path, s.path("lib/a.lux"));
});

scenario("a fault stops on its word, with its operands, and can be mended", async (s) => {
  await s.debug(lines("RESERVE N 4 ; @get { at }", "at LOADI ;", "N 1 + get ."), { breakpoints: [] });
  const info = await s.ask("exceptionInfo", { threadId: 1 });
  assert.deepEqual([info.exceptionId, await s.word(), await s.stack()], ["unaligned read", "LOADI", [0xa00001]]);
  assert.match(info.details.stackTrace, /in get .*\n.*in <main>/);
  await s.evaluate("dec", "repl");
  await s.move("continue");
  assert.deepEqual([s.output(), s.events("exited")], ["0", [{ exitCode: 0 }]]);
});

scenario("an expression runs even where the return stack has overflowed", async (s) => {
  await s.debug(lines("@one 1 ; @deep { n } n inc deep ;", "0 deep"), { breakpoints: [] });
  assert.equal(await s.evaluate("n one +"), "1024 (0x400)");
});

const GREET = lines('@greet { a b } "hello" drop "" drop', "a b + . ;", "1 2 greet [ dup * ] drop");

scenario("an image with a map is debugged as its source", async (s) => {
  s.write("main.lux", GREET);
  s.tool("luxc", "-g", "-O0", "main.lux");
  await s.open("main.bin");
  await s.breakAt([2], { path: s.path("main.lux") });
  await s.move("continue");
  assert.equal(await s.evaluate("a b greet"), "3");
  const { instructionPointerReference } = await s.frame();
  await s.move("next", { granularity: "instruction" });
  assert.notEqual((await s.frame()).instructionPointerReference, instructionPointerReference);
  await s.ask("setInstructionBreakpoints", { breakpoints: [{ instructionReference: instructionPointerReference }] });
  await s.breakAt([], { path: s.path("main.lux") });
  assert.equal((await s.move("reverseContinue")).reason, "instruction breakpoint");
});

for (const flags of [["-g"], []]) {
  scenario(`disassembly stays within the image and shows strings as data, ${flags[0] ?? "with no map"}`, async (s) => {
    s.write("main.lux", GREET);
    s.tool("luxc", "-O0", ...flags, "main.lux");
    await s.open("main.bin");
    const { instructions } = await s.ask("disassemble", {
      memoryReference: "0x600000",
      instructionOffset: -2,
      instructionCount: 100,
    });
    const texts = instructions.map(({ instruction }) => instruction);
    assert.match(texts.join("\n"), /^\n\n(<main>: )?JMP \d+\n[^]*\nMUL\b[^]*\.ascii "hello"\n(\.byte .*\n)+\n+$/);
    const [outside] = (
      await s.ask("setInstructionBreakpoints", { breakpoints: [{ instructionReference: "0x700000" }] })
    ).breakpoints;
    assert.equal(outside.verified, false);
  });
}

scenario("an image with no map has its listing, its slots by number, and LUX for expressions", async (s) => {
  s.write("main.lux", GREET);
  s.tool("luxc", "-O0", "main.lux");
  await s.open("main.bin");
  const { source } = await s.frame();
  const listing = (await s.ask("source", { source, sourceReference: source.sourceReference })).content.split("\n");
  assert.ok(listing.length < 60 && listing.some((line) => line.endsWith('.ascii "hello"')));
  await s.breakAt([listing.findIndex((line) => line.endsWith("FRAME")) + 3], source);
  await s.move("continue");
  assert.deepEqual(await s.values("Locals"), { "[0]": "2 (0x2)", "[1]": "1 (0x1)" });
  assert.equal((await s.variables("Locals stack")).length, 3);
  assert.match((await s.variables("Data stack"))[0].value, /"hello"/);
  await s.evaluate("40 0 LOCAL!", "repl");
  await s.breakAt([], source);
  await s.move("continue");
  assert.equal(s.output(), "41");
});
