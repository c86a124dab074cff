// A workspace for tests/wasm/story.mjs in a new folder on the disk, of whatever system this is.

import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { encodePath } from "./story.mjs";

/** The folder lasts as long as the test whose context is given. */
export function diskWorkspace(context, start) {
  const made = fs.realpathSync.native(fs.mkdtempSync(path.join(os.tmpdir(), "lux story ")));
  context.after(() => fs.rmSync(made, { recursive: true }));
  const isWindows = process.platform === "win32";
  // VS Code writes a drive's letter in lower case.
  const pathOf = (name) => path.join(made, name).replace(/^[A-Z]:/, (drive) => drive.toLowerCase());
  return {
    start,
    isWindows,
    path: pathOf,
    uri: (name) => `file://${encodePath(isWindows ? `/${pathOf(name).replaceAll("\\", "/")}` : pathOf(name))}`,
    read: (name) => fs.readFileSync(pathOf(name), "utf8"),
    write(name, text) {
      fs.mkdirSync(path.dirname(pathOf(name)), { recursive: true });
      fs.writeFileSync(pathOf(name), text);
    },
  };
}
