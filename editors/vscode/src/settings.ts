// Reads the `lux.*` settings that the extension passes on to the programs, or finds them by.
// Invariant: a workspace that is not trusted has no say in which program runs.

import * as os from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";

/** The folder that `lux.server.path` names, if it is set. */
export function configuredToolFolder(): string | undefined {
  const settings = vscode.workspace.getConfiguration("lux");
  const { isTrusted, workspaceFolders } = vscode.workspace;
  const setting = isTrusted
    ? settings.get<string>("server.path")
    : settings.inspect<string>("server.path")?.globalValue;
  if (!setting) {
    return undefined;
  }
  const folder = setting.replace(/^~(?=$|\/)/, () => os.homedir());
  if (path.isAbsolute(folder)) {
    return folder;
  }
  const workspace = isTrusted ? workspaceFolders?.[0] : undefined;
  return workspace && path.join(workspace.uri.fsPath, folder);
}

/** The settings that say how a file is read, with each of the paths made absolute. */
export function languageSettings(file?: vscode.Uri): { dialect: string; paths: string[] } {
  const settings = vscode.workspace.getConfiguration("lux");
  const folder = (file && vscode.workspace.getWorkspaceFolder(file)) ?? vscode.workspace.workspaceFolders?.[0];
  // An untitled buffer has no folder of its own to import from.
  const paths = [...(file?.scheme === "untitled" ? ["."] : []), ...settings.get<string[]>("paths", [])];
  return {
    dialect: settings.get("dialect", "auto"),
    paths: folder
      ? paths.map((entry) => path.resolve(folder.uri.fsPath, entry))
      : paths.filter((entry) => path.isAbsolute(entry)),
  };
}

/** The options that make luxc read a file as the language server does. */
export function compilerOptions(file?: vscode.Uri): string[] {
  const { dialect, paths } = languageSettings(file);
  return [...(dialect === "auto" ? [] : ["--dialect", dialect]), ...paths.flatMap((folder) => ["-I", folder])];
}
