import assert from "node:assert/strict";
import { ENDLESS, lines, scenario, SQUARE } from "./session.mjs";

const LOOP = lines("@square ( n -- n*n ) dup * ;", '3 square . "av"', "[ 7 . ] 2 #:");

const listing = (s) => s.ask("lux/listing");
const texts = (body) => body.lines.map(({ text }) => text);

for (const dialect of ["300k", "current"]) {
  scenario(`${dialect}: the listing is the unoptimised one of luxc`, async (s) => {
    await s.debug(LOOP, { dialect });
    const body = await listing(s);
    assert.equal(body.title, "main.lux, -O0");
    assert.equal(
      lines(`  ; ${body.title}`, ...texts(body)),
      s.tool("luxc", "-S", "-O0", "--dialect", dialect, "main.lux"),
    );
    for (const { text, address } of body.lines) assert.equal(address, /^ +(\d+) {2}[A-Z]/.exec(text)?.[1]);
  });

  scenario(`${dialect}: every jump of the disassembly names the address of a row`, async (s) => {
    await s.debug(LOOP, { dialect });
    const memoryReference = (await s.frame()).instructionPointerReference;
    const { instructions } = await s.ask("disassemble", { memoryReference, instructionCount: 80 });
    const rows = new Map(instructions.map((row) => [row.address, row.instruction]));
    const jumps = [...rows.values()].map((text) => /\b(?:CALL|JMP|JN?Z) (\w+)/.exec(text)?.[1]).filter(Boolean);
    assert.ok(jumps.length >= 3);
    for (const address of jumps) assert.ok(rows.get(address), address);
    const operandOf = (pattern) => [...rows.values()].map((text) => pattern.exec(text)?.[1]).find(Boolean);
    assert.match(rows.get(operandOf(/CALL (\d+) +; square$/)), /^square: DUP +; dup$/);
    assert.match(rows.get(operandOf(/PUSH (\d+) +; \[ 7 \. \]$/)), /^<main> \[…\]: PUSH 7 +; 7$/);
  });
}

for (const [name, source, options] of [
  ["main.lux", LOOP],
  ["current.lux", LOOP, { dialect: "current" }],
  [
    "main.mux",
    lines("again: subleq one, n, end", "subleq z, z, again", "end: halt", "n: .word 2", "one: .word 1", "z: .word 0"),
  ],
  ["main.vml", lines("method main {", "    1 2 + 0 syscall", "}")],
]) {
  scenario(`${name}: each instruction that runs is a line of the listing, with its word`, async (s) => {
    await s.debug(source, { name, ...options });
    const byAddress = new Map((await listing(s)).lines.map((line) => [line.address, line]));
    const place = (each) => [each.source, each.line, each.column, each.endLine, each.endColumn];
    let compared = 0;
    do {
      const frame = await s.frame();
      const line = byAddress.get(frame.instructionPointerReference);
      assert.ok(line, frame.instructionPointerReference);
      if (!line.source) continue;
      assert.deepEqual(place(line), place(frame));
      compared++;
    } while (await s.move("stepIn", { granularity: "instruction" }));
    assert.ok(compared >= 4);
  });
}

scenario("operands that no word explains have comments", async (s) => {
  await s.debug(LOOP + lines("[", "  8 . ] drop"));
  const text = lines(...texts(await listing(s)));
  assert.match(text, /PUSH \d+ +; \[ 8 \. \]\n/);
  for (const row of [/PUSH 118 +; 'v'\n/, /CALL \d+ +; \[ 7 \. \]\n/, /LOAD 4088 +; rounds left\n/, /PUSH 1\n/])
    assert.match(text, row);
});

scenario("the listing counts as the client does, and shows code that was overwritten", async (s) => {
  await s.debug("1 .", { client: { linesStartAt1: false, columnsStartAt1: false } });
  await s.ask("writeMemory", { memoryReference: "4096", offset: 4, data: "Kg==" });
  const { text, line, column, endColumn } = (await listing(s)).lines.find(({ address }) => address === "4096");
  assert.deepEqual([text, line, column, endColumn], ["    4096  PUSH 42           ; 1", 0, 0, 1]);
});

scenario("an image is listed with or without its map, and says how it was compiled", async (s, start) => {
  s.write("main.lux", SQUARE);
  s.tool("luxc", "-O0", "main.lux");
  await s.open("main.bin");
  const bare = await listing(s);
  assert.deepEqual([bare.title, bare.lines[0]], ["main.bin", { text: "    4096  PUSH 3", address: "4096" }]);

  s.tool("luxc", "-g", "main.lux");
  const mapped = start();
  await mapped.open("main.bin");
  assert.equal((await listing(mapped)).title, "main.bin, -O1");
});

scenario("each stop is preceded by its place in the run", async (s) => {
  await s.debug("1 2 3 4");
  for (const command of ["next", "next", "stepBack", "next", "next"]) await s.move(command);
  assert.deepEqual(
    s.events("lux/position").map(({ step, furthest }) => `${step}/${furthest}`),
    ["0/0", "1/1", "2/2", "1/2", "2/2", "3/3"],
  );
  s.order().forEach((name, index, all) => assert.equal(name === "stopped", all[index - 1] === "lux/position"));
});

scenario("a step that takes long says that the program runs", async (s) => {
  await s.debug(ENDLESS);
  await s.send("next", { threadId: 1 });
  assert.deepEqual(await s.event("continued"), { threadId: 1, allThreadsContinued: true });
  assert.equal((await s.move("pause")).reason, "pause");
  assert.equal(s.events("continued").length, 1);
});
