// Finds the programs, and says how to call them on a file.
// Invariant: a workspace that is not trusted has no say in which program runs.

import { execFile } from "node:child_process";
import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import { promisify } from "node:util";
import * as vscode from "vscode";
import { isLuxSource, startFolder, type Program } from "./programs";
import type { Scratch } from "./scratch";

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

/** A library stands for the program that includes it, and a graphical program plays the events file beside it. */
const NEWER_OPTIONS = { run: ["--includer", "--own-events"], list: ["--includer"] };

type Action = keyof typeof NEWER_OPTIONS;

export class Tools {
  constructor(
    private readonly bundledFolder: string,
    readonly scratch: Scratch,
  ) {}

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

  /** `lux.server.path` may name an older luxc, which gets only the options that its help lists. */
  async luxcOptions(action: Action): Promise<string[]> {
    const help = chosenFolder() && (await promisify(execFile)(this.find("luxc"), ["--help"])).stdout;
    const known = NEWER_OPTIONS[action].filter((option) => !help || help.includes(option));
    return [action === "run" ? "--run" : "-S", ...known];
  }

  async invocation(action: Action, program: Program, extraOptions: string[] = []): Promise<Invocation> {
    const { uri, document, machine } = program;
    const file = document?.isUntitled ? this.scratch.copyOf(document) : uri.fsPath;
    const isLux = isLuxSource(program);
    const options = isLux
      ? [...(await this.luxcOptions(action)), ...compilerOptions(uri)]
      : [...(machine ? ["--machine", machine] : []), ...(action === "list" ? ["--disassemble"] : [])];
    const cwd = (isLux ? startFolder(uri) : undefined) ?? path.dirname(file);
    // Messages and listings repeat the name, so it is as short as it can be.
    const args = [...options, ...extraOptions, "--", document?.isUntitled ? file : path.relative(cwd, file)];
    return { command: this.find(isLux ? "luxc" : "nux"), args, cwd };
  }
}

/** A notification turns `[text](target)` into a link, and a message may quote a workspace's text. */
export function withoutLinks(message: string): string {
  return message.replaceAll("](", "] (");
}

/** Tells the user what went wrong and, for a missing program, offers the setting. */
export async function report(error: unknown): Promise<void> {
  const message = error instanceof Error ? error.message : String(error);
  const actions = error instanceof MissingTool ? ["Open Setting"] : [];
  if (await vscode.window.showErrorMessage(withoutLinks(message), ...actions)) {
    await vscode.commands.executeCommand("workbench.action.openSettings", "lux.server.path");
  }
}

/** Registers a command whose failure is reported in our words. */
export function registerCommand(name: string, action: (...args: never[]) => unknown): vscode.Disposable {
  return vscode.commands.registerCommand(name, async (...args: never[]) => {
    try {
      await action(...args);
    } catch (error) {
      void report(error);
    }
  });
}
