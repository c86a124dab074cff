// What a workspace that the user has not trusted may not do.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { after, describe, test } from "node:test";
import { code, open, workspace } from "./window.mjs";

describe("in an untrusted workspace", () => {
  after(() => code.stop());

  test("the bundled server runs, not the one that the workspace names", async () => {
    await code.start({
      ...workspace,
      trusted: false,
      prepare(folder) {
        fs.mkdirSync(path.join(folder, ".vscode"));
        fs.writeFileSync(path.join(folder, ".vscode/settings.json"), JSON.stringify({ "lux.server.path": folder }));
        fs.writeFileSync(path.join(folder, "lux-lsp"), '#!/bin/sh\ntouch "$0.ran"\n', { mode: 0o755 });
      },
    });
    assert.equal(await code.inside(({ vscode }) => vscode.workspace.isTrusted), false);
    await open("main.lux");
    assert.ok(!fs.existsSync(path.join(code.folder, "lux-lsp.ran")));
  });
});
