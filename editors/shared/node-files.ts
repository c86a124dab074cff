// The disk, as Node reaches it. It knows only `file:` URIs.

import * as fs from "node:fs/promises";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { FileKind, Files } from "./files";

function kindOf(entry: { isFile(): boolean; isDirectory(): boolean }): FileKind {
  return entry.isFile() ? "file" : entry.isDirectory() ? "folder" : "other";
}

export const nodeFiles: Required<Files> = {
  async stat(uri) {
    const path = fileURLToPath(uri);
    const own = await fs.lstat(path);
    const isLink = own.isSymbolicLink();
    const target = isLink ? await fs.stat(path).catch(() => own) : own;
    return {
      kind: kindOf(target),
      size: target.size,
      // Unlike the time of modification, that of the last change cannot be set back by a copy.
      modified: target.ctimeMs,
      isLink,
      isReadOnly: (target.mode & 0o222) === 0,
      hardLinks: target.nlink,
    };
  },
  read: async (uri) => fs.readFile(fileURLToPath(uri)),
  async list(uri) {
    const entries = await fs.readdir(fileURLToPath(uri), { withFileTypes: true });
    return entries.map((entry) => [entry.name, kindOf(entry)]);
  },
  write: async (uri, bytes) => fs.writeFile(fileURLToPath(uri), bytes),
  rename: async (from, to) => fs.rename(fileURLToPath(from), fileURLToPath(to)),
  remove: async (uri) => fs.unlink(fileURLToPath(uri)),
  async realUri(uri) {
    return uri.startsWith("file:") ? pathToFileURL(await fs.realpath(fileURLToPath(uri))).href : undefined;
  },
};
