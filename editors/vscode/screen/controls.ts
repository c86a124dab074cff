// What stands around the picture: the timeline, the buttons, the frame's number, and a line that says what to do.

import { button, element, setIcon, setText } from "./elements";
import type { FramePosition, FrameRange, FromView, ScreenState } from "./messages";
import { Timeline } from "./timeline";

/** What the main button does in each phase. */
const MAIN_ACTIONS = {
  running: { kind: "pause", label: "Pause" },
  paused: { kind: "continue", label: "Continue" },
  ended: { kind: "runAgain", label: "Run Again" },
} as const;

export interface ControlsContent {
  state: ScreenState;
  position: FramePosition;
  inputFrames: FrameRange[];
  /** Whether keys would reach the program. */
  hasKeyboard: boolean;
  /** Whether the picture is still the black one that a run starts with. */
  isBlank: boolean;
  /** The place and colour of the pixel under the mouse. */
  pixelUnderMouse?: string;
}

function hintOf({ state, position, hasKeyboard, isBlank, pixelUnderMouse }: ControlsContent): string {
  if (state.phase === "ended") {
    return "The run has ended.";
  }
  if (state.phase === "paused" && isBlank) {
    return state.showsDrawing ? "Nothing has been drawn yet." : "Nothing is presented yet. Choose Drawing to see more.";
  }
  if (state.phase === "paused") {
    return pixelUnderMouse
      ? `${pixelUnderMouse}. Click to go to the code that drew it.`
      : "Click a pixel to go to the code that drew it.";
  }
  if (!state.isLive) {
    return "An events file gives the keys and the mouse.";
  }
  if (position.frame < position.lastFrame) {
    return "Replaying. Press a key or click to take over from here.";
  }
  return hasKeyboard ? "Keys and the mouse go to the program." : "Click the picture to play.";
}

export class Controls {
  readonly root: HTMLElement;
  /** This button stands apart from the others, in the heading. */
  readonly sound: HTMLButtonElement;
  private readonly timeline: Timeline;
  private readonly main: HTMLButtonElement;
  private readonly previous: HTMLButtonElement;
  private readonly next: HTMLButtonElement;
  private readonly presented: HTMLButtonElement;
  private readonly drawing: HTMLButtonElement;
  private readonly choice: HTMLElement;
  private readonly counter = element("span", "screen-counter");
  private readonly hint = element("div", "screen-hint");
  private state: ScreenState | undefined;

  constructor(send: (message: FromView) => void) {
    const sending = (className: string, message: () => FromView): HTMLButtonElement =>
      button(className, () => {
        send(message());
      });
    this.timeline = new Timeline(send);
    this.main = sending("screen-icon", () => ({ kind: MAIN_ACTIONS[this.state?.phase ?? "running"].kind }));
    this.previous = sending("screen-icon", () => ({ kind: "stepFrames", count: -1 }));
    this.next = sending("screen-icon", () => ({ kind: "stepFrames", count: 1 }));
    this.sound = sending("screen-icon", () => ({ kind: "mute", isMuted: !this.state?.isMuted }));
    this.presented = sending("screen-option", () => ({ kind: "showDrawing", showsDrawing: false }));
    this.drawing = sending("screen-option", () => ({ kind: "showDrawing", showsDrawing: true }));
    setIcon(this.previous, "previousFrame", "Previous Frame");
    setIcon(this.next, "nextFrame", "Next Frame");
    Object.assign(this.presented, { textContent: "Presented", title: "Show the last picture that was presented" });
    Object.assign(this.drawing, { textContent: "Drawing", title: "Show the frame that is still being drawn" });
    this.choice = element("div", "screen-choice", this.presented, this.drawing);
    Object.assign(this.choice, { role: "group", ariaLabel: "The picture to show while paused" });
    this.hint.role = "status";

    const bar = element("div", "screen-bar", this.main, this.previous, this.next, this.counter, this.choice);
    this.root = element("div", "screen-controls", this.timeline.root, bar, this.hint);
  }

  show(content: ControlsContent): void {
    const { state, position, inputFrames } = content;
    const { phase, isDebugged, isMuted, showsDrawing, wantedFrame, problem } = state;
    const frame = wantedFrame ?? position.frame;
    const lastFrame = Math.max(frame, position.lastFrame);
    this.state = state;

    for (const part of [this.timeline.root, this.previous, this.next, this.counter, this.choice]) {
      part.hidden = !isDebugged;
    }
    this.main.hidden = !isDebugged && phase === "running";
    this.previous.disabled = this.next.disabled = phase === "ended";
    this.presented.disabled = this.drawing.disabled = phase !== "paused";
    this.presented.ariaPressed = String(!showsDrawing);
    this.drawing.ariaPressed = String(showsDrawing);
    setIcon(this.main, MAIN_ACTIONS[phase].kind, MAIN_ACTIONS[phase].label);
    setIcon(this.sound, isMuted ? "muted" : "sound", isMuted ? "Unmute" : "Mute");

    this.timeline.show({ ...position, frame, lastFrame }, inputFrames, phase !== "ended");
    const ofLast = frame < lastFrame ? ` of ${lastFrame.toLocaleString()}` : "";
    setText(this.counter, `Frame ${frame.toLocaleString()}${ofLast}`);
    setText(this.hint, problem ?? hintOf(content));
    this.hint.title = problem ?? "";
    this.hint.classList.toggle("screen-problem", problem !== undefined);
  }
}
