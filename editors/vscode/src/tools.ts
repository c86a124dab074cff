// Finds the programs, and says how to call them on a file.
// Invariant: a workspace that is not trusted has no say in which program runs.

import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";
import { machineOf } from "./languages";

export type Tool = "lux-lsp" | "lux-dap" | "luxc" | "nux";

export interface Invocation {
  command: string;
  args: string[];
  cwd: string;
}

export class MissingTool extends Error {}

function isProgram(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.X_OK);
    return fs.statSync(file).isFile();
  } catch {
    return false;
  }
}

/** The folder that `lux.server.path` names, if it is set. */
function chosenFolder(): string | undefined {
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
  const paths = settings.get<string[]>("paths", []);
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

/** Where the tools start for a file. They try an INCLUDE path from there first, as the language server does. */
export function startFolder(document: vscode.TextDocument): string {
  return vscode.workspace.getWorkspaceFolder(document.uri)?.uri.fsPath ?? path.dirname(document.uri.fsPath);
}

/** A library stands for the program that includes it, and a graphical program plays the events file beside it. */
export const LUXC_OPTIONS = { run: ["--run", "--includer", "--own-events"], list: ["-S", "--includer"] };

export class Tools {
  constructor(private readonly bundledFolder: string) {}

  /** Looks in `lux.server.path` alone if that is set; else inside the extension, then on PATH. */
  find(tool: Tool): string {
    const chosen = chosenFolder();
    // A relative entry of PATH would mean a folder of the workspace.
    const searchPath = (process.env.PATH ?? "").split(path.delimiter).filter((folder) => path.isAbsolute(folder));
    const folders = chosen ? [chosen] : [this.bundledFolder, ...searchPath];
    const found = folders.map((folder) => path.join(folder, tool)).find(isProgram);
    if (found) {
      return found;
    }
    throw new MissingTool(
      chosen
        ? `${tool} is not in ${chosen}. Set lux.server.path to the folder that holds it, or clear the setting to use the bundled one.`
        : `${tool} is neither in this extension nor on PATH. Reinstall the extension, or set lux.server.path to the folder that holds it.`,
    );
  }

  invocation(action: "run" | "list", document: vscode.TextDocument): Invocation {
    const file = document.uri.fsPath;
    const machine = machineOf(document);
    const options = machine
      ? ["--machine", machine, ...(action === "list" ? ["--disassemble"] : [])]
      : [...LUXC_OPTIONS[action], ...compilerOptions(document.uri)];
    const cwd = machine ? path.dirname(file) : startFolder(document);
    // Messages and listings repeat the name, so it is as short as it can be.
    const args = [...options, "--", path.relative(cwd, file)];
    return { command: this.find(machine ? "nux" : "luxc"), args, cwd };
  }
}

/** Tells the user what went wrong and, for a missing program, offers the setting. */
export async function report(error: unknown): Promise<void> {
  const message = error instanceof Error ? error.message : String(error);
  const actions = error instanceof MissingTool ? ["Open Setting"] : [];
  // A notification turns `[text](target)` into a link, and a message may quote a workspace's text.
  if (await vscode.window.showErrorMessage(message.replaceAll("](", "] ("), ...actions)) {
    await vscode.commands.executeCommand("workbench.action.openSettings", "lux.server.path");
  }
}
