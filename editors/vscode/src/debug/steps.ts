// The steps that VS Code has no command or no key for: by line, by instruction, and backwards.

import * as vscode from "vscode";
import { registerCommand } from "../report";

/** VS Code's own steps have no granularity, and so take one word. */
async function step(request: string, granularity: "line" | "instruction"): Promise<void> {
  const paused = vscode.debug.activeStackItem;
  await paused?.session.customRequest(request, { threadId: paused.threadId, granularity });
}

/** A step by instruction would be blind without the bytecode, so it calls `showBytecode` first. */
export function registerSteps(showBytecode: () => Promise<void>): vscode.Disposable {
  const { executeCommand } = vscode.commands;
  const byInstruction = (request: string) => async () => {
    await showBytecode();
    await step(request, "instruction");
  };
  return vscode.Disposable.from(
    registerCommand("lux.stepOverLine", () => step("next", "line")),
    registerCommand("lux.stepOverInstruction", byInstruction("next")),
    registerCommand("lux.stepIntoInstruction", byInstruction("stepIn")),
    registerCommand("lux.stepBackInstruction", byInstruction("stepBack")),
    registerCommand("lux.stepBack", () => executeCommand("workbench.action.debug.stepBack")),
    registerCommand("lux.reverseContinue", () => executeCommand("workbench.action.debug.reverseContinue")),
    registerCommand("lux.openDisassembly", () => executeCommand("debug.action.openDisassemblyView")),
  );
}
