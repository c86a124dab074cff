// Wires the programs into VS Code. What the editor shows about LUX comes from them, not from here.

import * as vscode from "vscode";
import { registerBytecode, showBytecode } from "./bytecode";
import { debugDocument, registerDebugger, stepOverLine } from "./debugger";
import { savedDocument } from "./languages";
import { LanguageServer } from "./server";
import { registerTasks, runDocument } from "./tasks";
import { report, Tools } from "./tools";

function fileCommand(name: string, action: (document: vscode.TextDocument) => Promise<void>): vscode.Disposable {
  return vscode.commands.registerCommand(name, async (target?: unknown) => {
    try {
      const named = target instanceof vscode.Uri || typeof target === "string";
      const document = await savedDocument(named ? target : undefined);
      if (document) {
        await action(document);
      }
    } catch (error) {
      void report(error);
    }
  });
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
  const tools = new Tools(context.asAbsolutePath("bin"));
  const server = new LanguageServer(tools);
  const { registerCommand, executeCommand } = vscode.commands;

  context.subscriptions.push(
    server,
    registerDebugger(tools),
    registerTasks(tools),
    registerBytecode(tools),
    fileCommand("lux.run", (document) => runDocument(tools, document)),
    fileCommand("lux.debug", debugDocument),
    fileCommand("lux.showBytecode", showBytecode),
    registerCommand("lux.stepOverLine", stepOverLine),
    registerCommand("lux.openDisassembly", () => executeCommand("debug.action.openDisassemblyView")),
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
