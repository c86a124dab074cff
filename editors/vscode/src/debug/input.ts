// Asks for a line when the program being debugged wants input.

import * as vscode from "vscode";
import { registerCommand, report } from "../report";
import type { Run, Runs } from "./runs";

const LINGER_MILLISECONDS = 500;

export function registerInput(runs: Runs): vscode.Disposable {
  const box = vscode.window.createInputBox();
  box.title = "The program is waiting for input";
  box.prompt = "Enter sends the line. Ctrl+D ends the input. Escape leaves the program waiting.";
  box.buttons = [{ iconPath: new vscode.ThemeIcon("debug-disconnect"), tooltip: "End the Input" }];
  box.ignoreFocusOut = true;

  // The way back to the box after Escape.
  const reminder = vscode.window.createStatusBarItem("input", vscode.StatusBarAlignment.Left);
  reminder.name = "LUX Program Input";
  reminder.text = "$(keyboard) Waiting for input";
  reminder.command = "lux.typeInput";

  let waiting: Run | undefined;
  const setContext = (isOpen: boolean): void => {
    void vscode.commands.executeCommand("setContext", "lux.asksForInput", isOpen);
  };
  const ask = (): void => {
    if (waiting) {
      setContext(true);
      box.show();
    }
  };
  const answer = async (isLast: boolean): Promise<void> => {
    const run = runs.active;
    const text = isLast ? box.value : `${box.value}\n`;
    box.value = "";
    if (run && text) {
      await runs.giveInput(run, text);
    }
    if (run && isLast) {
      await runs.giveInput(run);
    }
  };
  const closeIfUnwanted = (): void => {
    if (!waiting) {
      box.hide();
    }
  };
  const refresh = (): void => {
    const before = waiting;
    waiting = runs.active?.wantsInput ? runs.active : undefined;
    if (waiting && waiting !== before) {
      ask();
      reminder.show();
    } else if (!waiting) {
      reminder.hide();
      // A program that reads a line often wants the next at once, and keys typed in between would go into the source.
      setTimeout(closeIfUnwanted, runs.active?.isPaused === false ? LINGER_MILLISECONDS : 0);
    }
  };

  return vscode.Disposable.from(
    box,
    reminder,
    runs.onDidChange(refresh),
    box.onDidAccept(() => answer(false).catch(report)),
    box.onDidTriggerButton(() => answer(true).catch(report)),
    box.onDidHide(() => {
      setContext(false);
    }),
    registerCommand("lux.typeInput", ask),
    registerCommand("lux.endInput", () => answer(true)),
  );
}
