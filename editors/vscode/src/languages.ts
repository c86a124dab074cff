// The languages that the tools serve, and the files that commands act on.

import * as vscode from "vscode";

/** For each language id, the name that `nux --machine` and the debugger know. LUX itself needs none. */
const MACHINES = new Map<string, string | undefined>([
  ["lux", undefined],
  ["muxleq", "muxleq"],
  ["neu", "neu"],
  ["vml", "vml"],
  ["vml-asm", "vml"],
  ["chaneque", "chaneque"],
]);

export const LANGUAGES = [...MACHINES.keys()];

export function machineOf(document: vscode.TextDocument): string | undefined {
  return MACHINES.get(document.languageId);
}

/**
 * The document that a command is about, written to disk with every module that it might import.
 * A button passes a URI, a code lens passes one as text, and the command palette passes nothing.
 * Undefined if the user declines to save.
 */
export async function savedDocument(target?: vscode.Uri | string): Promise<vscode.TextDocument | undefined> {
  const uri = typeof target === "string" ? vscode.Uri.parse(target) : target;
  const document = uri ? await vscode.workspace.openTextDocument(uri) : vscode.window.activeTextEditor?.document;
  if (!document || !MACHINES.has(document.languageId)) {
    throw new Error("Open a LUX file first.");
  }

  const edited = vscode.workspace.textDocuments.filter(
    (other) => other.languageId === document.languageId && other.isDirty && !other.isUntitled,
  );
  const saved = await Promise.all(edited.map((other) => other.save()));
  if (saved.includes(false)) {
    return undefined;
  }
  if (!document.isUntitled) {
    return document;
  }
  const named = await vscode.workspace.save(document.uri);
  return named && vscode.workspace.openTextDocument(named);
}
