// A read-only view of a file's bytecode, which follows the file as it is saved.

import { execFile } from "node:child_process";
import * as vscode from "vscode";
import type { Tools } from "./tools";

const SCHEME = "lux-bytecode";

/** VS Code does not hand extensions a larger document than this. */
const MAX_LISTING_BYTES = 50 * 1024 * 1024;

function listingOf(source: vscode.Uri): vscode.Uri {
  return vscode.Uri.from({ scheme: SCHEME, path: `${source.path}.nux-listing`, query: source.toString() });
}

async function list(tools: Tools, listing: vscode.Uri): Promise<string> {
  const source = await vscode.workspace.openTextDocument(vscode.Uri.parse(listing.query));
  const { command, args, cwd } = tools.invocation("list", source);
  return new Promise((resolve) => {
    execFile(command, args, { cwd, maxBuffer: MAX_LISTING_BYTES }, (error, stdout, stderr) => {
      resolve(error ? (stderr || error.message).trimEnd().replace(/^/gm, "; ") : stdout);
    });
  });
}

export async function showBytecode(document: vscode.TextDocument): Promise<void> {
  await vscode.window.showTextDocument(listingOf(document.uri), {
    viewColumn: vscode.ViewColumn.Beside,
    preserveFocus: true,
  });
}

export function registerBytecode(tools: Tools): vscode.Disposable {
  const stale = new vscode.EventEmitter<vscode.Uri>();
  return vscode.Disposable.from(
    stale,
    vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
      onDidChange: stale.event,
      provideTextDocumentContent: (listing) => list(tools, listing),
    }),
    // The saved file may be a module of any listing.
    vscode.workspace.onDidSaveTextDocument(() => {
      for (const { uri } of vscode.workspace.textDocuments.filter((open) => open.uri.scheme === SCHEME)) {
        stale.fire(uri);
      }
    }),
  );
}
