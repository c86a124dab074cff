// A status bar item that says where in the run's history the program is paused.

import * as vscode from "vscode";
import type { Runs } from "./runs";

export function registerHistory(runs: Runs): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("history", vscode.StatusBarAlignment.Left);
  item.name = "LUX Run History";
  const refresh = (): void => {
    const position = runs.active?.isPaused ? runs.active.position : undefined;
    if (!position) {
      item.hide();
      return;
    }
    const step = position.step.toLocaleString();
    const furthest = position.furthest.toLocaleString();
    const isPast = position.step < position.furthest;
    item.text = isPast ? `$(history) Step ${step} of ${furthest}` : `$(debug-stackframe) Step ${step}`;
    item.tooltip = isPast
      ? `You are in the past: ${step} of the ${furthest} instructions so far have run. Going forwards replays the rest.`
      : `${step} instructions have run. This is the furthest that the program has got.`;
    item.show();
  };
  return vscode.Disposable.from(item, runs.onDidChange(refresh));
}
