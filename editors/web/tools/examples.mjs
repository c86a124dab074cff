// Gathers the examples for the playground's menu.

import fs from "node:fs";
import path from "node:path";

const folder = path.join(import.meta.dirname, "../../../examples");

/** Each title, with its files. The first runs, and a `*` stands for the other sources of a folder. */
const EXAMPLES = {
  "Examples in LUX 300K": {
    Hello: ["hello.lux"],
    Primes: ["primes.lux"],
    Collatz: ["collatz.lux"],
    "Roman numerals": ["roman.lux"],
    "Towers of Hanoi": ["hanoi.lux"],
    Mandelbrot: ["mandelbrot/main.lux", "mandelbrot/*"],
  },
  "Examples in the current dialect": {
    Maze: ["maze.lux", "lib/random.lux", "lib/text.lux"],
    "Lander (a game)": ["lander/main.lux", "lander/*", "lib/*"],
  },
};

/** @param {string} pattern */
function expand(pattern) {
  if (!pattern.endsWith("*")) {
    return [pattern];
  }
  const names = fs.readdirSync(path.join(folder, path.dirname(pattern))).filter((name) => name.endsWith(".lux"));
  return names.sort().map((name) => pattern.replace("*", name));
}

/** @returns {import("../src/programs").Program[]} */
export function readExamples() {
  return Object.entries(EXAMPLES).flatMap(([group, examples]) =>
    Object.entries(examples).map(([title, patterns]) => {
      const paths = [...new Set(patterns.flatMap(expand))];
      const files = paths.map((file) => ({ path: file, text: fs.readFileSync(path.join(folder, file), "utf8") }));
      return { id: paths[0], title, group, files };
    }),
  );
}
