// What a screen's view and its model say to each other.
// Invariant: every message survives `postMessage`, since the two may run in different processes.
//
// This folder runs in any browser, and knows neither Node nor the `vscode` API. Only vscode-webview.ts is particular
// to VS Code. A frame here is always one of the screen's.

/** A key or the mouse, as the request `lux/screenInput` takes it. */
export type ScreenInput =
  | { kind: "keyDown" | "keyUp"; code: number; modifiers: number }
  | { kind: "mouseMove" | "mouseDown" | "mouseUp"; x: number; y: number; button: number };

/** The frame that the run is in, and the first and last that its history holds. */
export interface FramePosition {
  frame: number;
  firstFrame: number;
  lastFrame: number;
}

export type FrameRange = [first: number, last: number];

export interface ScreenState {
  phase: "running" | "paused" | "ended";
  title: string;
  /** False while an events file gives the input. */
  isLive: boolean;
  /** False in a run without debugging, which has no timeline. */
  isDebugged: boolean;
  /** Whether a pause shows the frame that is still being drawn, and not the presented one. */
  showsDrawing: boolean;
  isMuted: boolean;
  /** The frame that the user has asked for, until the run is there. */
  wantedFrame?: number;
  /** Why the user's last wish could not be met. */
  problem?: string;
}

export type ToView =
  | { kind: "state"; state: ScreenState }
  | { kind: "wholePicture"; width: number; height: number; rgba: Uint8Array; position: FramePosition }
  | { kind: "changes"; changes: Uint8Array; isPartial: boolean; wantsReceipt: boolean; position: FramePosition }
  | { kind: "position"; position: FramePosition }
  | { kind: "inputFrames"; ranges: FrameRange[] }
  | { kind: "tone"; hertz: number }
  | { kind: "takeFocus" };

export type FromView =
  | { kind: "ready" | "receipt" | "pause" | "continue" | "runAgain" }
  | { kind: "focus"; hasFocus: boolean }
  | { kind: "input"; events: ScreenInput[] }
  | { kind: "gotoFrame"; frame: number }
  | { kind: "stepFrames"; count: number }
  | { kind: "pickPixel"; x: number; y: number }
  | { kind: "showDrawing"; showsDrawing: boolean }
  | { kind: "mute"; isMuted: boolean };
