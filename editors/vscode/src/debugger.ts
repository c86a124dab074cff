// Starts lux-dap, with or without a launch.json, and shows the stack beside the paused line.

import * as path from "node:path";
import * as vscode from "vscode";
import { LANGUAGES, machineOf, savedDocument } from "./languages";
import { languageSettings, startFolder, type Tools } from "./tools";

/** More values than this would push the top of the stack off the screen. */
const INLINE_VALUES = 8;

function launchOf(document: vscode.TextDocument): vscode.DebugConfiguration {
  return {
    type: "lux",
    request: "launch",
    name: path.basename(document.uri.fsPath),
    program: document.uri.fsPath,
    cwd: startFolder(document),
  };
}

const configurations: vscode.DebugConfigurationProvider = {
  async resolveDebugConfiguration(_folder, configuration) {
    if (configuration.request) {
      return configuration;
    }
    // F5 without a launch.json.
    const document = await savedDocument();
    return document && { ...configuration, ...launchOf(document) };
  },

  resolveDebugConfigurationWithSubstitutedVariables(folder, configuration) {
    const document = vscode.workspace.textDocuments.find((open) => open.uri.fsPath === configuration.program);
    return {
      cwd: folder?.uri.fsPath,
      machine: document && machineOf(document),
      ...languageSettings(document?.uri ?? folder?.uri),
      ...configuration,
    };
  },
};

/**
 * The shortest telling part of a value: a quotation's or a string's text, the name of the word or block that it points
 * at, else the number. The adapter writes `4120 [ dup * ]`, `65 (0x41, 'A')` and `10485760 (0xA00000, score holds 7)`.
 */
function briefly(value: string): string {
  const meaning = /^\S+ (\[.*)/.exec(value) ?? /^\S+ \(0x\w+, (".*|(?!'|in )\S+?)(?: holds .*)?\)$/.exec(value);
  return meaning?.[1] ?? value.split(" ")[0] ?? value;
}

const stackBesideTheLine: vscode.InlineValuesProvider = {
  async provideInlineValues(_document, _viewport, { frameId, stoppedLocation }) {
    const session = vscode.debug.activeDebugSession;
    if (session?.type !== "lux") {
      return [];
    }
    const { scopes } = (await session.customRequest("scopes", { frameId })) as {
      scopes: { name: string; variablesReference: number }[];
    };
    const stack = scopes.find((scope) => scope.name === "Data stack");
    if (!stack) {
      return [];
    }
    const { variables } = (await session.customRequest("variables", {
      variablesReference: stack.variablesReference,
      count: INLINE_VALUES + 1,
    })) as { variables: { value: string }[] };

    // The adapter lists the top first.
    const values = variables.slice(0, INLINE_VALUES).map(({ value }) => briefly(value));
    const shown = [...values, ...(variables.length > INLINE_VALUES ? ["…"] : [])].reverse();
    return [new vscode.InlineValueText(stoppedLocation, `stack: ${shown.join(" ") || "empty"}`)];
  },
};

/** Left to itself, VS Code would evaluate only a piece of `MATH::square` or `even?` for a hover. */
const wholeWords: vscode.EvaluatableExpressionProvider = {
  provideEvaluatableExpression(document, position) {
    const range = document.getWordRangeAtPosition(position);
    return range && new vscode.EvaluatableExpression(range);
  },
};

/** Runs to the first breakpoint; with none set, stops at the first word. */
export async function debugDocument(document: vscode.TextDocument): Promise<void> {
  const stopOnEntry = !vscode.debug.breakpoints.some((breakpoint) => breakpoint.enabled);
  const folder = vscode.workspace.getWorkspaceFolder(document.uri);
  await vscode.debug.startDebugging(folder, { ...launchOf(document), stopOnEntry });
}

/** VS Code's own Step Over has no granularity, and so takes one word. */
export async function stepOverLine(): Promise<void> {
  const paused = vscode.debug.activeStackItem;
  await paused?.session.customRequest("next", { threadId: paused.threadId, granularity: "line" });
}

export function registerDebugger(tools: Tools): vscode.Disposable {
  return vscode.Disposable.from(
    vscode.debug.registerDebugConfigurationProvider("lux", configurations),
    vscode.debug.registerDebugAdapterDescriptorFactory("lux", {
      createDebugAdapterDescriptor: () => new vscode.DebugAdapterExecutable(tools.find("lux-dap")),
    }),
    vscode.languages.registerInlineValuesProvider(LANGUAGES, stackBesideTheLine),
    vscode.languages.registerEvaluatableExpressionProvider("lux", wholeWords),
  );
}
