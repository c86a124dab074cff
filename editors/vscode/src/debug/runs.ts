// Follows what each LUX debug session says of its run, for the parts of the window that show it.

import * as vscode from "vscode";
import type { Message, Position } from "./protocol";

const MOVES = new Set(["continue", "reverseContinue", "next", "stepIn", "stepOut", "stepBack"]);

export interface Run {
  readonly session: vscode.DebugSession;
  /** How often the program has been compiled and started: a restart adds one. */
  launches: number;
  isPaused: boolean;
  wantsInput: boolean;
  position?: Position;
}

/** False if the message says nothing about the run. */
function update(run: Run, { type, command = "", success, event, body }: Message): boolean {
  if (type === "response" && success && (command === "launch" || command === "restart")) {
    run.launches++;
    run.wantsInput = false;
  } else if (event === "continued" || (type === "response" && success && MOVES.has(command))) {
    run.isPaused = false;
  } else if (event === "stopped") {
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

/** The adapter serves a file that changed during the run as it was launched. That copy must not outlive the run. */
function closeServedSources(session: vscode.DebugSession): void {
  const tabs = vscode.window.tabGroups.all.flatMap((group) => group.tabs);
  const isServed = ({ input }: vscode.Tab): boolean =>
    input instanceof vscode.TabInputText && input.uri.scheme === "debug" && input.uri.query.includes(session.id);
  void vscode.window.tabGroups.close(tabs.filter(isServed), true);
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
      if (this.runs.delete(session.id)) {
        closeServedSources(session);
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
    const run: Run = { session, launches: 0, isPaused: false, wantsInput: false };
    this.runs.set(session.id, run);
    return {
      onDidSendMessage: (message: Message) => {
        if (message.command === "restart" && message.success) {
          closeServedSources(session);
        }
        if (update(run, message)) {
          this.announce();
        }
      },
    };
  }
}
