// F5 on a `.bin` file. VS Code picks a debugger by a file's language, and a binary file has none, so the extension
// binds the key itself. Many other tools write `.bin` files too, and for those F5 must do what it did before.

import { execFile } from "node:child_process";
import * as vscode from "vscode";
import { targetUri } from "../programs";
import { registerCommand } from "../report";
import type { Tools } from "../tools";

/** Most byte values are no instruction, so foreign data gives itself away within this many. */
const INSTRUCTIONS_TO_CHECK = 32;
const MAX_LISTING_BYTES = 64 * 1024;

/** An image need not have a header, so this asks whether nux can read the file's start as instructions. */
async function looksLikeImage(tools: Tools, uri: vscode.Uri): Promise<boolean> {
  const { command, args, cwd } = await tools.invocation("list", { uri });
  // A file that nux refuses has no listing. A long listing is cut short, which is an error that does not matter here.
  const listing = await new Promise<string>((resolve) => {
    execFile(command, args, { cwd, maxBuffer: MAX_LISTING_BYTES }, (_error, stdout) => {
      resolve(stdout);
    });
  });
  const names = [...listing.matchAll(/^ *\d+ +(\S+)/gm)].slice(0, INSTRUCTIONS_TO_CHECK).map(([, name]) => name);
  // Data may follow the code.
  const code = names.includes("HALT") ? names.slice(0, names.indexOf("HALT") + 1) : names;
  return code.length > 0 && !code.includes(".byte");
}

function hasLaunchConfigurations(): boolean {
  return [undefined, ...(vscode.workspace.workspaceFolders ?? [])].some(
    (scope) => vscode.workspace.getConfiguration("launch", scope).get<unknown[]>("configurations")?.length,
  );
}

export function registerStartOnImage(tools: Tools): vscode.Disposable {
  return registerCommand("lux.startOnImage", async () => {
    const uri = targetUri(undefined);
    if (uri && !hasLaunchConfigurations() && (await looksLikeImage(tools, uri))) {
      await vscode.commands.executeCommand("lux.debug", uri);
    } else {
      await vscode.commands.executeCommand("workbench.action.debug.start");
    }
  });
}
