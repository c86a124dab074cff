// One story of editing and debugging a small project, which is told in many kinds of workspace.

import assert from "node:assert/strict";
import { DebugClient, LanguageClient } from "./clients.mjs";

const SYSTEM = `
@syscall { a b c command } command 0x100D4 STOREI a 0x100D8 STOREI c 0x10124 STOREI b 0x100DC STOREI 0x100D0 LOADI ;
@open { path flags } path flags 0 10 syscall ;
@poll { file buffer length } file buffer length 26 syscall ;
@write { file buffer length } file buffer length 13 syscall ;`;

const MAIN = "IMPORT SHAPES\nIMPORT MATH\nIMPORT EXTRA\n3 SHAPES::area 5 MATH::max EXTRA::twice .\n";

/**
 * A workspace has:
 *   start(name, options)   starts a server
 *   uri(name)              of a file in it, as the editor writes it; "" is its folder
 *   path(name)             the same, as the editor writes a path in a setting or to a debug adapter
 *   write(name, text), read(name)
 *   isWindows              case does not matter, and a backslash separates names
 */
export async function tellStory(workspace) {
  const files = {
    "lux.json": '{ "paths": ["my lib"] }',
    "main.lux": MAIN,
    "my lib/shapes.lux": "MODULE SHAPES\n@area ( side -- n )\n    dup * ;\n",
    "closed/é 100%.lux": "IMPORT SHAPES\n2 SHAPES::area .\n",
    "extra/extra.lux": "MODULE EXTRA\n@twice 2 * ;\n",
    "game/lux.json": '{ "dialect": "current" }',
    "game/parts/system.lux": SYSTEM,
    "game/data/in": "\0\0\0\x07",
    "game/secret": "\0\0\0\x09",
  };
  for (const [name, text] of Object.entries(files)) await workspace.write(name, text);
  await edit(workspace);
  await debug(workspace);
  await useFiles(workspace);
}

async function edit({ start, uri, path, write, isWindows }) {
  const client = new LanguageClient(start);
  try {
    const main = uri("main.lux");
    await client.initialize(uri(""), { paths: [path("extra")] });
    client.open(main, MAIN);
    assert.deepEqual(await client.codes(main), []);
    assert.equal((await client.at("definition", main, 3, 12))[0].uri, uri("my lib/shapes.lux"));
    assert.match((await client.at("definition", main, 3, 24))[0].uri, /\/std\/math\.lux$/);

    // Only the index knows of the closed file.
    const { changes } = await client.at("rename", main, 3, 12, { newName: "square" });
    assert.deepEqual(Object.keys(changes).sort(), ["closed/é 100%.lux", "main.lux", "my lib/shapes.lux"].map(uri));

    await write("extra/extra.lux", "MODULE EXTRA\n@double 2 * ;\n");
    client.notify("workspace/didChangeWatchedFiles", { changes: [{ uri: uri("extra/extra.lux"), type: 2 }] });
    assert.deepEqual(await client.codes(main), ["unknown-word"]);
    await write("extra/extra.lux", "MODULE EXTRA\n@twice 2 * ;\n");

    // However an INCLUDE spells a file, the editor's unsaved text stands in for it.
    client.open(uri("game/parts/system.lux"), `${SYSTEM}\n@unsaved 1 ;`);
    const spellings = isWindows ? ["PARTS/System.lux", "parts\\\\system.lux"] : ["parts/system.lux"];
    for (const [index, spelling] of spellings.entries()) {
      const includer = uri(`game/includer${index}.lux`);
      client.open(includer, `INCLUDE "${spelling}"\nunsaved .\n`);
      assert.deepEqual(await client.codes(includer), [], spelling);
      assert.equal((await client.at("definition", includer, 1, 2))[0].uri, uri("game/parts/system.lux"));
    }

    await client.request("shutdown");
    client.notify("exit");
    assert.deepEqual(await client.server.ended, { status: 0 });
  } finally {
    client.server.stop();
  }
}

async function debug({ start, path, isWindows }) {
  const client = new DebugClient(start);
  try {
    const shapes = path("my lib/shapes.lux");
    const breakpoints = { [isWindows ? shapes.replace("my lib", "My Lib").replace(/^c:/, "C:") : shapes]: 3 };
    await client.launch({ program: path("main.lux"), paths: [path("extra")] }, breakpoints);
    const inside = await client.stop();
    assert.deepEqual([inside.source.path, inside.line], [shapes, 3]);
    await client.request("stepBack");
    const before = await client.stop();
    assert.deepEqual([before.source.path, before.line], [path("main.lux"), 4]);
    await client.request("setBreakpoints", { source: { path: shapes }, breakpoints: [] });
    await client.request("continue");
    assert.equal(await client.output(), "18");
  } finally {
    client.server.stop();
  }
}

/** A program reads and writes in the folder that it is allowed, and cannot leave it. */
async function useFiles({ start, path, write, read, isWindows }) {
  const print = (name) => `0 CELL STOREI "/sys/file/${name}" 0 open CELL 4 poll drop CELL LOADI .`;
  const source = ['INCLUDE "parts/system.lux" RESERVE CELL 4 ;', '"/sys/file/out" 6 open "ab" 2 write drop'];
  await write("game/files.lux", [...source, ...["in", "../secret", "..\\\\secret"].map(print)].join("\n"));
  const client = new DebugClient(start);
  try {
    const program = isWindows ? "game\\files.lux" : "game/files.lux";
    await client.launch({ program, cwd: path(""), allowFiles: path("game/data"), noDebug: true });
    assert.equal(await client.output(), "700");
    assert.equal(await read("game/data/out"), "ab");
  } finally {
    client.server.stop();
  }
}

/** As VS Code writes a path in a URI. */
export const encodePath = (path) => path.split("/").map(encodeURIComponent).join("/");
