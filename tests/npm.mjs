// Loads an npm package for a test. They are installed in the extension's folder, where an `import` here would not look.

import { createRequire } from "node:module";

export const requirePackage = createRequire(new URL("../editors/vscode/package.json", import.meta.url));
