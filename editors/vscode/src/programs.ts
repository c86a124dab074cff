// Finds what a command is to run, debug or list: a source file, an untitled buffer or an image.

import * as fs from "node:fs";
import * as path from "node:path";
import * as vscode from "vscode";
import { LANGUAGES } from "./languages";

/** The schemes of the listings that we show. The query of such a URI is the URI of the program. */
export const COMPILED_SCHEME = "lux-bytecode";
export const RUNNING_SCHEME = "lux-running";

export function isListing({ scheme }: vscode.Uri): boolean {
  return scheme === COMPILED_SCHEME || scheme === RUNNING_SCHEME;
}

export interface Program {
  uri: vscode.Uri;
  /** An image has none. */
  document?: vscode.TextDocument;
  machine?: string;
  /** The events file to play, if the command was given for that. */
  events?: vscode.Uri;
}

export function isLuxSource({ document }: Program): boolean {
  return document?.languageId === "lux";
}

/** The file that a command is about. A button passes a URI, a code lens passes one as text, and the palette nothing. */
export function targetUri(target: unknown): vscode.Uri | undefined {
  const named = typeof target === "string" ? vscode.Uri.parse(target) : target;
  if (named instanceof vscode.Uri) {
    return named;
  }
  // An image opens as a binary file, which has a tab but no text editor.
  const input = vscode.window.tabGroups.activeTabGroup.activeTab?.input as { uri?: unknown } | undefined;
  return input?.uri instanceof vscode.Uri ? input.uri : vscode.window.activeTextEditor?.document.uri;
}

/** An events file stands for the program of the same name beside it, as played by that file. */
export async function programPlayedBy(events: vscode.Uri): Promise<Program> {
  const candidates = [".lux", ".bin"].map((ending) => events.with({ path: events.path.replace(/\.events$/, ending) }));
  const uri = candidates.find(({ fsPath }) => fs.existsSync(fsPath));
  if (!uri) {
    const name = path.basename(events.path, ".events");
    throw new Error(
      `${name}.events holds the input of a program, but there is no ${name}.lux beside it. ` +
        `To play it in another program, name it as "events" in launch.json.`,
    );
  }
  return { ...(await programAt(uri)), events };
}

export function isEventsFile({ scheme, path }: vscode.Uri): boolean {
  return scheme === "file" && path.endsWith(".events");
}

export async function programAt(uri: vscode.Uri | undefined): Promise<Program> {
  if (uri && isListing(uri)) {
    return programAt(vscode.Uri.parse(uri.query));
  }
  if (uri && isEventsFile(uri)) {
    return programPlayedBy(uri);
  }
  if (uri?.scheme === "file" && path.extname(uri.path) === ".bin") {
    return { uri };
  }
  const document = uri && (await vscode.workspace.openTextDocument(uri));
  const language = document && LANGUAGES.get(document.languageId);
  if (!language) {
    throw new Error("Open a LUX file or a .bin image first.");
  }
  if (uri.scheme === "debug") {
    throw new Error("This is the debugger's copy of the file. Open the file itself first.");
  }
  return { uri, document, machine: language.machine };
}

/** The program that a command is about, once every file that it might import is saved. Undefined if one cannot be. */
export async function savedProgram(target?: unknown): Promise<Program | undefined> {
  const program = await programAt(targetUri(target));
  const mayBeRead = ({ languageId, uri }: vscode.TextDocument): boolean =>
    languageId === program.document?.languageId || isEventsFile(uri);
  const edited = vscode.workspace.textDocuments.filter(
    (other) => mayBeRead(other) && other.isDirty && !other.isUntitled,
  );
  const saved = await Promise.all(edited.map((other) => other.save()));
  return saved.includes(false) ? undefined : program;
}

/** Does `action` with the program that a command is about, unless a file could not be saved. */
export async function withProgram(target: unknown, action: (program: Program) => Promise<unknown>): Promise<void> {
  const program = await savedProgram(target);
  if (program) {
    await action(program);
  }
}

/** An untitled buffer counts as lying in the first folder. */
export function workspaceFolderOf(uri: vscode.Uri): vscode.WorkspaceFolder | undefined {
  return uri.scheme === "untitled" ? vscode.workspace.workspaceFolders?.[0] : vscode.workspace.getWorkspaceFolder(uri);
}

/** Where the tools start for a file. They try an INCLUDE path from there first, as the language server does. */
export function startFolder(uri: vscode.Uri): string | undefined {
  return workspaceFolderOf(uri)?.uri.fsPath ?? (uri.scheme === "untitled" ? undefined : path.dirname(uri.fsPath));
}

/** The program's name as a label, in which VS Code finds no `${variable}` to expand. */
export function labelOf({ uri }: Program): string {
  return path.basename(uri.path).replaceAll("${", "$ {");
}
