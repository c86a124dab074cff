import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import path from "node:path";
import test from "node:test";

const script = path.join(import.meta.dirname, "../../editors/try");

test("without a terminal, it prints an error, a hover, a jump and a debugging run", () => {
  const { status, stdout, stderr } = spawnSync(script, { encoding: "utf8" });
  assert.equal(status, 0, stdout + stderr);
  assert.doesNotMatch(stdout + stderr, /stack traceback/);
  assert.match(stdout, /main\.lux:\d+:3: .*draw-piont[^]*draw-point[^]*After undo: no problems/);
  assert.match(stdout, /^ {2}step \( \S+ \S+ -- \S+ \S+ \)$/m);
  assert.match(stdout, /mandelbrot\/complex\.lux:\d+: @square/);
  const stacks = [...stdout.matchAll(/stack: (.*)$/gm)].map((match) => match[1]);
  assert.deepEqual(stacks.slice(-6), ["4 1 3", "4 3 1", "4 3 1 10", "4 3 10", "4 3 1 10", "4 3 1"]);
});

test("an unknown argument is named", () => {
  const { status, stderr } = spawnSync(script, ["--emacs"], { encoding: "utf8" });
  assert.equal(status, 2);
  assert.match(stderr, /unknown arguments: --emacs/);
});
