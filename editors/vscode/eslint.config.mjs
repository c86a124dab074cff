// For all of the project's JavaScript. scripts/lint-js runs ESLint from the root, where the patterns below start.

import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

// What the tree-sitter generator defines before it reads a grammar.
const grammarFunctions = "alias blank choice field grammar optional prec repeat repeat1 reserved seq sym token".split(
  " ",
);

export default defineConfig(
  globalIgnores(["build*/"]),
  {
    extends: [js.configs.recommended],
    languageOptions: { globals: globals.node },
    rules: {
      eqeqeq: ["error", "smart"],
      "no-unused-vars": ["error", { argsIgnorePattern: "^_" }],
      "no-var": "error",
      "prefer-const": "error",
    },
  },
  {
    files: ["grammar/**/*.js"],
    languageOptions: { globals: Object.fromEntries(grammarFunctions.map((name) => [name, "readonly"])) },
  },
  {
    files: ["**/*.ts"],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
  },
);
