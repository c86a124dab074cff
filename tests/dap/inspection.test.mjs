import assert from "node:assert/strict";
import { lines, scenario, SQUARE } from "./session.mjs";

const NESTED = lines("MODULE M", "@inner [", "0 drop ] 3 #: ;", "@outer [ inner ] 2 #: ;", "outer");

scenario("the call stack names words, and a quotation by its word", async (s) => {
  await s.debug(NESTED, { breakpoints: [3] });
  assert.deepEqual(await s.calls(), ["M::inner […]", "M::inner", "M::outer […]", "M::outer", "<main>"]);
  const marked = await Promise.all((await s.frames()).map((frame) => s.marked(frame)));
  assert.deepEqual(marked, ["0", "#:", "inner", "#:", "outer"]);
});

scenario("frames and variables come in pages, where 0 means all", async (s) => {
  await s.debug("1 2 3 " + NESTED, { breakpoints: [3] });
  for (const [page, count] of [
    [{ levels: 0 }, 5],
    [{ startFrame: 3, levels: 20 }, 2],
    [{ levels: 1 }, 1],
    [{ startFrame: 9 }, 0],
  ]) {
    const { stackFrames, totalFrames } = await s.ask("stackTrace", { threadId: 1, ...page });
    assert.deepEqual([stackFrames.length, totalFrames], [count, 5]);
  }
  for (const [page, values] of [
    [{ count: 0 }, [3, 2, 1]],
    [{ start: 1, count: 1 }, [2]],
    [{ start: 9 }, []],
  ]) {
    assert.deepEqual(
      (await s.variables("Data stack", page)).map(({ value }) => parseInt(value)),
      values,
    );
  }
});

scenario("a frame without a source has line and column 0", async (s) => {
  await s.debug("1");
  await s.move("stepIn", { granularity: "instruction" });
  const { source, line, column, instructionPointerReference } = await s.frame();
  assert.deepEqual([source, line, column, instructionPointerReference], [undefined, 0, 0, "4101"]);
});

scenario("the data stack comes first, top first, in decimal with hex, characters and quotations", async (s) => {
  await s.debug(lines("-1 10 65 [ dup   * ]", "drop"), { breakpoints: [2] });
  assert.deepEqual(
    (await s.scopes()).map(({ name }) => name),
    ["Data stack", "Return stack", "Registers", "Memory"],
  );
  const [quotation, ...numbers] = (await s.variables("Data stack")).map(({ value }) => value);
  assert.match(quotation, /^\d+ \[ dup \* \]$/);
  assert.deepEqual(numbers, ["65 (0x41, 'A')", "10 (0xA, '\\n')", "-1 (0xFFFFFFFF)"]);
});

scenario("slots take their names from the stack comment, while those are certain", async (s) => {
  await s.debug(lines("@f ( w h -- n )", "swap dup 1 + * + ;", "9 2 3 f"), { breakpoints: [2] });
  const seen = [];
  for (let i = 0; i < 4; i++, await s.move("next")) seen.push(Object.keys(await s.values("Data stack")).join());
  assert.deepEqual(seen, ["h,w,[2]", "w,h,[2]", "w,w [1],h,[3]", "[0],w,w [2],h,[4]"]);
});

scenario("a named slot can be set with its position before the name", async (s) => {
  await s.debug(lines("@f ( w h -- n )", "* ;", "9 2 3 f"), { breakpoints: [2] });
  await s.set("Data stack", "[1] w", "5");
  await s.set("Data stack", "[ 0] h", "6");
  assert.deepEqual(await s.stack(), [9, 5, 6]);
});

scenario("the return stack, the registers and the loop counters", async (s) => {
  await s.debug(NESTED, { breakpoints: [{ line: 3, hitCondition: "5" }] });
  assert.deepEqual(await s.values("Loop counters"), {
    "[0] #: on line 3": "2 (left; round 2 of 3)",
    "[1] #: on line 4": "1 (left; round 2 of 2)",
  });
  const returns = (await s.variables("Return stack")).map(({ value }) => /in (.*)\)/.exec(value)[1]);
  assert.deepEqual(returns, ["M::inner", "M::outer", "M::outer", "<main>"]);
  assert.equal(parseInt((await s.values("Registers")).pc), Number((await s.frame()).instructionPointerReference));
});

scenario("a loop that runs inside itself has a counter for each run", async (s) => {
  await s.debug(lines("@f dup [ [ dup dec f ] roll #: ] [", "0 drop ] ?: drop ;", "3 f"), { breakpoints: [2] });
  assert.deepEqual(
    (await s.variables("Loop counters")).map(({ value }) => parseInt(value)),
    [1, 2, 3],
  );
});

scenario("`setVariable` takes numbers, characters and LUX", async (s) => {
  await s.debug(SQUARE, { breakpoints: [2], client: { supportsInvalidatedEvent: true } });
  for (const [text, value] of [
    ["0x10", 16],
    ["'A'", 65],
    ["0xFFFFFFFF", -1],
    ["7 (0x7)", 7],
    ["n 2 -", 5],
  ]) {
    assert.equal(parseInt(await s.set("Data stack", "n", text)), value);
  }
  await s.event("invalidated");
  for (const text of ["", "five", "4294967296", "[ 1 ]"]) await assert.rejects(s.set("Data stack", "n", text));
  await assert.rejects(s.set("Data stack", "m", "1"), /no such variable/);
  await s.move("continue");
  assert.equal(s.output(), "25");
});

scenario("`setVariable` cuts a loop short, and moves the program counter", async (s) => {
  await s.debug(lines("[", "7 . ] 100 #:", "8 ."), { breakpoints: [2] });
  await s.set("Loop counters", "[0] #: on line 2", "2");
  await s.breakAt([3]);
  await s.move("continue");
  assert.equal(s.output(), "77");
  await s.set("Registers", "pc", "4096");
  assert.equal(await s.line(), 1);
});

scenario("numbers from an earlier stop are refused politely", async (s) => {
  await s.debug(SQUARE, { breakpoints: [2] });
  const frameId = (await s.frame()).id;
  const variablesReference = await s.reference("Data stack");
  assert.ok(variablesReference > 0 && variablesReference < 2 ** 31);
  assert.equal((await s.variables("Data stack"))[0].variablesReference, 0);
  await s.move("next");
  await assert.rejects(s.scopesRequest({ frameId }), /no frame/);
  await assert.rejects(s.evaluateRequest({ frameId, expression: "1" }), /no frame/);
  await assert.rejects(s.variablesRequest({ variablesReference }), /no variables/);
  await assert.rejects(s.setVariableRequest({ variablesReference, name: "n", value: "1" }), /no variables/);
});

scenario("steps enter other files and the bundled library, and `loadedSources` lists them", async (s) => {
  s.write("geo.lux", lines("MODULE GEO", "IMPORT STACK", "@second STACK::nip ;"));
  await s.debug("IMPORT GEO 1 2 GEO::second");
  const { sources } = await s.ask("loadedSources");
  assert.deepEqual(
    sources.map(({ name }) => name),
    ["main.lux", "geo.lux", "stack.lux"],
  );
  await s.trail("stepIn", 4);
  assert.deepEqual(
    (await s.frames()).map(({ source }) => source),
    sources.reverse(),
  );
});

for (const dialect of ["300k", "current"]) {
  scenario(`memory opens into parts that are named by the addresses of their rows (${dialect})`, async (s) => {
    await s.debug("1", { dialect });
    let opened = (await s.scopes()).find(({ name }) => name === "Memory");
    let rows;
    for (;;) {
      assert.equal(opened.indexedVariables, undefined);
      rows = (await s.ask("variables", { variablesReference: opened.variablesReference })).variables;
      assert.ok(rows.length <= 100);
      const part = rows.find(({ name }) => /\.\./.test(name) && Number(name.match(/(\d+)\]/)[1]) >= 404);
      if (!part) break;
      opened = part;
    }
    assert.deepEqual([opened.name, rows[0].name, rows.at(-1).name], ["[400..799]", "[400]", "[796]"]);
    await s.ask("setVariable", { variablesReference: opened.variablesReference, name: "[404]", value: "7" });
    assert.deepEqual(await s.bytes("404", 4), [0, 0, 0, 7]);
    const [paged] = await s.variables("Memory", { start: 101, count: 1 });
    assert.deepEqual([paged.name, paged.value], ["[404]", "7 (0x7)"]);
  });
}

scenario("only a client that takes memory references is given them", async (s, start) => {
  for (const [session, supportsMemoryReferences] of [
    [s, true],
    [start(), undefined],
  ]) {
    await session.debug("RESERVE N 4 ; 1", { client: { supportsMemoryReferences } });
    const given = [(await session.variables("Cells"))[0], await session.ask("evaluate", { expression: "N" })];
    for (const { memoryReference } of given) assert.equal(memoryReference, supportsMemoryReferences && "0xA00000");
  }
});
