// Where the extension starts: it registers each part. All that it knows about LUX comes from the command-line tools.

import * as vscode from "vscode";
import { registerBytecode } from "./bytecode/commands";
import { registerAdapter } from "./debug/adapter";
import { registerHistory } from "./debug/history";
import { registerStartOnImage } from "./debug/images";
import { registerInput } from "./debug/input";
import { debugProgram, registerLaunching } from "./debug/launch";
import { Runs } from "./debug/runs";
import { registerSourceCopies } from "./debug/source-copies";
import { registerValues } from "./debug/values";
import { registerEventsFiles } from "./events-files";
import { registerGroupUnlocking } from "./locked-groups";
import { withProgram } from "./programs";
import { registerCommand } from "./report";
import { runProgram } from "./run";
import { Scratch } from "./scratch";
import { Screens } from "./screen/screens";
import { LanguageServer } from "./server";
import { registerStatus } from "./status";
import { registerTasks } from "./tasks";
import { Tools } from "./tools";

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
  const screens = new Screens(context.extensionUri);

  context.subscriptions.push(
    server,
    tools.scratch,
    runs,
    screens,
    registerGroupUnlocking(),
    registerStatus(server),
    registerAdapter(tools, screens),
    registerLaunching(),
    registerStartOnImage(tools),
    registerSourceCopies(),
    registerValues(),
    registerHistory(runs),
    registerInput(runs),
    registerTasks(tools),
    registerEventsFiles(),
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
