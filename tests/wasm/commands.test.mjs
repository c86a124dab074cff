// luxc and nux in WebAssembly, beside the native ones in LUX_BIN_DIR.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { diskWorkspace } from "./disk.mjs";
import { nodeRuntime, shared } from "./installed.mjs";

const { runProgram, startProgram } = shared("programs");
const CHECKOUT = fileURLToPath(new URL("../..", import.meta.url));

function runNative(name, args, cwd) {
  const program = path.resolve(process.env.LUX_BIN_DIR, name);
  const { status, stdout, stderr } = spawnSync(program, args, { cwd, encoding: "utf8", input: "", maxBuffer: 1 << 26 });
  return { status, stdout, stderr };
}

async function expectSame(name, args, cwd) {
  const inWasm = await runProgram(nodeRuntime(), name, { args, cwd: pathToFileURL(cwd).href });
  assert.deepEqual(inWasm, runNative(name, args, cwd));
  return inWasm;
}

test("the commands print what the native ones do", async (t) => {
  const { path: pathOf, write } = diskWorkspace(t);
  write("wrong.lux", "1 oops .");
  write("fault.lux", "@divide 0 / ; 1 divide .");
  assert.equal((await expectSame("luxc", ["--effects", "examples/lander/main.lux"], CHECKOUT)).status, 0);
  assert.equal((await expectSame("luxc", ["-S", "-O1", "examples/lander/main.lux"], CHECKOUT)).status, 0);
  for (const args of [["--check", "."], ["--run", "fault.lux"], ["missing.lux"], ["--no-such-option"]]) {
    assert.notEqual((await expectSame("luxc", args, pathOf(""))).status, 0);
  }
});

test("luxc writes the same image and map, which nux reads", async (t) => {
  const { path: pathOf, uri, write } = diskWorkspace(t);
  write("a.lux", "@square dup * ; 7 square .");
  const takeOutput = () => fs.readdirSync(pathOf("")).map((name) => [name, fs.readFileSync(pathOf(name))]);
  assert.equal((await runProgram(nodeRuntime(), "luxc", { args: ["-g", "a.lux"], cwd: uri("") })).status, 0);
  const written = takeOutput();
  assert.equal((await expectSame("nux", ["a.bin"], pathOf(""))).stdout, "49");
  await expectSame("nux", ["--disassemble", "a.bin"], pathOf(""));
  runNative("luxc", ["-g", "a.lux"], pathOf(""));
  assert.deepEqual(written, takeOutput());
});

test("a program waits for its input", async () => {
  let printed = "";
  const program = startProgram(nodeRuntime(), "nux", {
    args: [path.join(CHECKOUT, "tests/machines/cases/muxleq/04_echo.mux")],
    onOutput(_stream, bytes) {
      printed += Buffer.from(bytes);
      if (printed === "one") program.write(Buffer.from(" two"));
      if (printed === "one two") program.endInput();
    },
  });
  program.write(Buffer.from("one"));
  assert.deepEqual([await program.ended, printed], [{ status: 0 }, "one two"]);
});

test("a flood waits for its owner, and can be stopped", async (t) => {
  const { uri, write } = diskWorkspace(t);
  write("flood.lux", '1 [ drop 1 ] [ "and so on\\n" ] |:');
  write("long.lux", '[ "and so on\\n" ] 200000 #:');
  let size = 0;
  const onOutput = (_stream, bytes) => new Promise(() => (size += bytes.length));
  const flood = startProgram(nodeRuntime(), "luxc", { args: ["--run", "flood.lux"], cwd: uri(""), onOutput });
  t.after(flood.stop);
  // By the time that another program has printed much more, this one would have too.
  const long = await runProgram(nodeRuntime(), "luxc", { args: ["--run", "long.lux"], cwd: uri("") });
  assert.equal(long.stdout.length, 2_000_000);
  assert.ok(size < 400_000);
  flood.stop();
  assert.deepEqual(await flood.ended, { status: 130 });
});
