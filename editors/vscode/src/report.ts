// Tells the user what went wrong.

import * as vscode from "vscode";

/** One of the programs was not found. Its report offers the setting that says where they are. */
export class MissingTool extends Error {}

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
