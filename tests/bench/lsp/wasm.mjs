// Types into the native language server and into the WebAssembly one, from one client under Node. The first is behind a
// pipe, and the second in a worker. The two take turns, a definition each.
// It reads {folder, text, definitions} as JSON, and prints each server's milliseconds, by definition and by key.

import assert from "node:assert/strict";
import { json } from "node:stream/consumers";
import { pathToFileURL } from "node:url";
import { LanguageClient } from "../../wasm/clients.mjs";
import { nodeRuntime, shared } from "../../wasm/installed.mjs";
import { startNative } from "../../wasm/native.mjs";

const { folder, text, definitions } = await json(process.stdin);
const uri = `${pathToFileURL(folder)}/big.lux`;
const middleLine = Math.floor(text.split("\n").length / 2);

class Typist {
  times = [];
  diagnosticCounts = [];
  #version = 1;

  constructor(start) {
    this.client = new LanguageClient(start);
  }

  async open() {
    await this.client.initialize(pathToFileURL(folder).href);
    this.client.open(uri, text);
    await this.client.request("workspace/symbol", { query: "show-mix" }); // which waits for the index
  }

  async typeDefinition(definition) {
    let position = { line: middleLine, character: 0 };
    await this.#type(position, "\n");
    const times = [];
    for (const key of definition) {
      times.push(await this.#type(position, key));
      const { line, character } = position;
      position = key === "\n" ? { line: line + 1, character: 0 } : { line, character: character + 1 };
    }
    this.times.push(times);
  }

  async #type(position, key) {
    const version = ++this.#version;
    const contentChanges = [{ range: { start: position, end: position }, text: key }];
    const start = performance.now();
    this.client.notify("textDocument/didChange", { textDocument: { uri, version }, contentChanges });
    const { params } = await this.client.take((message) => message.params?.version === version);
    const milliseconds = performance.now() - start;
    this.diagnosticCounts.push(params.diagnostics.length);
    return milliseconds;
  }
}

const native = new Typist(startNative);
const wasm = new Typist((name, options) => shared("programs").startServer(nodeRuntime(), name, options));
for (const typist of [native, wasm]) await typist.open();
for (const definition of definitions) {
  for (const typist of [native, wasm]) await typist.typeDefinition(definition);
}
for (const typist of [native, wasm]) typist.client.server.stop();
assert.deepEqual(wasm.diagnosticCounts, native.diagnosticCounts);
assert.ok(new Set(native.diagnosticCounts).size > 1, "no half-typed state was noticed");
console.log(JSON.stringify({ native: native.times, wasm: wasm.times }));
