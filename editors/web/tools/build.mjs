// Writes the playground's static files: build.mjs LUX.wasm FOLDER

import { build } from "esbuild";
import fs from "node:fs";
import path from "node:path";
import { readExamples } from "./examples.mjs";

const web = path.join(import.meta.dirname, "..");
const checkout = path.join(web, "../..");

/**
 * @param {string} folder
 * @returns {Promise<string[]>} the folders of the npm packages that went into the bundles
 */
async function bundle(folder) {
  const { metafile } = await build({
    absWorkingDir: web,
    entryPoints: { main: "src/main.ts", page: "src/page.css", worker: "../shared/browser-worker.ts" },
    outdir: folder,
    define: { EXAMPLES: JSON.stringify(readExamples()) },
    bundle: true,
    minify: true,
    metafile: true,
    target: "es2022",
  });
  const packages = Object.keys(metafile.inputs).flatMap(
    (file) => /^.*node_modules\/(@.+?\/)?[^/]+/.exec(file)?.[0] ?? [],
  );
  return [...new Set(packages)].sort().map((name) => path.join(web, name));
}

/**
 * @param {string} folder of an npm package
 * @returns {[name: string, file: string][]}
 */
function licencesOfPackage(folder) {
  const { name, version } = JSON.parse(fs.readFileSync(path.join(folder, "package.json"), "utf8"));
  const files = fs.readdirSync(folder).filter((file) => /^licen[cs]e/i.test(file));
  if (files.length === 0) {
    throw new Error(`The licence of ${name} was not found, and it cannot be bundled without.`);
  }
  return files.map((file) => [`${name} ${version}`, path.join(folder, file)]);
}

/**
 * @param {string} wasm
 * @returns {[name: string, file: string][]}
 */
function licencesOfModule(wasm) {
  const folder = path.join(path.dirname(wasm), "licenses");
  return fs.readdirSync(folder).map((file) => [`${path.parse(file).name}, in lux.wasm`, path.join(folder, file)]);
}

const [wasm, folder] = process.argv.slice(2).map((argument) => path.resolve(argument));
if (!wasm || !folder) {
  throw new Error("usage: build.mjs LUX.wasm FOLDER");
}
const packages = await bundle(folder);
fs.copyFileSync(wasm, path.join(folder, "lux.wasm"));
fs.copyFileSync(path.join(web, "index.html"), path.join(folder, "index.html"));
fs.copyFileSync(path.join(web, "../vscode/images/icon.svg"), path.join(folder, "icon.svg"));

const licences = [
  ["The LUX tools", path.join(checkout, "LICENSE")],
  ...licencesOfModule(wasm),
  ...packages.flatMap(licencesOfPackage),
];
const sections = licences.map(([name, file]) => `==== ${name} ====\n\n${fs.readFileSync(file, "utf8").trim()}\n`);
fs.writeFileSync(path.join(folder, "licenses.txt"), sections.join("\n"));
