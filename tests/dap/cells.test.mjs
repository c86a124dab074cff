import assert from "node:assert/strict";
import { lines, scenario, SYSTEM } from "./session.mjs";

const GAME = lines(
  "RESERVE SCORE 4 ;", //                  1
  "MODULE GAME", //                        2
  "RESERVE LIVES 4 ;", //                  3
  "RESERVE BOARD 1000 ;", //               4
  "@score! SCORE STOREI", //               5
  ";", //                                  6
  "@mark { i } 1 BOARD i 4 * + STOREI", // 7
  "    0 drop ;", //                       8
  "10 score! 3 LIVES STOREI", //           9
  "2 mark 200 mark", //                    10
  "25 SCORE STOREI", //                    11
  "SCORE LOADI .", //                      12
);

scenario("cells are grouped by module, and a block opens page by page", async (s) => {
  await s.debug(GAME, { breakpoints: [12] });
  assert.deepEqual(await s.values("Cells"), { SCORE: "25 (0x19)", GAME: "2 blocks" });
  const [lives, board] = await s.variables("Cells/GAME");
  assert.deepEqual([lives.name, lives.value, lives.variablesReference], ["LIVES", "3 (0x3)", 0]);
  assert.deepEqual([board.value, board.indexedVariables], ["1000 bytes: 0 0 1 0 0 0 0 0 …", 250]);
  const [cell] = await s.variables("Cells/GAME/BOARD", { start: 200, count: 1 });
  assert.deepEqual([cell.name, cell.value], ["[200]", "1 (0x1)"]);
  for (const { evaluateName, value, memoryReference } of [lives, cell]) {
    assert.equal(await s.evaluate(evaluateName), value);
    assert.deepEqual(await s.bytes(memoryReference, 4), [0, 0, 0, parseInt(value)]);
  }
  const watch = await s.ask("evaluate", { expression: board.evaluateName, context: "watch" });
  assert.deepEqual(
    [watch.variablesReference, watch.memoryReference],
    [board.variablesReference, board.memoryReference],
  );
});

scenario("cells are set from the view, from memory and from the console, but not by a watch", async (s) => {
  await s.debug(GAME + "LIVES LOADI . BOARD 8 + LOADI . BOARD LOADI .", { breakpoints: [12] });
  await s.set("Cells/GAME", "LIVES", "6");
  await s.set("Cells/GAME/BOARD", "[2]", "LIVES LOADI inc");
  await assert.rejects(s.set("Cells/GAME", "BOARD", "1"), /more than one cell/);
  await s.ask("writeMemory", { memoryReference: "0xA00008", data: "AAAACA==" });
  await assert.rejects(s.ask("writeMemory", { memoryReference: "0x600000", data: "AA==" }), /image is read-only/);
  assert.equal(await s.evaluate("5 SCORE STOREI", "repl"), "[]");
  assert.equal(await s.evaluate("99 score! SCORE"), "10485760 (0xA00000, SCORE holds 99)");
  await s.breakAt([]);
  await s.move("reverseContinue");
  assert.equal((await s.values("Cells")).SCORE, "0 (0x0)");
  await s.move("continue");
  assert.equal(s.output(), "5678");
});

scenario("the console stores right beside the image", async (s) => {
  await s.debug(lines("VERSION 399000", "0x5FFFFC LOADI . 0x600800 LOADI ."), { breakpoints: [2] });
  await s.evaluate("1 0x5FFFFC STOREI 2 0x600800 STOREI", "repl");
  await s.move("continue");
  assert.equal(s.output(), "12");
});

scenario("going back to a write shows the word that stored, and what it stored", async (s) => {
  await s.debug(GAME, { breakpoints: [12] });
  await s.breakAt([]);
  assert.equal(await s.watchWrites("Cells", "SCORE"), "SCORE");
  const here = async () => [await s.word(), await s.line(), parseInt((await s.values("Cells")).SCORE)];
  assert.equal((await s.move("reverseContinue")).reason, "data breakpoint");
  assert.deepEqual(await here(), ["STOREI", 11, 25]);
  await s.move("reverseContinue");
  assert.deepEqual(
    [await here(), await s.calls()],
    [
      ["STOREI", 5, 10],
      ["GAME::score!", "<main>"],
    ],
  );
  await s.move("stepBack");
  assert.deepEqual(
    [await here(), await s.stack()],
    [
      ["STOREI", 5, 0],
      [10, 0xa00000],
    ],
  );
  await s.move("continue");
  await s.move("continue");
  assert.deepEqual(await here(), ["STOREI", 11, 25]);
  assert.equal(await s.trail("next", 2), "SCORE LOADI");
});

scenario("a write that was the last thing to happen is found by going back, as a stop of its own", async (s) => {
  await s.debug(GAME, { breakpoints: [12] });
  await s.breakAt([]);
  await s.watchWrites(undefined, "score");
  await s.move("reverseContinue");
  assert.deepEqual([await s.word(), await s.line()], ["STOREI", 11]);
  await s.breakAt([12]);
  assert.equal((await s.move("continue")).reason, "breakpoint");
  const lines = [await s.line()];
  for (const command of ["reverseContinue", "reverseContinue", "continue", "continue"]) {
    await s.move(command);
    lines.push(await s.line());
  }
  assert.deepEqual(lines, [12, 11, 5, 11, 12]);
});

scenario("a block is watched whole or by the cell, also by name and under a condition", async (s) => {
  await s.debug(GAME);
  const stops = async () => {
    const found = [];
    await s.breakAt([12]);
    while ((await s.move("continue")).reason === "data breakpoint") found.push(parseInt(await s.evaluate("i")));
    await s.ask("setDataBreakpoints", { breakpoints: [] });
    await s.breakAt([]);
    await s.move("reverseContinue");
    return found;
  };
  await s.watchWrites("Cells/GAME", "BOARD");
  assert.deepEqual(await stops(), [2, 200]);
  assert.equal(await s.watchWrites("Cells/GAME/BOARD", "[200]"), "GAME::BOARD[200]");
  assert.deepEqual(await stops(), [200]);
  await s.watchWrites(undefined, "board", { condition: "i 5 <" });
  assert.deepEqual(await stops(), [2]);
  const group = await s.ask("dataBreakpointInfo", { variablesReference: await s.reference("Cells"), name: "GAME" });
  assert.equal(group.dataId, null);
});

scenario("a read from a device is a write to its buffer", async (s) => {
  s.write("keys", "1 key down 65\n");
  const source = SYSTEM + lines("RESERVE KEY 8 ;", '"/dev/kbd" 0 open KEY 8 poll', "drop");
  await s.debug(source, { events: "keys", breakpoints: [10] });
  await s.watchWrites("Cells", "KEY");
  await s.move("reverseContinue");
  assert.deepEqual([await s.word(), await s.line(), await s.calls()], ["STOREI", 2, ["syscall", "poll", "<main>"]]);
  assert.equal((await s.values("Cells/KEY"))["[0]"], "16640 (0x4100)");
});

scenario("an address shows what it is the address of", async (s) => {
  const source = lines(
    "RESERVE N 4 ; RESERVE NAME 16 ; @f ;",
    `@show { text long word code cell inside label } 7 N STOREI 0x48692100 NAME STOREI 9 NAME 8 + STOREI`,
    "text ;",
    `"say \\"é\\"\\n\x1b\u202e" "${"x".repeat(500)}" $f [ 1 + ] N NAME 8 + NAME show`,
  );
  await s.debug(source, { breakpoints: [3, { line: 3, logMessage: "{cell}" }] });
  const shown = Object.values(await s.values("Locals")).map((value) => value.replace(/^\d+ (\(0x\w+, (.*)\))?/, "$2"));
  const text = '"say \\"é\\"\\n\\x1B\\xE2\\x80\\xAE"';
  assert.deepEqual(shown, [
    text,
    `"${"x".repeat(80)}"…`,
    "$f",
    "[ 1 + ]",
    "N holds 7",
    "NAME+8 holds 9",
    'NAME holds "Hi!"',
  ]);
  assert.equal((await s.values("Cells")).NAME, '16 bytes: "Hi!"');
  assert.equal(await s.evaluate("N", "hover"), "10485760 (0xA00000, N holds 7)");
  assert.equal(await s.evaluate("1 N", "repl"), "[1 10485760 (N holds 7)]");
  assert.match(s.output("console"), /^10485760 \(N holds 7\)$/m);
});

scenario(
  "a string or quotation from the console stays, and the program's own words keep their addresses",
  async (s) => {
    await s.debug(lines("RESERVE HOOK 4 ; RESERVE TEXT 4 ; @f 1 . ;", "$f", "HOOK LOADI CALL ."), { breakpoints: [3] });
    assert.equal(parseInt(await s.evaluate("$f =")), 1);
    await s.evaluate('[ f 2 . ] HOOK STOREI "new" TEXT STOREI drop', "repl");
    await s.evaluate("@three 3 ;", "repl");
    await s.evaluate("three", "repl");
    const { HOOK, TEXT } = await s.values("Cells");
    assert.match(`${HOOK} ${TEXT}`, /^\d+ \[ f 2 \. \] \d+ \(0x\w+, "new"\)$/);
    await assert.rejects(s.set("Cells", "TEXT", '"other"'), /only be pushed from the console/);
    await s.set("Cells", "TEXT", "HOOK");
    await s.move("continue");
    assert.equal(s.output(), "123");
  },
);
