// The bundled LUX modules, which travel inside the WebAssembly module: see server/wasm/CMakeLists.txt.

import type { Files } from "./files";
import { MemoryFiles } from "./memory-files";

/** Go to Definition and the debugger name a bundled module by a URI of this scheme. */
export const BUNDLED_SCHEME = "lux-bundled";

/** The programs read these by themselves. An owner needs them only to show one. */
export function bundledFiles(module: WebAssembly.Module): Files {
  const files = new MemoryFiles();
  const [section] = WebAssembly.Module.customSections(module, "bundled");
  for (const [, name = "", text = ""] of new TextDecoder().decode(section).matchAll(/([^\0]*)\0([^\0]*)\0/g)) {
    files.set(`${BUNDLED_SCHEME}:/share/lux/std/${name}`, text);
  }
  return files;
}
