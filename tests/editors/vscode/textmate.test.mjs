import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import test from "node:test";
import configuration from "../../../editors/vscode/languages/lux.json" with { type: "json" };
import manifest from "../../../editors/vscode/package.json" with { type: "json" };
import { grammars } from "../../../editors/vscode/tools/grammars.mjs";
import { SCOPES } from "../../../editors/vscode/tools/lux-grammar.mjs";
import words from "../../../grammar/words.json" with { type: "json" };
import { requirePackage } from "../../npm.mjs";

const oniguruma = requirePackage("vscode-oniguruma");
const textmate = requirePackage("vscode-textmate");

const checkout = path.join(import.meta.dirname, "../../..");

await oniguruma.loadWASM(fs.readFileSync(requirePackage.resolve("vscode-oniguruma/release/onig.wasm")));
const registry = new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async (scope) => structuredClone(grammars.find(({ scopeName }) => scopeName === scope)),
});

/** The innermost scope of each UTF-16 unit, line by line. */
async function scopesOf(scopeName, lines) {
  const grammar = await registry.loadGrammar(scopeName);
  let state = textmate.INITIAL;
  return lines.map((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    return tokens.flatMap(({ startIndex, endIndex, scopes }) => Array(endIndex - startIndex).fill(scopes.at(-1)));
  });
}

/** The same from tree-sitter, through the table of scopes. */
function treeSitterScopesOf(file) {
  const html = execFileSync(path.join(process.env.LUX_BIN_DIR, "lux-highlight"), ["--html", file], {
    encoding: "utf8",
  });
  const lines = [[]];
  for (const [, name, text] of html.matchAll(/(?:<span class="([^"]*)"|<\/span|<code)>([^<]*)/g)) {
    const scope = name ? SCOPES[name.replaceAll("-", ".")] : "source.lux";
    for (const unit of text.replace(/&[#\w]+;/g, "&").split("")) {
      if (unit === "\n") {
        lines.push([]);
      } else {
        lines.at(-1).push(scope);
      }
    }
  }
  return lines;
}

/** TextMate tells the two kinds of comment apart, and gives every `;` one scope. */
function comparable(scope, character) {
  return character === ";" && scope === SCOPES["punctuation.delimiter"]
    ? SCOPES["keyword.function"]
    : scope?.replace("comment.line.double-slash", "comment.block");
}

async function assertAlike(file) {
  const lines = fs.readFileSync(file, "utf8").split("\n");
  const [actual, expected] = [await scopesOf("source.lux", lines), treeSitterScopesOf(file)];
  const differences = lines.flatMap((line, row) =>
    [...line.matchAll(/\S/g)]
      .map(({ 0: unit, index }) => [
        index,
        comparable(actual[row][index], unit),
        comparable(expected[row][index], unit),
      ])
      .filter(([, ours, theirs]) => ours !== theirs)
      .slice(0, 1)
      .map(([index, ours, theirs]) => `${file}:${row + 1}:${index + 1}: ${ours}, but tree-sitter has ${theirs}`),
  );
  assert.deepEqual(differences, []);
}

for (const folder of ["tests/editors", "examples", "compiler/std", "editors/vscode/walkthrough"]) {
  test(`both grammars colour ${folder} alike`, async () => {
    const files = fs
      .readdirSync(path.join(checkout, folder), { recursive: true })
      .filter((file) => file.endsWith(".lux"));
    assert.notEqual(files.length, 0);
    for (const file of files) {
      await assertAlike(path.join(checkout, folder, file));
    }
  });
}

for (const [dialect, start] of Object.entries({ "300k": "", current: "VERSION 399000\n" })) {
  test(`both grammars colour each built-in of ${dialect} alike, in any case and within longer names`, async (t) => {
    const names = Object.entries(words[dialect]).flatMap(([kind, list]) => (kind === "keyword" ? [] : list));
    const lines = names.map(
      (name) => `${name.toLowerCase()} ${name.toUpperCase()} ${name}x 1${name} M::${name.replace("#", "")} [${name}]`,
    );
    const folder = fs.mkdtempSync(path.join(os.tmpdir(), "lux-textmate-"));
    t.after(() => fs.rmSync(folder, { recursive: true }));
    fs.writeFileSync(path.join(folder, "words.lux"), start + lines.join("\n"));
    await assertAlike(path.join(folder, "words.lux"));
  });
}

test("a Markdown fence holds LUX, and ends whatever its code leaves open", async () => {
  const scopes = await scopesOf("markdown.lux", ["```lux fragment", "dup ( open", "```", "dup", "```luxury", "dup"]);
  assert.deepEqual(
    [1, 3, 5].map((row) => scopes[row][0]),
    [SCOPES["function.builtin"], "markdown.lux", "markdown.lux"],
  );
});

test("the other languages have their keywords, numbers and comments", async () => {
  const lines = {
    muxleq: "top: subleq 7, top ; note",
    chaneque: "top: push.64 7 ; note",
    "vml-asm": ".top: mov r1, $0x7 ; note",
    neu: "  <o #0x7 // note",
    vml: "dup 7 // note",
    "nux-listing": "4096 PUSH 7 ; note",
    "lux-events": "7 mouse move 1 1 # note",
  };
  for (const [language, line] of Object.entries(lines)) {
    const [scopes] = await scopesOf(`source.${language}`, [line]);
    const kinds = [/subleq|push|mov|<o|dup/i, /7/, /note/].map((part) => scopes[line.search(part)].split(".")[0]);
    assert.deepEqual(kinds, ["keyword", "constant", "comment"], language);
  }
});

test("a listing has its headings, with or without an effect, and opcodes that end in a digit", async () => {
  const scopes = await scopesOf("source.nux-listing", ["<cells>:", "TEXT::print:  ; ( string -- )", "6291456  PEEKR2"]);
  assert.deepEqual(
    [scopes[0][0], scopes[1][0], scopes[1].at(-1), scopes[2].at(-1)].map((scope) => scope.split(".")[0]),
    ["entity", "entity", "comment", "keyword"],
  );
});

test("the manifest names exactly the grammars that are packaged", () => {
  const names = (list) => list.map(({ scopeName }) => scopeName).sort();
  assert.deepEqual(names(manifest.contributes.grammars), names(grammars));
});

test("the word pattern keeps a name whole, and parts it from a number", () => {
  const found = "@foo-bar [MATH::even?] 2dup ?:;".match(new RegExp(configuration.wordPattern, "g"));
  assert.deepEqual(found, ["foo-bar", "MATH::even?", "2", "dup", "?:"]);
});

test("every language in which F5 debugs takes breakpoints, but for events files, which hold no code", () => {
  const { breakpoints, debuggers } = manifest.contributes;
  const debugged = debuggers.flatMap(({ languages }) => languages).filter((language) => language !== "lux-events");
  assert.deepEqual(breakpoints.map(({ language }) => language).sort(), debugged.sort());
});
