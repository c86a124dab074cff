// The screen of one debug session, between lux-dap and VS Code. Its pictures go to the panel without passing through
// VS Code's debugger, which would copy each to the window and back.

import * as path from "node:path";
import type * as vscode from "vscode";
import type { FromView } from "../../screen/messages";
import { ScreenModel, type SendRequest } from "../../screen/model";
import { launchAgain } from "../debug/launch";
import { MOVES, type Message } from "../debug/protocol";
import type { PanelContent, ScreenPanel } from "./panel";
import { HeldStops, selectCallKeepingFocus, showCallStackKeepingFocus } from "./stops";

const SCREEN_EVENTS = new Set(["lux/screenOpened", "lux/picture", "lux/tone"]);

/** After Continue, the panel takes the focus if the program runs for this long. A quick stop leaves it where it was. */
const PLAYING_MILLISECONDS = 300;

/** What a session's screen needs from the window's panels. */
export interface PanelAccess {
  panelOf: (screen: SessionScreen) => ScreenPanel | undefined;
  show: (screen: SessionScreen, takesFocus: boolean) => void;
  /** Called after each change of a screen's state. */
  refresh: (screen: SessionScreen) => void;
  /** False if any other debug session may be paused. */
  areOtherSessionsRunning: (screen: SessionScreen) => boolean;
}

export class SessionScreen implements PanelContent {
  readonly model: ScreenModel;
  readonly name: string;
  private readonly stops: HeldStops;
  private playingTimer: ReturnType<typeof setTimeout> | undefined;
  private isContinuing = false;
  private isPickingPixel = false;
  /** After a stop at which VS Code was told to select no call, the ids of those that it has fetched. */
  private callsToSelectFrom: Set<number> | undefined;

  constructor(
    readonly session: vscode.DebugSession,
    private readonly panels: PanelAccess,
    request: SendRequest,
    passToEditor: (message: Message) => void,
  ) {
    this.name = path.posix.basename(String(session.configuration.program));
    this.stops = new HeldStops((message) => {
      passToEditor(message.event === "stopped" ? this.keepingFocus(message) : message);
    });
    this.model = new ScreenModel((command, args) => {
      if (command === "lux/gotoFrame" || command === "lux/pixelOrigin") {
        this.stops.hold();
      }
      return request(command, args);
    }, session.configuration.noDebug !== true);
    this.model.onDidChangeState = () => {
      panels.refresh(this);
    };
  }

  handleViewMessage(message: FromView): void {
    if (message.kind === "runAgain") {
      void launchAgain(this.session);
      return;
    }
    if (message.kind === "pickPixel") {
      this.isPickingPixel = true;
    }
    this.model.handleViewMessage(message);
  }

  /** Takes each request that VS Code sends to the adapter, before the adapter does. */
  noteRequest({ command = "" }: Message): void {
    if (MOVES.has(command) || command === "pause" || command === "restart") {
      this.stops.release();
      this.model.abandonMove();
      this.callsToSelectFrom = undefined;
      this.isContinuing = command === "continue";
    }
  }

  /** Takes each message that the adapter sends to VS Code, and passes on all that is not for the panel alone. */
  handleAdapterMessage(message: Message): void {
    const { event = "", command, success, body } = message;
    this.model.handleEvent(event, body);
    if (event === "lux/screenOpened") {
      this.panels.show(this, this.isPlayed);
    } else if (event === "continued" && this.isContinuing) {
      this.isContinuing = false;
      clearTimeout(this.playingTimer);
      this.playingTimer = setTimeout(this.focusToPlay, PLAYING_MILLISECONDS);
    } else if (command === "restart" && success) {
      this.model.handleRestart();
    }
    if (!SCREEN_EVENTS.has(event)) {
      this.stops.pass(message);
    }
    if (command === "stackTrace" && success) {
      this.noteCallStack(body as { stackFrames: { id: number }[] });
    }
  }

  /** The session may end without a word from the adapter. */
  dispose(): void {
    clearTimeout(this.playingTimer);
    this.model.handleEvent("terminated", undefined);
  }

  private get isPlayed(): boolean {
    return this.model.state.phase === "running" && this.model.state.isLive;
  }

  private readonly focusToPlay = (): void => {
    const panel = this.panels.panelOf(this);
    if (this.isPlayed && panel?.isVisible) {
      panel.reveal(true);
    }
  };

  private keepingFocus(stop: Message): Message {
    const body = stop.body as { reason: string };
    const keepsFocus = this.panels.panelOf(this)?.hasFocus === true && this.panels.areOtherSessionsRunning(this);
    if (this.isPickingPixel || (keepsFocus && body.reason === "breakpoint")) {
      void showCallStackKeepingFocus();
    }
    this.isPickingPixel = false;
    this.callsToSelectFrom = keepsFocus ? new Set() : undefined;
    return keepsFocus ? { ...stop, body: { ...body, preserveFocusHint: true } } : stop;
  }

  /** VS Code fetches a call stack in parts, and the first is enough to select a call. */
  private noteCallStack({ stackFrames }: { stackFrames: { id: number }[] }): void {
    const calls = this.callsToSelectFrom;
    const isFirstPart = calls?.size === 0;
    for (const { id } of stackFrames) {
      calls?.add(id);
    }
    if (isFirstPart) {
      void selectCallKeepingFocus(() => this.callsToSelectFrom === calls && this.model.state.phase === "paused", calls);
    }
  }
}
