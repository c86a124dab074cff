// One run of the open program. Every run is debugged, so any run can be paused and taken back, also from its end.

import type { DebugProtocol } from "@vscode/debugprotocol";
import type { Runtime } from "../../shared/programs";
import { ScreenModel } from "../../vscode/screen/model";
import { DebugClient } from "./debug-client";
import { hideInspector, readPausedState, showEnd, showPause, type ListingLine } from "./inspector";
import type { Output } from "./output";
import { messageOf } from "./page";
import { FOLDER, uriOf } from "./programs";
import type { Sources } from "./sources";

export type Move = "continue" | "next" | "stepIn" | "stepOut" | "stepBack";

/** A run is "finished" when the program has halted and can still be taken back, and "over" when it cannot. */
export type RunPhase = "running" | "paused" | "faulted" | "finished" | "over";

export interface RunHost {
  sources: Sources;
  output: Output;
  /** Called after each change of `phase`, `status` or the screen's `hasOpened`. */
  onChange: () => void;
}

export class Run {
  phase: RunPhase = "running";
  status = "Running…";
  readonly screen: ScreenModel;
  private readonly client: DebugClient;
  private listing: Promise<{ lines: ListingLine[] }> | undefined;
  private position = { step: 0, furthest: 0 };
  /** This grows whenever the program sets off, and so tells that what was asked at an earlier stop is stale. */
  private moves = 0;

  constructor(
    runtime: Runtime,
    private readonly host: RunHost,
    stopOnEntry: boolean,
  ) {
    this.client = new DebugClient(runtime, {
      onEvent: (event, body) => {
        this.screen.handleEvent(event, body);
        this.handleEvent(event, body);
      },
      onCrash: (reason) => {
        host.output.add("stderr", `The debugger has failed: ${reason}\n`);
        this.end("Failed");
      },
    });
    this.screen = new ScreenModel((command, args) => this.client.request(command, args), true);
    this.launch(stopOnEntry).catch((error: unknown) => {
      // A mistake in the program has been printed in full already.
      if (!host.output.hasErrors) {
        host.output.add("stderr", `${messageOf(error)}\n`);
      }
      this.end("Could not start");
    });
  }

  move(move: Move, granularity: "statement" | "instruction"): void {
    this.screen.abandonMove();
    this.client.request(move, { threadId: 1, granularity }).catch((error: unknown) => {
      this.change(this.phase, messageOf(error));
    });
    // A long step only dims the inspector, so that the panes do not jump.
    if (move === "continue") {
      hideInspector();
      this.screen.handleEvent("continued", undefined);
      this.handleEvent("continued", undefined);
    }
  }

  pause(): void {
    this.screen.handleViewMessage({ kind: "pause" });
  }

  end(status: string): void {
    if (this.phase !== "over") {
      this.moves++;
      this.client.stop();
      this.screen.handleEvent("terminated", undefined);
      this.host.sources.clearMark();
      hideInspector();
      this.change("over", status);
    }
  }

  private async launch(stopOnEntry: boolean): Promise<void> {
    const program = uriOf(this.host.sources.files[0]);
    // These go out together, so that even the quickest press of Pause comes after them.
    await Promise.all([
      this.client.request("initialize", { adapterID: "lux", pathFormat: "uri", supportsVariablePaging: true }),
      this.client.request("launch", { program, stopOnEntry, stopAtEnd: true, screen: "client" }),
      this.client.request("configurationDone"),
    ]);
  }

  private change(phase: RunPhase, status: string): void {
    this.phase = phase;
    this.status = status;
    this.host.output.draw();
    this.host.onChange();
  }

  private handleEvent(event: string, body: unknown): void {
    switch (event) {
      case "output": {
        const { category = "console", output } = body as DebugProtocol.OutputEvent["body"];
        // Messages name a file as its tab does.
        this.host.output.add(category, category === "stdout" ? output : output.replaceAll(`${FOLDER}/`, ""));
        break;
      }
      case "lux/position":
        this.position = body as Run["position"];
        break;
      case "lux/screenOpened":
        this.host.onChange();
        break;
      case "continued":
        this.moves++;
        // The screen knows that a move to a frame or a pixel should look like going from one pause to another.
        if (this.screen.state.phase === "running") {
          this.host.sources.clearMark();
          this.change("running", "Running…");
        }
        break;
      case "stopped":
        // The adapter refuses only if the program has set off again, and then another stop follows.
        this.showStop(body as DebugProtocol.StoppedEvent["body"]).catch(() => undefined);
        break;
      case "terminated":
        this.end("Ended");
        break;
    }
  }

  private async showStop({ reason, description = "Paused" }: DebugProtocol.StoppedEvent["body"]): Promise<void> {
    const moves = ++this.moves;
    this.listing ??= this.client.request("lux/listing");
    const [state, { lines }] = await Promise.all([readPausedState(this.client), this.listing]);
    if (moves !== this.moves) {
      return;
    }
    const { step, furthest } = this.position;
    const ofFurthest = step < furthest ? ` of ${furthest.toLocaleString()}` : "";
    const progress = `after ${step.toLocaleString()}${ofFurthest} instruction${furthest === 1 ? "" : "s"}`;
    if (reason === "end") {
      this.host.sources.clearMark();
      showEnd(state, lines);
      this.change("finished", `Finished ${progress}`);
    } else {
      showPause(state, lines, (call) => void this.markCall(call));
      this.change(reason === "exception" ? "faulted" : "paused", `${description} ${progress}`);
      await this.markCall(state.calls[0]);
    }
  }

  private async markCall(call: DebugProtocol.StackFrame | undefined): Promise<void> {
    const { moves, host } = this;
    const uri = call?.source?.path ?? "";
    await host.sources.load(uri);
    if (call && moves === this.moves) {
      host.sources.markWord(uri, call);
    }
  }
}
