// Wires the programs into VS Code. What the editor shows about LUX comes from them, not from here.

import * as vscode from "vscode";
import { CompiledListings } from "./bytecode/compiled";
import { RunningListing } from "./bytecode/running";
import { registerAdapter } from "./debug/adapter";
import { registerHistory } from "./debug/history";
import { registerInput } from "./debug/input";
import { debugProgram, registerLaunching } from "./debug/launch";
import { Runs } from "./debug/runs";
import { registerSteps } from "./debug/steps";
import { registerValues } from "./debug/values";
import { savedProgram, targetUri, type Program } from "./programs";
import { Scratch } from "./scratch";
import { LanguageServer } from "./server";
import { registerStatus } from "./status";
import { registerTasks, runProgram } from "./tasks";
import { registerCommand, Tools } from "./tools";

async function withProgram(target: unknown, action: (program: Program) => Promise<unknown>): Promise<void> {
  const program = await savedProgram(target);
  if (program) {
    await action(program);
  }
}

function registerBytecode(tools: Tools, runs: Runs): vscode.Disposable {
  const compiled = new CompiledListings(tools);
  const running = new RunningListing(runs);
  const show = async (target?: unknown): Promise<void> => {
    const isRunning = await running.covers(targetUri(target));
    await (isRunning ? running.show() : withProgram(target, (program) => compiled.show(program)));
  };
  const startStepping = async (program: Program): Promise<void> => {
    if (await debugProgram(program, true)) {
      await running.showWhenPaused();
    }
  };
  return vscode.Disposable.from(
    compiled,
    running,
    registerSteps(() => running.show()),
    registerCommand("lux.showBytecode", show),
    registerCommand("lux.stepBytecode", (target?: unknown) =>
      runs.active ? running.show() : withProgram(target, startStepping),
    ),
  );
}

async function openSample(context: vscode.ExtensionContext): Promise<void> {
  const sample = await vscode.workspace.fs.readFile(
    vscode.Uri.joinPath(context.extensionUri, "walkthrough/sample.lux"),
  );
  const document = await vscode.workspace.openTextDocument({
    language: "lux",
    content: Buffer.from(sample).toString(),
  });
  await vscode.window.showTextDocument(document, vscode.ViewColumn.Beside);
}

/** Opens the rename box on a word that a refactoring has just defined. */
async function renameNewWord(uri: string, name: string): Promise<void> {
  const document = await vscode.workspace.openTextDocument(vscode.Uri.parse(uri));
  const definition = document.getText().indexOf(`@${name} `);
  if (definition >= 0) {
    const position = document.positionAt(definition + 1);
    await vscode.window.showTextDocument(document, { selection: new vscode.Range(position, position) });
    await vscode.commands.executeCommand("editor.action.rename");
  }
}

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const tools = new Tools(context.asAbsolutePath("bin"), new Scratch());
  const server = new LanguageServer(tools);
  const runs = new Runs();

  context.subscriptions.push(
    server,
    tools.scratch,
    runs,
    registerStatus(server),
    registerAdapter(tools),
    registerLaunching(),
    registerValues(),
    registerHistory(runs),
    registerInput(runs),
    registerTasks(tools),
    registerBytecode(tools, runs),
    registerCommand("lux.run", (target?: unknown) => withProgram(target, (program) => runProgram(tools, program))),
    registerCommand("lux.debug", (target?: unknown) => withProgram(target, debugProgram)),
    registerCommand("lux.openSample", () => openSample(context)),
    registerCommand("lux.renameNewWord", renameNewWord),
    registerCommand("lux.restartServer", () => server.restart()),
    registerCommand("lux.showReferences", server.showReferences.bind(server)),
    vscode.workspace.onDidGrantWorkspaceTrust(() => server.restart()),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("lux.server.path")) {
        await server.restart();
      } else if (change.affectsConfiguration("lux")) {
        await server.sendSettings();
      }
    }),
  );
  await server.restart();
}
