// Starts the debugger, with or without a launch.json.

import * as vscode from "vscode";
import { LANGUAGES } from "../languages";
import {
  isEventsFile,
  labelOf,
  programPlayedBy,
  savedProgram,
  startFolder,
  workspaceFolderOf,
  type Program,
} from "../programs";
import { report } from "../report";
import { languageSettings } from "../settings";
import { uriOfPath } from "./protocol";

/** The paths are URIs until VS Code has substituted variables, since it would expand a `${…}` in a file's name. */
function launchOf(program: Program): vscode.DebugConfiguration {
  const folder = startFolder(program.uri);
  return {
    type: "lux",
    request: "launch",
    name: labelOf(program),
    program: program.uri.toString(),
    cwd: folder && vscode.Uri.file(folder).toString(),
    ...(program.events ? { events: program.events.toString() } : {}),
    // An image has no lines on which a breakpoint could have been set.
    ...(program.document ? {} : { stopOnEntry: true }),
  };
}

function plainPath(path: unknown): unknown {
  return typeof path === "string" && path.startsWith("file:") ? vscode.Uri.parse(path).fsPath : path;
}

/** The program prints to the Debug Console, which by default opens only for a window's first session. */
function consoleOption(): string {
  const setting = vscode.workspace.getConfiguration("debug").inspect<string>("internalConsoleOptions");
  return setting?.workspaceValue ?? setting?.globalValue ?? "openOnSessionStart";
}

/** With `"program": "${file}"` in launch.json, the program may turn out to be an events file. */
async function withPlayedProgram(configuration: vscode.DebugConfiguration): Promise<vscode.DebugConfiguration> {
  const events = uriOfPath(String(configuration.program));
  return isEventsFile(events)
    ? { ...configuration, program: (await programPlayedBy(events)).uri.toString(), events: events.toString() }
    : configuration;
}

const configurations: vscode.DebugConfigurationProvider = {
  async resolveDebugConfiguration(_folder, configuration) {
    if (configuration.request) {
      return configuration;
    }
    // F5 without a launch.json.
    const program = await savedProgram().catch((error: unknown) => void report(error));
    return program && { ...configuration, ...launchOf(program) };
  },

  async resolveDebugConfigurationWithSubstitutedVariables(folder, written) {
    const configuration = await withPlayedProgram(written).catch((error: unknown) => void report(error));
    if (!configuration) {
      return undefined;
    }
    const uri = uriOfPath(String(configuration.program)).toString();
    const document = vscode.workspace.textDocuments.find((open) => open.uri.toString() === uri);
    return {
      machine: document && LANGUAGES.get(document.languageId)?.machine,
      askForInput: configuration.input === undefined && configuration.inputFile === undefined,
      screen: "client",
      internalConsoleOptions: consoleOption(),
      ...languageSettings(document?.uri ?? folder?.uri),
      ...configuration,
      program: plainPath(configuration.program),
      events: plainPath(configuration.events),
      cwd: plainPath(configuration.cwd) ?? folder?.uri.fsPath,
    };
  },
};

/** By default it runs to the first breakpoint, or with none set, stops at the first word. False if it did not start. */
export async function debugProgram(
  program: Program,
  stopOnEntry = !vscode.debug.breakpoints.some(({ enabled }) => enabled),
): Promise<boolean> {
  const configuration = { stopOnEntry, ...launchOf(program) };
  return vscode.debug.startDebugging(workspaceFolderOf(program.uri), configuration);
}

/** Runs the program as Ctrl+F5 does, which gives it a Screen panel. */
export async function runInDebugger(program: Program): Promise<void> {
  const configuration = { ...launchOf(program), stopOnEntry: false };
  await vscode.debug.startDebugging(workspaceFolderOf(program.uri), configuration, { noDebug: true });
}

/** Starts a session that has ended once more. Its variables were substituted then, and must not be again. */
export async function launchAgain({ workspaceFolder, configuration }: vscode.DebugSession): Promise<void> {
  const paths = ["program", "cwd", "events"].flatMap((key): [string, string][] => {
    const value: unknown = configuration[key];
    return typeof value === "string" && value.startsWith("/") ? [[key, vscode.Uri.file(value).toString()]] : [];
  });
  const again = { ...configuration, ...Object.fromEntries(paths), stopOnEntry: false };
  const noDebug = configuration.noDebug === true;
  await vscode.debug.startDebugging(workspaceFolder, again, { noDebug });
}

export function registerLaunching(): vscode.Disposable {
  return vscode.debug.registerDebugConfigurationProvider("lux", configurations);
}
