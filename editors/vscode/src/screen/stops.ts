// Tells VS Code of the stops of a program that has a Screen panel, in a way that suits the panel.

import * as vscode from "vscode";
import type { Message } from "../debug/protocol";

/** A move along the timeline counts as the last of its series once no other has followed for this long. */
const QUIET_MILLISECONDS = 150;

const RETRY_MILLISECONDS = 50;
const MAX_RETRIES = 40;

/** Without this between two stops, VS Code goes on showing the reason for the first. */
const CONTINUED: Message = { type: "event", event: "continued", body: { threadId: 1, allThreadsContinued: true } };

/**
 * A drag along the timeline stops the program many times a second, and VS Code would fetch a call stack and open a
 * source for each stop. This holds back what the adapter says of such moves, and passes on only the last.
 */
export class HeldStops {
  private held: Message[] = [];
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly passOn: (message: Message) => void) {}

  /** Call this before each move of a series. */
  hold(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      this.release();
    }, QUIET_MILLISECONDS);
  }

  release(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.held.splice(0).forEach(this.passOn);
  }

  /** Takes any message from the adapter. */
  pass(message: Message): void {
    const isHolding = this.timer !== undefined;
    if (isHolding && (message.event === "continued" || message.event === "lux/position")) {
      this.held = message.event === "continued" ? [message] : [CONTINUED, message];
    } else if (isHolding && message.event === "stopped") {
      this.held.push(message);
    } else {
      this.passOn(message);
    }
  }
}

/**
 * At a stop, VS Code selects the innermost call and moves the focus to its source, where a key that is still held
 * would be typed. After a stop with `preserveFocusHint` it does neither, and this then selects the call alone.
 * The command takes the first session that is paused, and works only once VS Code has taken in the call stack.
 */
export async function selectCallKeepingFocus(isStillPaused: () => boolean, callIds: Set<number>): Promise<void> {
  const isNeeded = (): boolean => {
    const selected = vscode.debug.activeStackItem;
    return isStillPaused() && !(selected instanceof vscode.DebugStackFrame && callIds.has(selected.frameId));
  };
  for (let tries = 0; tries < MAX_RETRIES && isNeeded(); tries++) {
    await vscode.commands.executeCommand("workbench.action.debug.focusProcess", null).then(undefined, () => undefined);
    await new Promise((resolve) => setTimeout(resolve, RETRY_MILLISECONDS));
  }
  // Another release of VS Code may treat that command differently, and losing the focus is then the lesser evil.
  if (isNeeded()) {
    await vscode.commands.executeCommand("workbench.action.debug.callStackTop");
  }
}

/** Opens the Run and Debug view as VS Code does at a breakpoint, unless the user has turned that off. */
export async function showCallStackKeepingFocus(): Promise<void> {
  if (vscode.workspace.getConfiguration("debug").get("openDebug") === "openOnDebugBreak") {
    await vscode.commands.executeCommand("workbench.debug.action.focusCallStackView", { preserveFocus: true });
  }
}
