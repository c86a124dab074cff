// The deepest nesting that the language allows. WebAssembly shares the small stack of its JavaScript engine, so this is
// run in each engine. It uses nothing of Node's.

import { DebugClient, LanguageClient } from "./clients.mjs";

const QUOTATIONS = 256;
const INCLUDES = 200;
const JSON_LEVELS = 990;

const nest = (opener, middle, closer, depth = QUOTATIONS) => opener.repeat(depth) + middle + closer.repeat(depth);

const PROGRAMS = {
  "300k/calls.lux": `@deep ${nest("[ ", "7", " ] call")} ;\ndeep .`,
  "300k/branches.lux": `@deep ${nest("1 [ ", "7", " ] [ 0 ] ?:")} ;\ndeep .`,
  "current/calls.lux": `@deep ${nest("[ ", "7", " ] call")} ;\ndeep .`,
  "current/branches.lux": `@deep 1 { x } ${nest("x [ ", "7", " ] [ 0 ] ?:")} ;\ndeep .`,
  "current/includes.lux": 'INCLUDE "part2.lux"\ndeep .',
};

export const EXPECTED = Object.fromEntries(Object.keys(PROGRAMS).map((name) => [name, { errors: [], output: "7" }]));

/** Edits and runs each program. `files` is a MemoryFiles that the servers see. */
export async function tryNesting(start, files) {
  const uri = (name) => `file:///deep/${name}`;
  for (const dialect of ["300k", "current"]) files.set(uri(`${dialect}/lux.json`), JSON.stringify({ dialect }));
  for (let part = 2; part <= INCLUDES; part++) {
    const text = part < INCLUDES ? `INCLUDE "part${part + 1}.lux"` : `@deep ${nest("[ ", "7", " ] call")} ;`;
    files.set(uri(`current/part${part}.lux`), text);
  }
  for (const [name, text] of Object.entries(PROGRAMS)) files.set(uri(name), text);

  const editor = new LanguageClient(start);
  await editor.initialize(uri(""), { unused: JSON.parse(nest("[", "", "]", JSON_LEVELS)) });
  const results = {};
  for (const [name, text] of Object.entries(PROGRAMS)) {
    const textDocument = { uri: uri(name) };
    editor.open(uri(name), text);
    const { items } = await editor.request("textDocument/diagnostic", { textDocument });
    const innermost = { line: 0, character: Math.max(text.indexOf("7"), 0) };
    const whole = { start: { line: 0, character: 0 }, end: { line: 2, character: 0 } };
    const params = {
      textDocument,
      position: innermost,
      positions: [innermost],
      range: whole,
      context: {},
      options: {},
    };
    for (const feature of ["hover", "completion", "inlayHint", "codeAction", "formatting", "semanticTokens/full"]) {
      await editor.request(`textDocument/${feature}`, params);
    }
    const adapter = new DebugClient(start);
    await adapter.launch({ program: uri(name) });
    results[name] = { errors: items.filter(({ severity }) => severity === 1), output: await adapter.output() };
    adapter.server.stop();
  }
  editor.server.stop();
  return results;
}
