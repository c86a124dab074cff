// `NAME.events` belongs to `NAME.lux`, so a program that is renamed or moved takes that file with it.

import * as fs from "node:fs";
import * as vscode from "vscode";

function eventsFileOf(program: vscode.Uri): vscode.Uri | undefined {
  const isProgram = program.scheme === "file" && program.path.endsWith(".lux");
  return isProgram ? program.with({ path: program.path.replace(/lux$/, "events") }) : undefined;
}

function moveEventsFiles({ files }: vscode.FileWillRenameEvent): vscode.WorkspaceEdit {
  const edit = new vscode.WorkspaceEdit();
  const movedByUser = new Set(files.map(({ oldUri }) => oldUri.fsPath));
  for (const { oldUri, newUri } of files) {
    const [from, to] = [oldUri, newUri].map(eventsFileOf);
    if (from && to && !movedByUser.has(from.fsPath) && fs.existsSync(from.fsPath) && !fs.existsSync(to.fsPath)) {
      edit.renameFile(from, to);
    }
  }
  return edit;
}

export function registerEventsFiles(): vscode.Disposable {
  return vscode.workspace.onWillRenameFiles((event) => {
    event.waitUntil(Promise.resolve(moveEventsFiles(event)));
  });
}
