// A status bar item with the language server's state and the open file's dialect. A click offers Restart.

import * as vscode from "vscode";
import { State } from "vscode-languageclient/node";
import { LANGUAGES } from "./languages";
import { registerCommand } from "./report";
import type { LanguageServer } from "./server";

const DIALECTS = { "300k": "LUX 300K", current: "LUX (current dialect)" };

/** Typing can change the dialect. The server is asked only once typing pauses, so that the question delays no key. */
const SETTLE_MILLISECONDS = 300;

async function offerActions(server: LanguageServer): Promise<void> {
  const { executeCommand } = vscode.commands;
  const chosen = await vscode.window.showQuickPick<vscode.QuickPickItem & { act: () => unknown }>([
    { label: "$(debug-restart) Restart Language Server", act: () => server.restart() },
    {
      label: "$(output) Show the Server's Output",
      act: () => {
        server.output.show();
      },
    },
    { label: "$(gear) Choose the Dialect", act: () => executeCommand("workbench.action.openSettings", "lux.dialect") },
  ]);
  await chosen?.act();
}

async function describe(
  server: LanguageServer,
  document: vscode.TextDocument,
): Promise<[text: string, tooltip: string]> {
  if (server.state === State.Stopped) {
    return ["$(error) LUX: server stopped", "The language server is not running. Click to restart it."];
  }
  if (server.state === State.Starting) {
    return ["$(loading~spin) LUX: starting", "The language server is starting."];
  }
  const info = document.languageId === "lux" ? await server.fileInfo(document) : undefined;
  const state = "The language server is running.";
  return info ? [`$(check) ${DIALECTS[info.dialect]}`, `${info.reason}\n${state}`] : ["$(check) LUX", state];
}

export function registerStatus(server: LanguageServer): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("server", vscode.StatusBarAlignment.Right);
  item.name = "LUX Language Server";
  item.command = "lux.showServerActions";

  let refreshes = 0;
  const refresh = async (): Promise<void> => {
    const turn = ++refreshes;
    const document = vscode.window.activeTextEditor?.document;
    if (!document || !LANGUAGES.has(document.languageId)) {
      item.hide();
      return;
    }
    const description = await describe(server, document);
    if (turn === refreshes) {
      [item.text, item.tooltip] = description;
      const isStopped = server.state === State.Stopped;
      item.backgroundColor = isStopped ? new vscode.ThemeColor("statusBarItem.errorBackground") : undefined;
      item.show();
    }
  };
  let timer: NodeJS.Timeout | undefined;
  const refreshSoon = (): void => {
    clearTimeout(timer);
    timer = setTimeout(() => void refresh(), SETTLE_MILLISECONDS);
  };
  refreshSoon();

  return vscode.Disposable.from(
    item,
    new vscode.Disposable(() => {
      clearTimeout(timer);
    }),
    server.onDidChangeState(refreshSoon),
    vscode.window.onDidChangeActiveTextEditor(refresh),
    vscode.workspace.onDidOpenTextDocument(refreshSoon),
    vscode.workspace.onDidChangeTextDocument(refreshSoon),
    vscode.workspace.onDidSaveTextDocument(refreshSoon),
    vscode.workspace.onDidChangeConfiguration(refreshSoon),
    registerCommand("lux.showServerActions", () => offerActions(server)),
  );
}
