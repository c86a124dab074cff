// The WebAssembly programs on Windows' own disk, in workers of Node.
// tests/cross/run gives this to Windows' Node in Wine.

import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { diskWorkspace } from "../wasm/disk.mjs";
import { nodeRuntime, shared, starter } from "../wasm/installed.mjs";
import { tellStory } from "../wasm/story.mjs";

const { nodeFiles } = shared("node-files");
const { runProgram } = shared("programs");

test("this is Windows", () => assert.equal(process.platform, "win32"));

test("the story", (t) => tellStory(diskWorkspace(t, starter(t, nodeRuntime()))));

test("the story, where the case of a name must be learnt from its folder, as through an editor", (t) =>
  tellStory(diskWorkspace(t, starter(t, nodeRuntime({ ...nodeFiles, realUri: undefined })))));

test("the commands take and show paths of Windows", async (t) => {
  const { path, uri, write } = diskWorkspace(t);
  write("src/a.lux", "6 7 * .");
  write("other/wrong.lux", "oops");
  const run = (name, args, folder = "") => runProgram(nodeRuntime(), name, { args, cwd: uri(folder) });
  assert.equal((await run("luxc", ["-o", path("a.bin"), "src\\a.lux"])).status, 0);
  assert.ok(fs.existsSync(path("a.bin")));
  assert.equal((await run("nux", ["..\\A.BIN"], "src")).stdout, "42");
  const { stderr } = await run("luxc", ["--check", path("other/wrong.lux")], "src");
  assert.ok(stderr.startsWith(`${path("other/wrong.lux")}:1:1: `), stderr);
});
