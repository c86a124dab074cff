// The running code and the Screen panel each lock their group of tabs, so that a stop opens its source elsewhere.
// The last group outlives its tabs. If it kept the lock, every file would open beside an empty half.

import * as vscode from "vscode";
import { RUNNING_SCHEME } from "./programs";
import { PANEL_TYPE } from "./screen/panel";

function locksItsGroup({ input }: vscode.Tab): boolean {
  return input instanceof vscode.TabInputWebview
    ? input.viewType.endsWith(PANEL_TYPE)
    : input instanceof vscode.TabInputText && input.uri.scheme === RUNNING_SCHEME;
}

export function registerGroupUnlocking(): vscode.Disposable {
  return vscode.window.tabGroups.onDidChangeTabs(({ closed }) => {
    if (closed.some(locksItsGroup) && vscode.window.tabGroups.activeTabGroup.tabs.length === 0) {
      void vscode.commands.executeCommand("workbench.action.unlockEditorGroup");
    }
  });
}
