// Finds the command-line tools (lux-lsp, lux-dap, luxc and nux), and says how to call them on a file.

import { execFile } from "node:child_process";
import * as fs from "node:fs";
import * as path from "node:path";
import { promisify } from "node:util";
import { isLuxSource, startFolder, type Program } from "./programs";
import { MissingTool } from "./report";
import type { Scratch } from "./scratch";
import { compilerOptions, configuredToolFolder } from "./settings";

export type Tool = "lux-lsp" | "lux-dap" | "luxc" | "nux";

export interface Invocation {
  command: string;
  args: string[];
  cwd: string;
}

function isProgram(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.X_OK);
    return fs.statSync(file).isFile();
  } catch {
    return false;
  }
}

/**
 * Options that the first release of luxc lacks. With them, a library stands for the program that includes it, and a
 * graphical program plays the events file beside it.
 */
const NEWER_OPTIONS = { run: ["--includer", "--own-events"], list: ["--includer"] };

type Action = keyof typeof NEWER_OPTIONS;

export class Tools {
  constructor(
    private readonly bundledFolder: string,
    readonly scratch: Scratch,
  ) {}

  /** Looks in `lux.server.path` alone if that is set; else inside the extension, then on PATH. */
  find(tool: Tool): string {
    const chosen = configuredToolFolder();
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
    const help = configuredToolFolder() && (await promisify(execFile)(this.find("luxc"), ["--help"])).stdout;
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
