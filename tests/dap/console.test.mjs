import assert from "node:assert/strict";
import { lines, scenario, SQUARE } from "./session.mjs";

scenario("watches and selections run on a copy", async (s) => {
  await s.debug("8 " + SQUARE, { breakpoints: [2] });
  for (const context of ["watch", "hover", "clipboard", undefined]) {
    assert.equal((await s.ask("evaluate", { expression: "inc drop", context })).result, "8 (0x8)");
  }
  assert.equal(await s.evaluate("square inc"), "10 (0xA, '\\n')");
  assert.equal(await s.evaluate("n", "hover"), "3 (0x3)");
  assert.equal(await s.evaluate('"n is " .'), "n is 3");
  assert.equal(await s.evaluate("drop drop"), "(empty stack)");
  assert.deepEqual([await s.stack(), s.output()], [[8, 3], ""]);
});

for (const context of ["watch", "repl"]) {
  scenario(`a ${context} expression that fails says why, and leaves no trace`, async (s) => {
    await s.debug(SQUARE, { breakpoints: [2] });
    for (const [expression, cause] of [
      ["sqare", /unknown word `sqare`; did you mean `square`/],
      ["[ 1", /\[|quotation/],
      ["5 swap 0 /", /division by zero/],
      ["drop drop", /stack underflow/],
      ["1 [ ] [ ] |:", /gave up after the budget/],
      ['1 [ ] [ "spam" ] |:', /bytes of output/],
      ["1 ".repeat(40000), /at most 65536 bytes/],
    ]) {
      await assert.rejects(s.evaluate(expression, context), cause);
    }
    assert.deepEqual([await s.stack(), s.output()], [[3], ""]);
  });
}

scenario("the console changes the live stack, and prints", async (s) => {
  await s.debug(SQUARE, { breakpoints: [2] });
  assert.equal(await s.evaluate("dup . 2 +", "repl"), "[5]");
  assert.deepEqual([await s.word(), s.output()], ["dup", "3"]);
  await s.move("continue");
  assert.equal(s.output(), "325");
});

scenario("the console keeps its definitions, also for conditions", async (s) => {
  await s.debug(SQUARE);
  assert.equal(await s.evaluate("@even? 2 mod 0 = ;", "repl"), "Defined even?\n[]");
  await s.breakAt([{ line: 2, condition: "even?" }]);
  await s.move("continue");
  assert.deepEqual(await s.stack(), [4]);
});

scenario("a condition sees a word that is defined, or redefined, after it first ran", async (s) => {
  await s.debug(lines("0 [", "inc ] 9 #:"), { breakpoints: [{ line: 2, condition: "wanted" }] });
  for (const value of [3, 6]) {
    await s.evaluate(`@wanted ${value} = ;`, "repl");
    await s.move("continue");
    assert.deepEqual(await s.stack(), [value]);
  }
});

scenario("a quotation from the console can be run by the program", async (s) => {
  await s.debug(lines("@apply", "keep . . ;", "5 [ inc ] apply"), { breakpoints: [2] });
  await s.evaluate("drop [ 100 * ]", "repl");
  assert.match((await s.variables("Data stack"))[0].value, /^\d+ \[ 100 \* \]$/);
  assert.equal(await s.trail("stepIn", 1), ".");
  assert.equal(await s.trail("stepBack", 1), "keep");
  await s.move("continue");
  assert.equal(s.output(), "5005");
});

for (const dialect of ["300k", "current"]) {
  scenario(`a typed quotation shows at its own address, and only once it is typed (${dialect})`, async (s) => {
    await s.debug(lines("1", "2", "3"), { dialect, breakpoints: [2] });
    await s.evaluate("[ 100 * ]", "repl");
    const [, address] = await s.stack();
    assert.match(await s.evaluate(`${address}`), /\[ 100 \* \]/);
    for (const near of [address - 1, address + 1]) assert.doesNotMatch(await s.evaluate(`${near}`), /\[/);

    await s.move("stepBack");
    assert.doesNotMatch(await s.evaluate(`${address}`), /\[/);
    assert.doesNotMatch(await s.evaluate("[ 5 ]"), /100 \*/);
    await s.evaluate("[ 200 + ]", "repl");
    await s.evaluate("[ 300 - ]", "repl");
    const [later, earlier] = await s.variables("Data stack");
    assert.equal(earlier.value, `${address} [ 200 + ]`);
    assert.match(later.value, /^\d+ \[ 300 - \]$/);
  });
}

scenario("a typed string shows as text up to its end, and takes the place of one typed later", async (s) => {
  await s.debug(lines("1", "2", "3"), { dialect: "current", breakpoints: [2] });
  await s.evaluate('"a longer text"', "repl");
  await s.move("stepBack");
  assert.match(await s.evaluate('"abc" [ 7 ]', "repl"), /"abc".*\[ 7 \]/);
  const [quotation, string] = await s.variables("Data stack");
  assert.match(quotation.value, /^\d+ \[ 7 \]$/);
  assert.match(string.value, /"abc"/);
  const address = parseInt(string.value);
  assert.match(await s.evaluate(`${address + 2}`), /"c"/);
  for (const outside of [address - 1, address + 4]) assert.doesNotMatch(await s.evaluate(`${outside}`), /"/);
});

scenario("an expression may run the very loop that is stopped in", async (s) => {
  await s.debug(lines("@add3 [", "inc ] 3 #: ;", "0 add3 ."), { breakpoints: [{ line: 2, hitCondition: "2" }] });
  assert.equal(await s.evaluate("add3", "repl"), "[4]");
  await s.move("continue");
  assert.equal(s.output(), "6");
});

scenario("names mean what they do where the program is stopped", async (s) => {
  s.write("geo.lux", lines("MODULE GEO", "@unit 7 ;", "@area * ;"));
  await s.debug("IMPORT GEO AS G @unit 1 ; 2 3 G::area");
  assert.deepEqual([await s.evaluate("unit ."), await s.evaluate("G::unit .")], ["1", "7"]);
  await s.trail("stepIn", 3);
  assert.equal(await s.evaluate("unit ."), "7");
});

scenario("completions cover the whole name before the cursor", async (s) => {
  await s.debug(lines("MODULE MATH", "@square ( n -- n*n ) dup * ;", "MODULE MAIN", "IMPORT MATH AS M", "3"));
  const complete = async (text, column = text.length + 1) => (await s.ask("completions", { text, column })).targets;
  assert.deepEqual(await complete("( 😀 ) 3 m::sq"), [
    { label: "M::square", type: "function", detail: "( n -- n*n )", start: 9, length: 5 },
  ]);
  assert.deepEqual(
    (await complete("2sw 1", 4)).map(({ label, start }) => [label, start]),
    [["swap", 1]],
  );
  assert.ok((await complete("")).some(({ label }) => label === "MATH::square"));
});

scenario("a named value is not misread where the program has a word `call` of its own", async (s) => {
  await s.debug("@call 7 ; " + SQUARE, { breakpoints: [2] });
  assert.equal(await s.evaluate("n"), "3 (0x3)");
  await assert.rejects(s.evaluate("n 1 +"), /`n` can only be read on its own, as the program's word `call` hides/);
  assert.equal(await s.evaluate("call"), "7 (0x7)");
});
