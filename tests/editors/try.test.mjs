import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import path from "node:path";
import test from "node:test";

const script = path.join(import.meta.dirname, "../../editors/try");

test("without a terminal, it prints an error, a hover, a jump, and debugging runs with the stack and with locals", () => {
  const { status, stdout, stderr } = spawnSync(script, { encoding: "utf8" });
  assert.equal(status, 0, stdout + stderr);
  assert.doesNotMatch(stdout + stderr, /stack traceback/);
  assert.match(stdout, /main\.lux:\d+:3: .*draw-piont[^]*draw-point[^]*After undo: no problems/);
  assert.match(stdout, /^ {2}step \( \S+ \S+ -- \S+ \S+ \)$/m);
  assert.match(stdout, /mandelbrot\/complex\.lux:\d+: @square/);
  const stacks = [...stdout.matchAll(/stack: (.*)$/gm)].map((match) => match[1]);
  assert.deepEqual(stacks.slice(-10, -4), ["4 1 3", "4 3 1", "4 3 1 10", "4 3 10", "4 3 1 10", "4 3 1"]);
  const locals = [...stdout.matchAll(/Locals {2}(.*)$/gm)].map((match) => match[1]);
  const third = "room=rooms+228  direction=0  x=1  y=1  parent=rooms+12";
  assert.deepEqual(locals, [
    "room=rooms  direction=2  x=0  y=0  parent=0",
    "room=rooms+12  direction=1  x=1  y=0  parent=rooms",
    third,
    third,
  ]);
  assert.equal(stacks.at(-1), "1 rooms+228");
});

test("an unknown argument is named", () => {
  const { status, stderr } = spawnSync(script, ["--emacs"], { encoding: "utf8" });
  assert.equal(status, 2);
  assert.match(stderr, /unknown arguments: --emacs/);
});
