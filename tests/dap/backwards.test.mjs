import assert from "node:assert/strict";
import { lines, scenario, SQUARE } from "./session.mjs";

const COUNT = lines("0 [", "inc", "dup .", "] 5 #:", "drop");

scenario("`stepBack` goes over whole calls, as far as the start", async (s) => {
  await s.debug(SQUARE);
  assert.equal(await s.trail("next", 5), "square . 4 square .");
  assert.equal(await s.trail("stepBack", 5), "square 4 . square 3");
  assert.equal((await s.move("stepBack")).reason, "entry");
  assert.deepEqual([await s.word(), await s.stack()], ["3", []]);
});

scenario("`stepBack` from a word's start goes to its caller", async (s) => {
  await s.debug(SQUARE, { breakpoints: [{ line: 2, column: 9 }] });
  assert.equal(await s.trail("stepBack", 2), "dup square");
  assert.deepEqual(await s.stack(), [3]);
});

scenario("`stepBack` goes over a loop of millions of instructions", async (s) => {
  await s.debug(lines("@step inc ;", "0 [ step ] 3000000 #:", "."), { breakpoints: [3] });
  assert.equal(await s.trail("stepBack", 2), "#: 3000000");
  assert.equal(await s.trail("next", 2), "#: .");
  assert.deepEqual(await s.stack(), [3000000]);
});

scenario("`reverseContinue` visits earlier breakpoints, then the start", async (s) => {
  await s.debug(COUNT, { breakpoints: [5] });
  const [{ id }] = await s.breakAt([{ line: 2, condition: "dup 2 mod" }]);
  for (const value of [3, 1]) {
    const { reason, hitBreakpointIds } = await s.move("reverseContinue");
    assert.deepEqual([reason, hitBreakpointIds, await s.stack()], ["breakpoint", [id], [value]]);
  }
  assert.equal((await s.move("reverseContinue")).reason, "entry");
  assert.deepEqual(await s.stack(), []);
});

scenario("a replay repeats neither output nor log points", async (s) => {
  await s.debug(COUNT, {
    breakpoints: [
      { line: 2, logMessage: "at {dup}" },
      { line: 3, hitCondition: "3" },
    ],
  });
  assert.equal(s.output(), "12");
  await s.move("reverseContinue");
  await s.move("continue");
  assert.deepEqual([await s.stack(), s.output()], [[3], "12"]);
  await s.move("continue");
  // Each message but the first ends the line that the program has begun.
  assert.deepEqual([s.output(), s.output("console")], ["12345", "at 0\n\nat 1\n\nat 2\n\nat 3\n\nat 4\n"]);
});

scenario("the way back is open from a fault, and leads to it again", async (s) => {
  assert.equal((await s.debug("@ratio / ; 6 3 3 - ratio .", { stopOnEntry: false })).reason, "exception");
  assert.equal(await s.trail("stepBack", 2), "ratio -");
  assert.deepEqual(await s.stack(), [6, 3, 3]);
  assert.equal((await s.move("continue")).reason, "exception");
  assert.equal((await s.move("reverseContinue")).reason, "entry");
});

scenario("an edit is part of the past, and a replay makes it again", async (s) => {
  await s.debug(lines("1", "2 +", "."), { breakpoints: [2, 3] });
  await s.set("Data stack", "[0]", "40");
  await s.move("continue");
  await s.breakAt([3]);
  await s.move("reverseContinue");
  await s.move("continue");
  assert.deepEqual(await s.stack(), [42]);
});

scenario("an edit in the past gives a new future, which prints and counts afresh", async (s) => {
  await s.debug(COUNT, { breakpoints: [{ line: 2, hitCondition: "% 2" }, 5] });
  await s.move("continue");
  await s.move("reverseContinue");
  assert.deepEqual([await s.stack(), s.output()], [[1], "123"]);
  await s.evaluate("drop 5", "repl");
  await s.move("continue");
  assert.deepEqual([await s.stack(), s.output()], [[7], "12367"]);
});

scenario("a long rewind can be paused", async (s) => {
  await s.debug(lines("0 [", "inc ] 5000000 #:", "."), { breakpoints: [3] });
  await s.breakAt([{ line: 2, condition: "0" }]);
  await s.reverseContinueRequest({ threadId: 1 });
  assert.equal((await s.move("pause")).reason, "pause");
  await s.breakAt([]);
  await s.move("continue");
  assert.equal(s.output(), "5000000");
});
