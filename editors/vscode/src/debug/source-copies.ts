// When a file changes during a run, the debugger shows a copy of it as it was launched. This closes the tabs of such
// copies when the run ends or restarts, so that nobody takes one for the file.

import * as vscode from "vscode";
import type { Message } from "./protocol";

function closeCopies(session: vscode.DebugSession): void {
  const tabs = vscode.window.tabGroups.all.flatMap((group) => group.tabs);
  const isCopy = ({ input }: vscode.Tab): boolean =>
    input instanceof vscode.TabInputText && input.uri.scheme === "debug" && input.uri.query.includes(session.id);
  void vscode.window.tabGroups.close(tabs.filter(isCopy), true);
}

export function registerSourceCopies(): vscode.Disposable {
  return vscode.Disposable.from(
    vscode.debug.onDidTerminateDebugSession((session) => {
      if (session.type === "lux") {
        closeCopies(session);
      }
    }),
    vscode.debug.registerDebugAdapterTrackerFactory("lux", {
      createDebugAdapterTracker: (session) => ({
        onDidSendMessage({ command, success }: Message) {
          if (command === "restart" && success) {
            closeCopies(session);
          }
        },
      }),
    }),
  );
}
