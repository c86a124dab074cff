// The commands that show bytecode: the running code if the file is being debugged, else what it compiles to.

import * as vscode from "vscode";
import { debugProgram } from "../debug/launch";
import type { Runs } from "../debug/runs";
import { registerSteps } from "../debug/steps";
import { targetUri, withProgram, type Program } from "../programs";
import { registerCommand } from "../report";
import type { Tools } from "../tools";
import { registerListingBreakpoints } from "./breakpoints";
import { CompiledListings } from "./compiled";
import { registerRunToCursor } from "./run-to-cursor";
import { RunningListing } from "./running";

export function registerBytecode(tools: Tools, runs: Runs): vscode.Disposable {
  const compiled = new CompiledListings(tools);
  const running = new RunningListing(runs);
  const show = async (target?: unknown): Promise<void> => {
    const isRunning = await running.covers(targetUri(target));
    await (isRunning ? running.show() : withProgram(target, (program) => compiled.show(program)));
  };
  const startStepping = async (program: Program): Promise<void> => {
    if (await debugProgram(program, true)) {
      await running.showWhenPaused();
    }
  };
  return vscode.Disposable.from(
    compiled,
    running,
    registerListingBreakpoints(running),
    registerRunToCursor(running, runs),
    registerSteps(() => running.show()),
    registerCommand("lux.showBytecode", show),
    registerCommand("lux.stepBytecode", (target?: unknown) =>
      runs.active ? running.show() : withProgram(target, startStepping),
    ),
  );
}
