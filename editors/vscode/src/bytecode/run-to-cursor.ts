// Run to Cursor in a listing. VS Code's own command sets a breakpoint on the line for one run, which breakpoints.ts
// could not tell from one that is to stay. So while a listing is the active editor, this takes the command's place.

import * as vscode from "vscode";
import type { Run, Runs } from "../debug/runs";
import { isListing } from "../programs";
import { registerCommand } from "../report";
import type { RunningListing } from "./running";

async function runToAddress(runs: Runs, run: Run, address: string): Promise<void> {
  const { session, instructionBreakpoints: usersOwn, stops } = run;
  // `runsToCursor` is for adapter.ts, and lux-dap ignores it.
  const setBreakpoints = (breakpoints: unknown[], runsToCursor = false): Thenable<unknown> =>
    session.customRequest("setInstructionBreakpoints", { breakpoints, runsToCursor });

  await setBreakpoints([...usersOwn, { instructionReference: address }], true);
  const withOurs = run.instructionBreakpoints;
  const listener = runs.onDidChange(() => {
    if (run.stops === stops && !run.hasEnded) {
      return;
    }
    listener.dispose();
    // If the user has changed the breakpoints meanwhile, ours is gone already.
    if (!run.hasEnded && run.instructionBreakpoints === withOurs) {
      void setBreakpoints(usersOwn);
    }
  });
  await vscode.commands.executeCommand("workbench.action.debug.continue");
}

export function registerRunToCursor(running: RunningListing, runs: Runs): vscode.Disposable {
  const runToCursor = async ({ document, selection }: vscode.TextEditor): Promise<void> => {
    const links = running.linksOf(document.uri);
    const run = runs.active;
    if (!links || !run?.isPaused) {
      throw new Error("Run to Cursor needs the listing of a paused program. LUX: Step Through Bytecode opens one.");
    }
    const address = links.addressFrom(selection.active.line);
    if (address === undefined) {
      throw new Error("There is no instruction on this line or below it.");
    }
    await runToAddress(runs, run, address);
  };

  let replacement: vscode.Disposable | undefined;
  const follow = (editor: vscode.TextEditor | undefined): void => {
    replacement?.dispose();
    replacement =
      editor && isListing(editor.document.uri)
        ? registerCommand("editor.debug.action.runToCursor", () => runToCursor(editor))
        : undefined;
  };
  follow(vscode.window.activeTextEditor);
  return vscode.Disposable.from(
    vscode.window.onDidChangeActiveTextEditor(follow),
    new vscode.Disposable(() => {
      follow(undefined);
    }),
  );
}
