// Files as people save them, and as they change under the debugger.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { lines, scenario, SQUARE } from "./session.mjs";

const ACCENTED = lines("( café ) @carré dup * ;", '"é" 3 carré .');

for (const [subject, content, name = "main.lux"] of [
  ["a byte-order mark", "\uFEFF" + ACCENTED],
  ["UTF-16", Buffer.from("\uFEFF" + ACCENTED, "utf16le")],
  ["big-endian UTF-16 with no mark", Buffer.from(ACCENTED, "utf16le").swap16()],
  ["Windows-1252", Buffer.from(ACCENTED, "latin1")],
  ["CRLF", ACCENTED.replaceAll("\n", "\r\n")],
  ["CR", ACCENTED.replaceAll("\n", "\r")],
  ["no-break spaces", ACCENTED.replaceAll(" ", "\u00A0")],
  ["no final newline", ACCENTED.trimEnd()],
  ["an odd name", ACCENTED, "my földer/é {x} %20+.LUX"],
]) {
  scenario(`a file with ${subject} has the editor's positions`, async (s) => {
    await s.debug(content, { name, breakpoints: [{ line: 1, column: 21 }] });
    const places = (await s.frames()).map(({ source, line, column, endColumn }) => [
      source.path,
      line,
      column,
      endColumn,
    ]);
    assert.deepEqual(places, [
      [s.program, 1, 21, 22],
      [s.program, 2, 7, 12],
    ]);
    assert.equal(await s.evaluate("carré ."), "9");
    await s.move("continue");
    assert.equal(s.output(), "é9");
  });
}

scenario("an assembly file may be UTF-16 with CRLF, under an upper-case name", async (s) => {
  await s.debug(Buffer.from("\uFEFFpush 1\r\n  push 2 ; é\r\nhal", "utf16le"), { name: "SUM.CHA", breakpoints: [2] });
  assert.deepEqual([await s.word(), (await s.frame()).column], ["push 2", 3]);
});

scenario("a file is shown under the name it was launched by, and takes breakpoints under any", async (s) => {
  const real = s.write("real/main.lux", SQUARE);
  fs.symlinkSync("real", s.path("link"));
  await s.open("link/main.lux");
  await s.breakAt([2], { path: real });
  await s.move("continue");
  assert.equal((await s.frame()).source.path, s.program);
  await s.breakAt([]);
  assert.equal(await s.move("continue"), undefined);
});

scenario("a pipe is refused, and never waited for", async (s) => {
  for (const extension of [".lux", ".bin", ".mux"]) {
    execFileSync("mkfifo", [s.path("pipe" + extension)]);
    // With a writer, a read would wait for ever.
    const writer = fs.openSync(s.path("pipe" + extension), "r+");
    assert.match(await s.refusal({ program: s.path("pipe" + extension) }), /is a pipe/);
    fs.closeSync(writer);
  }
  assert.match(await s.refusal({ program: s.write("ok.lux", "1"), inputFile: "pipe.bin" }), /is a pipe/);
});

scenario("what is not a program is named for what it is", async (s) => {
  for (const extension of [".lux", ".bin", ".mux"]) {
    fs.mkdirSync(s.path("folder" + extension));
    assert.match(await s.refusal({ program: s.path("folder" + extension) }), /is a folder/);
  }
  assert.match(
    await s.refusal({ program: s.write("a.lux", Buffer.from([0, 0, 0, 0, 3, 0x1e, 0x1f])) }),
    /not text|binary/,
  );
  assert.match(await s.refusal({ program: s.write("source.bin", SQUARE) }), /source text, not an image/);
  assert.match(await s.refusal({ program: s.write("later.bin", "NUXR\0\0\0\x01") }), /NUXR/);
});
