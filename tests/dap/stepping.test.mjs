import assert from "node:assert/strict";
import { ENDLESS, lines, scenario, SQUARE } from "./session.mjs";

// A program, the words that `stepIn` stops at after the first, and those that `next` does.
for (const [subject, source, into, over] of [
  ["words", SQUARE, "square dup * . 4 square dup * .", "square . 4 square ."],
  ["a string", '1 "two\nlines" 3', '"two\nlines" 3', '"two\nlines" 3'],
  ["a word of several instructions", "1 2 != . 0", "2 != . 0", "2 != . 0"],
  ["an empty word", "@rest ; 1 rest 2", "rest 2", "rest 2"],
  ["call", "[ 1 ] call 2", "call 1 2", "call 2"],
  ["keep", "5 [ inc ] keep +", "[ inc ] keep inc +", "[ inc ] keep +"],
  ["an arm that is skipped", "0 [ 1 ] ? 2", "[ 1 ] ? 2", "[ 1 ] ? 2"],
  ["two arms", "0 [ 1 ] [ 2 ] ?: 3", "[ 1 ] [ 2 ] ?: 2 3", "[ 1 ] [ 2 ] ?: 3"],
  ["a counted loop", "[ 7 . ] 2 #: 9", "2 #: 7 . 7 . 9", "2 #: 9"],
  ["a while loop", "1 [ 0 > ] [ dec ] |: .", "[ 0 > ] [ dec ] |: 0 > dec 0 > .", "[ 0 > ] [ dec ] |: ."],
  ["a passed quotation", "@twice 2 #: ; [ 7 ] twice 9", "twice 2 #: 7 7 9", "twice 9"],
  ["exit", "@f 1 exit 2 ; 0 f 3", "f 1 exit 3", "f 3"],
  ["tail calls", "@f dup [ dec f ] ? ; 1 f .", "f dup [ dec f ] ? dec f dup [ dec f ] ? .", "f ."],
]) {
  scenario(`steps go into and over ${subject}`, async (s, start) => {
    await s.debug(source);
    assert.equal(await s.trail("stepIn"), into);
    const other = start();
    await other.debug(source);
    assert.equal(await other.trail("next"), over);
  });
}

scenario("`next` in a loop's body goes round, then on to what follows the loop", async (s) => {
  await s.debug(lines("[", "7 . ] 2 #:", "9"), { breakpoints: [2] });
  await s.breakAt([]);
  assert.equal(await s.trail("next"), ". 7 . 9");
});

scenario("`next` over a recursive call stays in the same call", async (s) => {
  await s.debug(lines("@sum dup [", "dup dec sum + ] ? ;", "3 sum ."), { breakpoints: [2] });
  await s.breakAt([]);
  assert.equal(await s.trail("next", 3), "dec sum +");
  assert.deepEqual(await s.stack(), [3, 3]);
});

scenario("`next` over a tail call runs it to its end", async (s) => {
  await s.debug(lines("@down dup [ dec", "down ] ? ;", "100000 down ."), { breakpoints: [2] });
  await s.breakAt([]);
  assert.equal(await s.trail("next", 1), ".");
  assert.deepEqual(await s.stack(), [0]);
});

scenario("`stepOut` leaves a quotation with its whole loop, then the word, then the program", async (s) => {
  await s.debug(lines("@count 0 [", "inc ] 100000 #: dup ;", "count + ."), { breakpoints: [2] });
  await s.breakAt([]);
  assert.deepEqual([await s.trail("stepOut", 1), await s.stack()], ["dup", [100000]]);
  assert.equal(await s.trail("stepOut"), "+");
  assert.equal(s.output(), "200000");
});

scenario("a step past the last word shows the stack that it left", async (s) => {
  await s.debug("3 4 +");
  await s.trail("next");
  assert.deepEqual([s.output(), s.output("console")], ["", "Final stack: [7]\n"]);
});

scenario("a breakpoint cuts a step short", async (s) => {
  await s.debug(SQUARE, { breakpoints: [2], stopOnEntry: true });
  await s.move("next");
  assert.equal((await s.move("next")).reason, "breakpoint");
  assert.equal(await s.word(), "dup");
});

scenario("steps by line, both ways", async (s) => {
  const byLine = { granularity: "line" };
  await s.debug(SQUARE + "5 square .\n");
  assert.equal(await s.trail("next", 2, byLine), "4 5");
  assert.equal(await s.trail("stepBack", 2, byLine), "4 3");
  assert.equal(await s.trail("stepIn", 3, byLine), "dup . 4");
});

scenario("a step by line stops at each round of a loop on one line", async (s) => {
  await s.debug(lines("0 [", "inc inc", "] 3 #: ."), { breakpoints: [2] });
  await s.breakAt([]);
  await s.move("next", { granularity: "line" });
  assert.deepEqual([await s.line(), await s.stack()], [2, [2]]);
});

scenario("steps by instruction, both ways and over a call", async (s) => {
  const step = async (command) => {
    await s.move(command, { granularity: "instruction" });
    const memoryReference = (await s.frame()).instructionPointerReference;
    const { instructions } = await s.ask("disassemble", { memoryReference, instructionCount: 1 });
    return /[A-Z]+/.exec(instructions[0].instruction)[0];
  };
  await s.debug("@square dup * ; 3 square inc dec");
  const seen = [];
  for (const command of "stepIn stepIn stepIn stepIn stepIn stepBack next next stepBack".split(" ")) {
    seen.push(await step(command));
  }
  assert.equal(seen.join(" "), "CALL DUP MUL RET INC CALL INC DEC INC");
});

scenario("step-in targets are the calls and quotations on the rest of the line", async (s) => {
  await s.debug(lines("@a 1 ; @b 2 ;", "a b 0 [ 3 ] [ 4 ] ?: a", "b"));
  const targets = async () => (await s.ask("stepInTargets", { frameId: (await s.frame()).id })).targets;
  const enter = async (wanted) =>
    s.trail("stepIn", 1, { targetId: (await targets()).find(({ label }) => label === wanted).id });
  assert.deepEqual(
    (await targets()).map(({ label, column }) => `${label}@${column}`),
    ["a@1", "b@3", "[ 3 ]@7", "[ 4 ]@13", "a@22"],
  );
  assert.deepEqual([await enter("b"), await s.stack()], ["2", [1]]);
  await s.move("stepOut");
  assert.equal(await enter("[ 4 ]"), "4");
  await s.move("stepBack");
  assert.equal(await enter("[ 3 ]"), "a", "the arm is not taken");
  await assert.rejects(s.stepInRequest({ threadId: 1, targetId: 9 }), /no such target/);
});

scenario("a step-in target passes over a loop's test to its body", async (s) => {
  await s.debug("3 [ 0 > ] [ dec ] |:");
  assert.equal(await s.trail("stepIn", 1, { targetId: 2 }), "dec");
});

scenario("each response comes before its `stopped`, which names the thread", async (s) => {
  await s.debug(ENDLESS, { breakpoints: [2], stopOnEntry: true });
  const check = async (command) => {
    const from = s.messages.length;
    const { threadId, allThreadsStopped } = await s.move(command);
    assert.deepEqual([threadId, allThreadsStopped], [1, true]);
    // On a busy machine, even a short move may outlast its first slice.
    const order = s.order(from).filter((name) => name !== "continued");
    assert.deepEqual(order, [command, "lux/position", "stopped"]);
  };
  for (const command of ["stepIn", "next", "continue", "stepOut", "stepBack", "reverseContinue"]) await check(command);
  await s.breakAt([]);
  await s.continueRequest({ threadId: 1 });
  await check("pause");
});

scenario("an endless step can be paused, and given a breakpoint", async (s) => {
  await s.debug(ENDLESS);
  await s.nextRequest({ threadId: 1 });
  assert.deepEqual((await s.ask("threads")).threads, [{ id: 1, name: "NUX" }]);
  assert.equal((await s.move("pause")).reason, "pause");
  assert.match(await s.word(), /^(drop|1|inc|\])$/);
  await s.stepOutRequest({ threadId: 1 });
  await s.breakAt([2]);
  assert.equal((await s.rest()).reason, "breakpoint");
});

scenario("a loop with no words in it can be paused", async (s) => {
  await s.debug("1 [ ] [ ] |:");
  await s.continueRequest({ threadId: 1 });
  assert.equal((await s.move("pause")).reason, "pause");
  assert.equal(await s.word(), "]");
  await s.nextRequest({ threadId: 1 });
  assert.equal((await s.move("pause")).reason, "pause");
});

scenario("requests that race with the run change nothing", async (s) => {
  await s.debug(ENDLESS);
  await s.pauseRequest({ threadId: 1 });
  assert.deepEqual([await s.word(), s.events("stopped").length], ["spin", 1]);
  await s.continueRequest({ threadId: 1 });
  for (const command of ["next", "continue", "stepBack", "stackTrace", "scopes", "variables", "evaluate"]) {
    await assert.rejects(s.send(command, { threadId: 1 }), { message: "notStopped" });
  }
  await Promise.all([s.pauseRequest({ threadId: 1 }), s.pauseRequest({ threadId: 1 })]);
  await s.rest();
  await s.frame();
  assert.equal(s.events("stopped").length, 2);
});
