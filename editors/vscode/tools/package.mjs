// Packages the extension with the programs that it runs: package.mjs BIN_FOLDER OUTPUT.vsix

import { createVSIX } from "@vscode/vsce";
import { build } from "esbuild";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { grammars } from "./grammars.mjs";

const extension = path.join(import.meta.dirname, "..");
const checkout = path.join(extension, "../..");

const PROGRAMS = ["lux-lsp", "lux-dap", "luxc", "nux"];
const SOURCES = ["package.json", "README.md", "images", "languages", "walkthrough"];

/** The libraries that a machine with VS Code may lack, and the names under which systems file their licences. */
const LIBRARIES = {
  libcjson: ["libcjson1", "cjson"],
  libpng16: ["libpng16-16", "libpng16-16t64", "libpng"],
  libuv: ["libuv1", "libuv1t64", "libuv"],
};

/**
 * Bundles the client.
 * @param {string} stage
 * @returns {Promise<string[]>} the folders of the npm packages that went into it
 */
async function bundleClient(stage) {
  const { metafile } = await build({
    absWorkingDir: checkout,
    entryPoints: [path.join(extension, "src/extension.ts")],
    outfile: path.join(stage, "extension.js"),
    bundle: true,
    minify: true,
    metafile: true,
    platform: "node",
    target: "node20",
    external: ["vscode"],
  });
  const folders = Object.keys(metafile.inputs).flatMap(
    (file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? [],
  );
  return [...new Set(folders)].map((folder) => path.join(checkout, folder));
}

/**
 * Bundles what the Screen panel loads.
 * @param {string} stage
 */
async function bundleScreen(stage) {
  await build({
    entryPoints: ["vscode-webview.ts", "vscode-webview.css"].map((file) => path.join(extension, "screen", file)),
    outdir: path.join(stage, "screen"),
    bundle: true,
    minify: true,
    target: "es2022",
  });
}

/**
 * @param {string} stage
 * @param {string} name
 * @param {string | undefined} licence
 */
function addLicence(stage, name, licence) {
  if (!licence) {
    throw new Error(`The licence of ${name} was not found, and it cannot be packaged without.`);
  }
  fs.cpSync(licence, path.join(stage, "licenses", `${name}.txt`), { dereference: true });
}

/**
 * Copies the shared libraries beside the programs, which look in their own folder first.
 * @param {string} stage
 * @param {string[]} programs
 */
function carryLibraries(stage, programs) {
  const linked = execFileSync("ldd", programs, { encoding: "utf8" });
  for (const [library, packages] of Object.entries(LIBRARIES)) {
    const [, soname, file] = new RegExp(`(${library}\\.so\\S*) => (.+) \\(0x`).exec(linked) ?? [];
    if (soname && file) {
      fs.copyFileSync(file, path.join(stage, "bin", soname));
      const licences = packages.flatMap((name) => [`doc/${name}/copyright`, `licenses/${name}/LICENSE`]);
      addLicence(stage, library, licences.map((licence) => `/usr/share/${licence}`).find(fs.existsSync));
    }
  }
}

/**
 * @param {string} stage
 * @param {string} binFolder
 */
async function assemble(stage, binFolder) {
  /** @type {(from: string, to: string) => void} */
  const copy = (from, to) => fs.cpSync(from, path.join(stage, to), { recursive: true, dereference: true });

  for (const source of SOURCES) {
    copy(path.join(extension, source), source);
  }
  copy(path.join(checkout, "LICENSE"), "LICENSE");
  fs.writeFileSync(path.join(stage, ".vscodeignore"), "images/icon.svg\n");

  fs.mkdirSync(path.join(stage, "syntaxes"));
  for (const grammar of grammars) {
    fs.writeFileSync(path.join(stage, "syntaxes", `${grammar.scopeName}.json`), JSON.stringify(grammar));
  }

  await bundleScreen(stage);
  for (const folder of await bundleClient(stage)) {
    const licence = fs.readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
    addLicence(stage, path.basename(folder), licence && path.join(folder, licence));
  }

  for (const program of PROGRAMS) {
    copy(path.join(binFolder, program), `bin/${program}`);
  }
  for (const module of fs.readdirSync(path.join(checkout, "compiler/std")).filter((file) => file.endsWith(".lux"))) {
    copy(path.join(checkout, "compiler/std", module), `share/lux/std/${module}`);
  }
  if (process.platform === "linux") {
    const programs = PROGRAMS.map((program) => path.join(binFolder, program));
    carryLibraries(stage, programs);
  }
}

const [binFolder, output] = process.argv.slice(2).map((argument) => path.resolve(argument));
if (!binFolder || !output) {
  throw new Error("usage: package.mjs BIN_FOLDER OUTPUT.vsix");
}
const stage = fs.mkdtempSync(path.join(os.tmpdir(), "lux-vsix-"));
// The output appears whole or not at all, since one test may install it while another packages it again.
const unfinished = `${output}.${String(process.pid)}.vsix`;
try {
  await assemble(stage, binFolder);
  await createVSIX({
    cwd: stage,
    packagePath: unfinished,
    target: `${process.platform}-${process.arch === "arm" ? "armhf" : process.arch}`,
    dependencies: false,
    allowMissingRepository: true,
  });
  fs.renameSync(unfinished, output);
} finally {
  fs.rmSync(unfinished, { force: true });
  fs.rmSync(stage, { recursive: true });
}
