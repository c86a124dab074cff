// Follows what each LUX debug session says of its run, for the parts of the window that show it.

import * as vscode from "vscode";
import { MOVES, type Message, type Position } from "./protocol";

export interface Run {
  readonly session: vscode.DebugSession;
  /** How often the program has been compiled and started: a restart adds one. */
  launches: number;
  /** How often it has stopped. */
  stops: number;
  hasEnded: boolean;
  isPaused: boolean;
  wantsInput: boolean;
  position?: Position;
  /** As they were last sent to the adapter. VS Code does not show them to extensions. */
  instructionBreakpoints: unknown[];
}

/** Records what a message from the adapter says about the run. False if it says nothing. */
function recordMessage(run: Run, { type, command = "", success, event, body }: Message): boolean {
  if (type === "response" && success && (command === "launch" || command === "restart")) {
    run.launches++;
    run.wantsInput = false;
  } else if (event === "continued" || (type === "response" && success && MOVES.has(command))) {
    run.isPaused = false;
  } else if (event === "stopped") {
    run.stops++;
    run.isPaused = true;
    run.wantsInput = false;
  } else if (event === "lux/position") {
    run.position = body as Position;
  } else if (event === "lux/inputWanted") {
    run.wantsInput = true;
  } else {
    return false;
  }
  return true;
}

export class Runs {
  private readonly runs = new Map<string, Run>();
  private readonly changed = new vscode.EventEmitter<void>();
  /** Fires when a run moves, stops or ends, and when the user picks another session or frame. */
  readonly onDidChange = this.changed.event;
  private readonly announce = (): void => {
    this.changed.fire();
  };
  private readonly subscriptions = vscode.Disposable.from(
    this.changed,
    vscode.debug.registerDebugAdapterTrackerFactory("lux", {
      createDebugAdapterTracker: (session) => this.track(session),
    }),
    vscode.debug.onDidChangeActiveDebugSession(this.announce),
    vscode.debug.onDidChangeActiveStackItem(this.announce),
    vscode.debug.onDidTerminateDebugSession((session) => {
      const run = this.runs.get(session.id);
      if (run) {
        run.hasEnded = true;
        this.runs.delete(session.id);
        this.announce();
      }
    }),
  );

  /** The run of the session that the debug toolbar acts on. */
  get active(): Run | undefined {
    const run = this.runs.get(vscode.debug.activeDebugSession?.id ?? "");
    return run?.launches ? run : undefined;
  }

  /** Gives the program text to read, or with none, ends its input. */
  async giveInput(run: Run, text?: string): Promise<void> {
    run.wantsInput = false;
    this.announce();
    await run.session.customRequest("lux/input", text === undefined ? { end: true } : { text });
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private track(session: vscode.DebugSession): vscode.DebugAdapterTracker {
    const run: Run = {
      session,
      launches: 0,
      stops: 0,
      hasEnded: false,
      isPaused: false,
      wantsInput: false,
      instructionBreakpoints: [],
    };
    this.runs.set(session.id, run);
    return {
      onWillReceiveMessage: (message: Message) => {
        if (message.command === "setInstructionBreakpoints") {
          run.instructionBreakpoints = message.arguments?.breakpoints as unknown[];
        }
      },
      onDidSendMessage: (message: Message) => {
        if (recordMessage(run, message)) {
          this.announce();
        }
      },
    };
  }
}
