// Both servers in workers under Node, through editors/shared.

import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { DebugClient, LanguageClient } from "./clients.mjs";
import { diskWorkspace } from "./disk.mjs";
import { compiledModule, nodeRuntime, shared, starter } from "./installed.mjs";
import { EXPECTED, tryNesting } from "./nesting.mjs";
import { encodePath, tellStory } from "./story.mjs";

const { MemoryFiles } = shared("memory-files");
const { nodeFiles } = shared("node-files");

/** As a disk of Windows: it keeps the case of a name but ignores it, and takes a backslash for a slash. */
function windowsFiles() {
  const files = new MemoryFiles();
  const spellings = new Map();
  const spell = (uri) => {
    const { host, pathname } = new URL(decodeURIComponent(uri).replaceAll("\\", "/").replaceAll("%", "%25"));
    return pathname.split("/").reduce((above, name) => {
      const whole = name ? `${above}/${name}` : above;
      if (!spellings.has(whole.toLowerCase())) spellings.set(whole.toLowerCase(), whole);
      return spellings.get(whole.toLowerCase());
    }, `file://${host}`);
  };
  const forward = (method) => (uri, other) => files[method](spell(uri), method === "rename" ? spell(other) : other);
  return Object.fromEntries(["stat", "read", "list", "write", "rename", "remove"].map((name) => [name, forward(name)]));
}

/** `windowsFolder` is how Windows writes `root`. */
function memoryWorkspace(context, root, windowsFolder) {
  const files = windowsFolder ? windowsFiles() : new MemoryFiles();
  const uri = (name) => (name ? `${root}/${encodePath(name)}` : root);
  return {
    start: starter(context, nodeRuntime(files)),
    isWindows: Boolean(windowsFolder),
    uri,
    path: (name) => (windowsFolder ? `${windowsFolder}/${name}`.replaceAll("/", "\\") : uri(name)),
    write: (name, text) => files.write(uri(name), Buffer.from(text)),
    read: async (name) => Buffer.from(await files.read(uri(name))).toString(),
  };
}

test("the story, on the disk", (t) => tellStory(diskWorkspace(t, starter(t, nodeRuntime()))));

for (const [root, windowsFolder] of [
  ["vscode-vfs://github/owner/project"],
  ["vscode-remote://ssh-remote%2Bhost:22/home/my%20work"],
  ["memory:/project"],
  ["file:///c%3A/My%20Work", "c:\\My Work"],
  ["file://server/share/work", "\\\\server\\share\\work"],
]) {
  test(`the story, in ${root}`, (t) => tellStory(memoryWorkspace(t, root, windowsFolder)));
}

test("the deepest nesting fits the stack", async (t) => {
  const files = new MemoryFiles();
  assert.deepEqual(await tryNesting(starter(t, nodeRuntime(files)), files), EXPECTED);
});

test("while the index waits for a slow folder, requests are answered and can be cancelled", async (t) => {
  const files = new MemoryFiles();
  files.set("file:///w/slow/far.lux", "@far ;");
  let release;
  const isAsked = new Promise((resolve) => {
    const list = files.list.bind(files);
    files.list = async (uri) => {
      if (uri.endsWith("/slow") && !release) await new Promise((go) => resolve((release = go)));
      return list(uri);
    };
  });
  const client = new LanguageClient(starter(t, nodeRuntime(files)));
  await client.initialize("file:///w");
  await isAsked;
  client.open("file:///w/a.lux", "IMPORT MATH\n1 2 MATH::max oops");
  assert.deepEqual(await client.codes("file:///w/a.lux"), ["unknown-word"]);
  const [cancelled, kept] = [0, 1].map(() => client.ask("workspace/symbol", { query: "far" }));
  client.notify("$/cancelRequest", { id: cancelled });
  assert.equal((await client.response(cancelled)).error.message, "cancelled");
  release();
  assert.equal((await client.response(kept)).result[0].location.uri, "file:///w/slow/far.lux");
});

test("a circle of links is indexed once, also where links cannot be followed", async (t) => {
  const workspace = diskWorkspace(t);
  workspace.write("inner/a.lux", "@only ;");
  for (const link of ["inner/up", "inner/again"]) fs.symlinkSync("..", workspace.path(link));
  const client = new LanguageClient(starter(t, nodeRuntime({ ...nodeFiles, realUri: undefined })));
  await client.initialize(workspace.uri(""));
  const found = await client.request("workspace/symbol", { query: "only" });
  assert.deepEqual(
    found.map(({ location }) => location.uri),
    [workspace.uri("inner/a.lux")],
  );
});

test("an error of the editor's names the cause", async (t) => {
  const files = new MemoryFiles();
  files.set("file:///w/a.lux", "1 .");
  files.read = () => Promise.reject(Object.assign(new Error("no"), { code: "NoPermissions" }));
  const client = new DebugClient(starter(t, nodeRuntime(files)));
  await assert.rejects(client.launch({ program: "/w/a.lux" }), /permission denied/);
});

test("an endless loop can be paused", async (t) => {
  const files = new MemoryFiles();
  files.set("file:///w/a.lux", '"spinning\\n" 1 [ drop 1 ] [ inc ] |:');
  const client = new DebugClient(starter(t, nodeRuntime(files)), "file:///w");
  await client.launch({ program: "a.lux" });
  await client.take(({ body }) => body?.category === "stdout");
  await client.request("pause");
  assert.equal((await client.event("stopped")).reason, "pause");
});

test("the bundled modules are those of compiler/std", async () => {
  const bundled = shared("bundled").bundledFiles(compiledModule());
  const folder = new URL("../../compiler/std/", import.meta.url);
  for (const name of fs.readdirSync(folder).filter((each) => each.endsWith(".lux"))) {
    const bytes = await bundled.read(`lux-bundled:/share/lux/std/${name}`);
    assert.deepEqual(Buffer.from(bytes), fs.readFileSync(new URL(name, folder)));
  }
});
