import assert from "node:assert/strict";
import fs from "node:fs";
import { scenario, SQUARE } from "./session.mjs";

const disassemble = async (s, memoryReference, instructionCount, more) =>
  (await s.ask("disassemble", { memoryReference, instructionCount, ...more })).instructions;

function compile(s, ...flags) {
  s.write("main.lux", SQUARE);
  s.tool("luxc", ...flags, "main.lux");
}

scenario("disassembly is padded at both ends, in order, around the instruction asked for", async (s) => {
  await s.debug(SQUARE);
  const rows = await disassemble(s, (await s.frame()).instructionPointerReference, 100, { instructionOffset: -50 });
  assert.equal(rows.length, 100);
  assert.deepEqual(
    [rows[50].address, rows[50].instruction, rows[50].instructionBytes],
    ["4096", "<main>: PUSH 3            ; 3", "00 00 00 00 03"],
  );
  const end = rows.findIndex(({ instruction }) => instruction.startsWith("RET")) + 1;
  rows.forEach((row, index) => {
    assert.match(row.address, /^\d+$/);
    assert.ok(index === 0 || BigInt(row.address) > BigInt(rows[index - 1].address));
    assert.equal(row.presentationHint, index < 50 || index >= end ? "invalid" : undefined);
  });
});

scenario("every window of the disassembly agrees with the whole", async (s) => {
  await s.debug(SQUARE);
  const whole = await disassemble(s, "0x1000", 40, { instructionOffset: -14 });
  for (let at = 6; at < 34; at++) {
    const window = await disassemble(s, whole[at].address, 9, { instructionOffset: -5 });
    assert.deepEqual(window, whole.slice(at - 5, at + 4));
  }
});

scenario("`offset` counts bytes and comes before `instructionOffset`; addresses may be decimal", async (s) => {
  await s.debug("1 dup 2 3");
  const [row] = await disassemble(s, "4096", 1, { offset: 6, instructionOffset: -1 });
  assert.deepEqual([row.address, row.instruction], ["4101", "DUP               ; dup"]);
});

scenario("disassembly has source ranges and symbols", async (s) => {
  await s.debug(SQUARE);
  const rows = await disassemble(s, "0x1000", 30);
  assert.match(rows[1].instruction, /^CALL \d+ +; square$/);
  assert.equal(await s.marked({ ...rows[1], source: rows[1].location }), "square");
  assert.deepEqual(
    rows.filter(({ symbol }) => symbol).map(({ symbol, line }) => [symbol, line]),
    [
      ["<main>", 5],
      ["square", 2],
    ],
  );
});

scenario("`readMemory` clamps to the machine's memory", async (s) => {
  await s.debug("258");
  const read = (count, offset) => s.ask("readMemory", { memoryReference: "0x1000", count, offset });
  assert.deepEqual(await read(0), { address: "0x1000", data: "" });
  assert.deepEqual(await s.bytes("0x1000", 128 * 1024), [0, 0, 0, 1, 2, 0x1f]);
  assert.equal((await read(128 * 1024)).unreadableBytes, 128 * 1024 - 6);
  assert.deepEqual(await read(2, -1), { address: "0xFFF", data: "AAA=" });
  assert.deepEqual(await read(5, -4100), { address: "0x0", data: "AA==" });
  assert.equal((await read(4, 100)).data, "");
  await assert.rejects(s.bytes("somewhere", 1), /not an address/);
});

scenario("`writeMemory` changes the code that is shown and run", async (s) => {
  await s.debug("1 .");
  const write = (offset, data, more) => s.ask("writeMemory", { memoryReference: "0x1000", offset, data, ...more });
  assert.deepEqual(await write(4, "Kg=="), { bytesWritten: 1 });
  assert.match((await disassemble(s, "0x1000", 1))[0].instruction, /PUSH 42 /);
  await assert.rejects(write(11, "Hx8="), /reaches outside/);
  await assert.rejects(write(0, "%%%"), /not base64/);
  assert.deepEqual(await write(11, "Hx8=", { allowPartial: true }), { bytesWritten: 1 });
  await s.move("continue");
  assert.equal(s.output(), "42");
});

scenario("an image with a map is debugged in its source", async (s) => {
  compile(s, "-O0", "-g");
  await s.open("main.bin");
  await s.breakAt([2], { path: s.path("main.lux") });
  assert.equal(await s.trail("continue", 1), "dup");
  assert.deepEqual([await s.evaluate("n square ."), s.output("console")], ["9", ""]);
});

scenario("an optimised image says so, and stops in each copy of an inlined word", async (s) => {
  s.write("main.lux", "@twice\ndup + ;\n@f [ twice . ] 2 #: ;\n1 2 f 3 4 f");
  s.tool("luxc", "-g", "main.lux");
  await s.open("main.bin");
  assert.match(s.output("console"), /optimised/);
  await s.breakAt([2], { path: s.path("main.lux") });
  const seen = [];
  while (await s.move("continue")) seen.push([(await s.calls())[0], (await s.stack()).at(-1)].join(" "));
  assert.deepEqual(seen, ["twice 2", "twice 1", "twice 4", "twice 3"]);
});

scenario("a bare image is stepped in its listing", async (s) => {
  compile(s, "-O0");
  fs.rmSync(s.path("main.lux"));
  await s.open("main.bin");
  const { source } = await s.frame();
  assert.deepEqual([source.name, source.path, source.sourceReference > 0], ["main.bin.listing", undefined, true]);
  const { content } = await s.ask("source", { sourceReference: source.sourceReference });
  assert.equal(content, s.tool("nux", "--disassemble", "main.bin"));
  assert.match(await s.trail("stepIn", 3), /^4101 +CALL \d+ \d+ +DUP \d+ +MUL$/);
  assert.equal((await s.frames()).length, 2);

  const [bound] = await s.breakAt([content.split("\n").findIndex((line) => line.endsWith("PUSH 4")) + 1], source);
  assert.equal(bound.verified, true);
  assert.match(await s.trail("continue", 1), /PUSH 4$/);
  assert.match(await s.trail("stepBack", 1), /OUT$/);
  assert.equal(await s.evaluate("+ ."), "9");
});

scenario("a listing takes breakpoints under the name that nvim-dap gives it", async (s) => {
  compile(s, "-O0");
  await s.open("main.bin");
  const [bound] = await s.breakAt([2], { path: `dap-src://1/${(await s.frame()).source.sourceReference}/` });
  assert.equal(bound.verified, true);
});

for (const [subject, spoil, cause] of [
  ["is for another image", (s) => fs.appendFileSync(s.path("main.bin"), "\x1f"), /another image/],
  ["is damaged", (s) => s.write("main.bin.map", "{"), /source map/],
  ["has a source that changed", (s) => s.write("main.lux", "\n" + SQUARE), /main\.lux has changed/],
  ["has lost its source", (s) => fs.rmSync(s.path("main.lux")), /main\.lux cannot be read/],
]) {
  scenario(`a map that ${subject} gives way to the listing, with a word of why`, async (s) => {
    compile(s, "-O0", "-g");
    spoil(s);
    await s.open("main.bin");
    assert.equal((await s.frame()).source.name, "main.bin.listing");
    assert.match(s.output("console"), cause);
  });
}

scenario("a jump into the middle of an instruction is shown as it runs", async (s) => {
  // JMP 4105, then a PUSH whose last byte is HALT.
  await s.debug(Buffer.from("1700001009" + "000000001f", "hex"), { name: "main.bin" });
  await s.move("next");
  const [row] = await disassemble(s, (await s.frame()).instructionPointerReference, 1);
  assert.deepEqual([row.address, row.instruction], ["4105", "HALT"]);
});
