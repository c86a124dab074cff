import assert from "node:assert/strict";
import { lines, scenario } from "./session.mjs";

/** The selected frame's locals as "name=value …", or undefined if it has no such scope. */
async function locals(s) {
  if ((await s.scopes())[0].name !== "Locals") return undefined;
  return (await s.variables("Locals")).map(({ name, value }) => `${name}=${parseInt(value)}`).join(" ");
}

const number = async (s, expression) => parseInt(await s.evaluate(expression));

const AREA = lines(
  "@area { w h -- n }", //   1
  "    w h * ;", //          2
  "@twice { n max }", //     3
  "    n n inc area", //     4
  "    max + ;", //          5
  "3 100 twice .", //        6
);

scenario("each frame has its own locals, first among its scopes", async (s) => {
  await s.debug(AREA, { breakpoints: [2] });
  assert.deepEqual(await s.calls(), ["area", "twice", "<main>"]);
  assert.equal((await s.scopes())[0].presentationHint, "locals");
  for (const [level, expected] of ["w=3 h=4", "n=3 max=100", undefined].entries()) {
    s.level = level;
    assert.equal(await locals(s), expected);
  }
});

scenario("expressions see the locals of the selected frame, which beat built-ins", async (s) => {
  await s.debug(AREA, { breakpoints: [2] });
  assert.deepEqual([await number(s, "W h +"), await number(s, "1 2 max")], [7, 2]);
  await assert.rejects(s.evaluate("n"), /unknown word `n`/);
  s.level = 1;
  assert.deepEqual(
    [await number(s, "max"), await number(s, "n max area"), await number(s, "0 LOCAL@")],
    [100, 300, 100],
  );
  assert.equal(await number(s, "5 { k } [ k n + ] CALL UNGIRD max +"), 108);
  assert.equal(await s.evaluate("n!", "hover"), "3 (0x3)");
  assert.equal(await number(s, "9 n! n"), 9);
  assert.equal(await locals(s), "n=3 max=100");
});

scenario("a local is set from the view or the console, in any frame, and a replay sets it again", async (s) => {
  await s.debug(AREA, { breakpoints: [2] });
  assert.equal(await s.set("Locals", "w", "h 1 +"), "5 (0x5)");
  s.level = 1;
  assert.equal(await s.evaluate("n 1000 area max!", "repl"), "[]");
  assert.equal(await locals(s), "n=3 max=3000");
  s.level = 0;
  assert.equal(await locals(s), "w=5 h=4");
  await s.breakAt([]);
  await s.move("reverseContinue");
  await s.move("continue");
  assert.equal(s.output(), "3020");
});

scenario("an inner name hides an outer one, which stays in view under its slot", async (s) => {
  await s.debug(lines("@f { a b } 7 GIRD a", "a b + UNGIRD ;", "1 2 f ."), { breakpoints: [2] });
  assert.equal(await locals(s), "a=7 a [3]=1 b=2");
  for (const { evaluateName, value } of await s.variables("Locals"))
    assert.equal(await s.evaluate(evaluateName), value);
  await s.set("Locals", "a [3]", "50");
  assert.deepEqual([await locals(s), await number(s, "a")], ["a=7 a [3]=50 b=2", 7]);
});

scenario("numbered slots go by their comment, else by their number", async (s) => {
  const source = lines("@f 0 3 FRAME! ( 0:sum 2:w )", "5 1 FRAME!", "0 LOCAL@ . 1 UNFRAME! 3 UNFRAME! ;", "8 9 f");
  await s.debug(source, { breakpoints: [3] });
  assert.equal(await locals(s), "[0]=5 sum=0 [3]=9 w=8");
  assert.equal(await number(s, "w 3 LOCAL@ +"), 17);
  await s.set("Locals", "[0]", "6");
  await s.move("continue");
  assert.equal(s.output(), "6");
});

scenario("a quotation has the locals around it, also through a word that has none, and under recursion", async (s) => {
  const source = lines(
    "@run CALL 0 drop ;",
    "@down { n } n [ [ 10 GIRD k",
    "    n dec down ] run 0 drop ] ? ;",
    "2 down",
  );
  await s.debug(source, { breakpoints: [{ line: 3, condition: "n 1 =" }] });
  const all = [];
  for (s.level = 0; s.level < 9; s.level++) all.push(await locals(s));
  assert.deepEqual(all, ["k=10 n=1", undefined, "n=1", "n=1", "k=10 n=2", undefined, "n=2", "n=2", undefined]);
});

scenario("an arm in tail position keeps the numbered frame that it was written in", async (s) => {
  await s.debug(lines("@f 1 FRAME! ( 0:x ) 1 [", "0 LOCAL@ . 1 UNFRAME! ] ? ;", "4 f 0 drop"), { breakpoints: [2] });
  assert.equal(await locals(s), "x=4");
});

for (const [what, source, expected] of [
  ["a callee has leaked a frame like its own", "@leak 99 1 FRAME! ; @f { a } leak\n0 drop ; 5 f", "[0]=99 [1]=1 [2]=5"],
  ["its quotation is run by a word with a frame", "@run { q } q CALL ; @f { a } [\n0 drop ] run ; 5 f", undefined],
  ["a callee has closed its frame", "@close 1 UNFRAME! ; @f { a } close\n0 drop ; 7 1 FRAME! 5 f", undefined],
]) {
  scenario(`a local loses its name when ${what}`, async (s) => {
    await s.debug(`@a 1234 ; ${source}`, { breakpoints: [2] });
    assert.equal((await locals(s))?.replace(/\[1\]=-?\d+/, "[1]=1"), expected);
    for (const text of ["a", "a 1 +", "1 a!"]) await assert.rejects(s.evaluate(text), /the local `a` cannot be found/);
  });
}

scenario("frames that were leaked earlier cost a later one nothing", async (s) => {
  await s.debug(lines("@leak 8 9 2 FRAME! ; @g { b }", "b . ;", "@f leak 5 { a } 6 g ; f"), { breakpoints: [2] });
  assert.equal(await locals(s), "b=6");
  s.level = 1;
  assert.equal(await locals(s), "a=5 [2]=9 [3]=8");
});

scenario(
  "a breakpoint on a word stops once its locals are bound, so conditions and log points have them",
  async (s) => {
    const source = lines("@show { n -- }", "    n . ;", "@half { n } n 2 / ;", "0 [ inc dup show dup half drop ] 4 #:");
    await s.debug(source, { breakpoints: [{ line: 3, logMessage: "{n} {n { k } k k * UNGIRD}" }], stopOnEntry: true });
    await s.ask("setFunctionBreakpoints", { breakpoints: [{ name: "show", condition: "n 1 >", hitCondition: "2" }] });
    await s.move("continue");
    assert.deepEqual([await s.line(), await locals(s), s.output("console")], [2, "n=3", "\n1 1\n\n2 4\n"]);
  },
);

scenario("completions offer the locals of the frame", async (s) => {
  await s.debug(AREA, { breakpoints: [2] });
  s.level = 1;
  const { targets } = await s.ask("completions", { text: "1 ma", column: 5, frameId: await s.frameId() });
  assert.deepEqual(targets, [{ label: "max", type: "variable", start: 2, length: 2 }]);
});

scenario("names are looked up in the module of the selected frame", async (s) => {
  s.write("lib/geo.lux", lines("MODULE GEO", "@unit 7 ;", "@area { w }", "w unit * ;"));
  s.write("main.lux", lines('INCLUDE "lib/geo.lux"', "MODULE APP", "@unit 1 ;", "2 GEO::area ."));
  await s.open("main.lux");
  await s.breakAt([4], { path: s.path("lib/geo.lux") });
  await s.move("continue");
  assert.equal(await number(s, "unit"), 7);
  s.level = 1;
  assert.equal(await number(s, "unit"), 1);
});

scenario("the values of the stack and the registers have their names too", async (s) => {
  await s.debug(lines("RESERVE fp 4 ;", "@square ( n -- n*n )", "dup * ;", "YIELD 3 square ."), { breakpoints: [3] });
  assert.equal(await number(s, "0 [ n + ] n #: frame + fp LOADI +"), 11);
});

scenario("counted loops show their rounds, which can be set", async (s) => {
  await s.debug(lines("VERSION 399000 [ [", "1 . ] 4 #: ]", "2 #:"), {
    breakpoints: [{ line: 2, hitCondition: "2" }],
  });
  const counters = await s.values("Loop counters");
  assert.deepEqual(counters, {
    "[0] #: on line 2": "3 (left; round 2 of 4)",
    "[1] #: on line 3": "2 (left; round 1 of 2)",
  });
  assert.equal((await s.variables("Loop stack"))[0].value, "3 (0x3)");
  for (const name of Object.keys(counters)) await s.set("Loop counters", name, "1");
  await s.move("continue");
  assert.equal(s.output(), "11");
});

scenario("a counter is found among the program's own values on the loop stack", async (s) => {
  await s.debug(lines("VERSION 399000 5 PUSHR [ 6 PUSHR", "POPR drop ] 4 #:"), { breakpoints: [2] });
  assert.deepEqual(await s.values("Loop counters"), { "[0] #: on line 2": "4 (left)" });
});
