import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { lines, scenario } from "./session.mjs";

const CASES = fileURLToPath(new URL("../machines/cases", import.meta.url));

const ECHO = lines("next: in ch", "out ch", "subleq zero, zero, next", "ch: .word 0", "zero: .word 0");

const FILES = lines(
  "memory 32 const text",
  "method main {",
  '    0 text "in.txt" 8 syscall',
  '    0 text "out.txt" 9 syscall',
  "    text 4 syscall",
  "}",
);

// Each program has a breakpoint on line 3, where `seen` is true of it.
for (const { machine, name, source, scopes, seen, instruction, image } of [
  {
    machine: "muxleq",
    name: "count.mux",
    image: "count.dec",
    source: lines("subleq one, n", "subleq one, n", "out n", "halt", "n: .word 67", "one: .word 1"),
    scopes: ["Labelled cells", "Registers", "Memory"],
    seen: ["Labelled cells", "n", "65 (0x41, 'A')"],
    instruction: /^(6 {2})?out /,
  },
  {
    machine: "neu",
    name: "sum.nb",
    image: "sum.n",
    source: lines("<. 1", "<. 2", "+.", "++."),
    scopes: ["Data stack", "Registers", "Image", "Memory"],
    seen: ["Data stack", "[0]", "2 (0x2)"],
    instruction: /^\+\./,
  },
  {
    machine: "vml",
    name: "sum.s",
    image: "sum.bin",
    source: lines("mov r1, $0x5", "mov r2, $0x7", "iadd r1, r2", "halt"),
    scopes: ["Data stack", "Return stack", "Registers", "Image", "RAM"],
    seen: ["Registers", "r2", "7 (0x7)"],
    instruction: /^iadd r1, r2/,
  },
  {
    machine: "chaneque",
    name: "sum.cha",
    image: "sum.chb",
    source: lines("push 1", "push -2", "add", "hal"),
    scopes: ["Data stack", "Registers", "Image"],
    seen: ["Data stack", "[0]", "-2 (0xFFFFFFFFFFFFFFFE)"],
    instruction: /^add/,
  },
]) {
  const [scope, variable, value] = seen;

  scenario(`${machine}: breakpoints, its own state, disassembly and steps both ways`, async (s) => {
    await s.debug(source, { name, breakpoints: [3] });
    assert.deepEqual(
      (await s.scopes()).map((each) => each.name),
      scopes,
    );
    assert.equal((await s.values(scope))[variable], value);
    const instructionReference = (await s.frame()).instructionPointerReference;
    const { instructions } = await s.ask("disassemble", {
      memoryReference: instructionReference,
      instructionOffset: -4,
      instructionCount: 5,
    });
    assert.deepEqual(
      instructions.map(({ line }) => line),
      [undefined, undefined, 1, 2, 3],
    );
    assert.match(instructions[4].instruction, instruction);
    const listed = (await s.ask("lux/listing")).lines.find(({ address }) => address === instructionReference);
    assert.equal(listed.line, 3);
    assert.ok(listed.text.endsWith(instructions[4].instruction), listed.text);
    const bytes = instructions[4].instructionBytes.split(" ").map((byte) => parseInt(byte, 16));
    assert.deepEqual(await s.bytes(instructionReference, bytes.length), bytes);

    await s.breakAt([]);
    await s.ask("setInstructionBreakpoints", { breakpoints: [{ instructionReference }] });
    for (const [command, line] of [
      ["next", 4],
      ["stepBack", 3],
      ["stepBack", 2],
      ["reverseContinue", 1],
      ["continue", 3],
    ]) {
      await s.move(command);
      assert.equal(await s.line(), line);
    }
    assert.equal((await s.values(scope))[variable], value);
    assert.equal(await s.set(scope, variable, "9"), "9 (0x9, '\\t')");
  });

  scenario(`${machine}: an image is stepped in its listing, and \`machine\` settles a name`, async (s, start) => {
    s.write(name, source);
    s.tool("nux", name, "-o", image);
    await s.open(image, { machine: image.endsWith(".bin") ? machine : undefined });
    await s.trail("next", 2);
    assert.match(await s.word(), instruction);

    const other = start();
    await other.debug(source, { name: "any.s", machine, breakpoints: [3] });
    assert.match(await other.word(), instruction);
  });

  scenario(`${machine}: an assembly error fails the launch at its place`, async (s) => {
    assert.match(
      await s.refusal({ program: s.write(name, "\nfrobnicate\n") }),
      new RegExp(`${name}:2:1: .*frobnicate`),
    );
    assert.equal(s.events("output")[0].line, 2);
  });

  scenario(`${machine}: every sample prints under the debugger what it does outside`, async (s) => {
    await s.configurationDoneRequest();
    const folder = path.join(CASES, machine);
    const sources = fs.readdirSync(folder).filter((file) => /\.(mux|nb|vml|s|cha)$/.test(file));
    assert.ok(sources.length >= 9);
    for (const file of sources) {
      const beside = (extension) => path.join(folder, file.replace(/\.\w+$/, extension));
      const text = (extension) => (fs.existsSync(beside(extension)) ? fs.readFileSync(beside(extension), "utf8") : "");
      const before = s.output().length;
      await s.launchRequest({ program: path.join(folder, file), input: text(".in"), allowFiles: s.folder });
      let stop = await s.rest();
      while (stop?.reason === "breakpoint") stop = await s.move("continue");
      assert.equal(stop?.text.split(":")[0] ?? "", text(".err").trim(), file);
      if (stop) await s.move("continue");
      assert.equal(s.output().slice(before), text(".out"), file);
    }
  });
}

scenario("input is read once, and a replay is given it again", async (s) => {
  await s.debug(ECHO, { name: "echo.mux", input: "a\0é", breakpoints: [2] });
  const seen = [];
  for (const command of [
    "continue",
    "continue",
    "reverseContinue",
    "reverseContinue",
    "continue",
    "continue",
    "continue",
  ]) {
    await s.move(command);
    seen.push(parseInt(await s.evaluate("ch")));
  }
  assert.deepEqual(seen, [0, 0xc3, 0, 97, 0, 0xc3, 0xa9]);
  assert.equal(await s.move("continue"), undefined);
  assert.equal(s.output(), "a\0é");
});

scenario("`inputFile` gives bytes, and output that is not UTF-8 is repaired", async (s) => {
  s.write("input", Buffer.from([0x61, 0xff, 0x62, 0xc3]));
  await s.debug(ECHO, { name: "echo.mux", inputFile: "input", stopOnEntry: false });
  assert.equal(s.output(), "a\uFFFDb\uFFFD");
});

scenario("labels serve conditions, breakpoints by name and data breakpoints", async (s) => {
  await s.debug(ECHO, { name: "echo.mux", input: "abcd", breakpoints: [{ line: 2, condition: "ch 98 =" }] });
  assert.equal(s.output(), "a");
  await s.ask("setFunctionBreakpoints", { breakpoints: [{ name: "next", hitCondition: "1" }] });
  await s.move("continue");
  assert.deepEqual([await s.calls(), s.output()], [["next"], "ab"]);
  await s.ask("setDataBreakpoints", {
    breakpoints: [{ dataId: (await s.ask("dataBreakpointInfo", { name: "ch" })).dataId }],
  });
  assert.equal((await s.move("continue")).reason, "data breakpoint");
  assert.equal(await s.evaluate("ch emit"), "c");
});

scenario("Neu's own breakpoint instruction stops, both ways", async (s) => {
  await s.debug(lines("<. 1", "(/)", "<. 2", "+."), { name: "main.nb", stopOnEntry: false });
  assert.equal(await s.line(), 3);
  await s.move("next");
  assert.equal((await s.move("reverseContinue")).reason, "breakpoint");
  assert.equal(await s.line(), 3);
});

scenario("VML is stepped by word, through methods and its built-in library", async (s) => {
  const source = lines('include "std.vml"', "method twice { dup + }", "method main { 21 twice std-printu }");
  await s.debug(source, { name: "main.vml" });
  assert.equal(await s.word(), "21");
  assert.equal(await s.trail("stepIn", 3), "twice dup +");
  assert.deepEqual(
    [await s.calls(), await s.stack()],
    [
      ["twice", "main"],
      [21, 21],
    ],
  );
  assert.equal(await s.trail("stepOut", 1), "std-printu");
  assert.equal(await s.trail("stepBack", 1), "twice");
  assert.equal(await s.evaluate("inc", "repl"), "[22]");
  await s.trail("next", 1);
  await s.move("stepIn");
  assert.equal((await s.frame()).source.origin, "built in");
  await s.move("continue");
  assert.equal(s.output(), "44");
});

scenario("a replay reads what was read the first time, and writes nothing", async (s) => {
  s.write("data/in.txt", "first");
  await s.debug(FILES, { name: "main.vml", allowFiles: "data", breakpoints: [5] });
  assert.equal(fs.readFileSync(s.path("data/out.txt"), "utf8"), "first");
  fs.rmSync(s.path("data/out.txt"));
  s.write("data/in.txt", "second");
  await s.move("reverseContinue");
  await s.move("continue");
  await s.move("continue");
  assert.deepEqual([s.output(), fs.readdirSync(s.path("data"))], ["first", ["in.txt"]]);
});

scenario("after an edit in the past, files are read afresh", async (s) => {
  s.write("data/in.txt", "first");
  await s.debug(FILES, { name: "main.vml", allowFiles: "data", breakpoints: [5] });
  s.write("data/in.txt", "second");
  await s.move("reverseContinue");
  await s.set("Registers", "r9", "1");
  await s.move("continue");
  assert.equal(fs.readFileSync(s.path("data/out.txt"), "utf8"), "second");
});

scenario("without `allowFiles` a file call faults, and names the option", async (s) => {
  s.write("in.txt", "text");
  const stop = await s.debug(FILES, { name: "main.vml", stopOnEntry: false });
  assert.match(stop.text, /^file error.*allowFiles/);
  assert.equal(await s.word(), "syscall");
});

for (const name of ["../outside.txt", "link.txt"]) {
  scenario(`${name} is not below the allowed folder`, async (s) => {
    s.write("data/in.txt", "text");
    fs.symlinkSync(s.write("outside.txt", "kept"), s.path("data/link.txt"));
    const stop = await s.debug(FILES.replace("out.txt", name), {
      name: "main.vml",
      allowFiles: "data",
      stopOnEntry: false,
    });
    assert.match(stop.text, /^file error/);
    assert.equal(fs.readFileSync(s.path("outside.txt"), "utf8"), "kept");
  });
}

scenario("a second memory has references of its own, and an image is read-only", async (s) => {
  await s.debug(lines("resv 2", "push 90", "store 1", "insm", "hal"), { name: "main.cha", breakpoints: [4] });
  const [{ memoryReference }] = await s.variables("Block");
  assert.deepEqual(await s.bytes(memoryReference, 9), [0, 90]);
  await s.ask("writeMemory", { memoryReference, data: "/w==" });
  await assert.rejects(s.ask("writeMemory", { memoryReference: "0", data: "/w==" }), /read-only/);
  await s.move("continue");
  assert.equal(s.output(), "mem[2]: FF 5A\n");
});

scenario("a value wider than LUX's can be watched, but not computed with", async (s) => {
  await s.debug(lines("mov r1, $0x100000000", "halt"), { name: "main.s", breakpoints: [2] });
  assert.equal(await s.evaluate("r1"), "4294967296 (0x100000000)");
  await assert.rejects(s.evaluate("r1 inc"), /does not fit/);
});
