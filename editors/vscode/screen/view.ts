// A program's screen in a web page: its title, its picture and the controls. Its styles are in view.css.
// It shows what a ScreenModel tells it, and tells that what the user does.

import { Controls } from "./controls";
import { element, setText } from "./elements";
import { Keyboard } from "./keyboard";
import type { FramePosition, FrameRange, FromView, ScreenInput, ScreenState, ToView } from "./messages";
import { Mouse } from "./mouse";
import { Picture, type Point } from "./picture";
import { Speaker } from "./speaker";

/** While the program runs, the controls follow it only this often, which leaves the time to the picture. */
const CONTROLS_MILLISECONDS = 100;

export interface ViewHost {
  send: (message: FromView) => void;
  /** Whether the page around the view needs this key, even while a program is being played. */
  isReservedKey: (event: KeyboardEvent) => boolean;
}

export class ScreenView {
  private readonly title = element("span", "screen-title");
  private readonly size = element("span", "screen-size");
  private readonly picture = new Picture((description) => {
    setText(this.size, description);
  });
  private readonly controls: Controls;
  private readonly keyboard = new Keyboard();
  private readonly mouse = new Mouse();
  private readonly speaker = new Speaker();
  private state: ScreenState | undefined;
  private position: FramePosition = { frame: 1, firstFrame: 1, lastFrame: 1 };
  private inputFrames: FrameRange[] = [];
  private pixelUnderMouse: Point | undefined;
  private controlsTimer: number | undefined;

  constructor(
    private readonly root: HTMLElement,
    private readonly host: ViewHost,
  ) {
    this.controls = new Controls((message) => {
      host.send(message);
      if (message.kind === "continue" || message.kind === "runAgain") {
        this.picture.canvas.focus();
      }
    });
    root.classList.add("screen");
    const heading = element("div", "screen-heading", this.title, this.size, this.controls.sound);
    root.append(heading, this.picture.stage, this.controls.root);
    this.listenToKeys();
    this.listenToMouse();
    this.listenToFocus();
  }

  receive(message: ToView): void {
    switch (message.kind) {
      case "state":
        this.state = message.state;
        this.root.dataset.phase = message.state.phase;
        setText(this.title, message.state.title);
        break;
      case "wholePicture":
        this.picture.replace(message.width, message.height, message.rgba);
        this.position = message.position;
        break;
      case "changes":
        this.picture.change(message.changes, message.isPartial);
        this.position = message.position;
        if (message.wantsReceipt) {
          this.host.send({ kind: "receipt" });
        }
        break;
      case "position":
        this.position = message.position;
        break;
      case "inputFrames":
        this.inputFrames = message.ranges;
        break;
      case "tone":
        this.speaker.play(message.hertz);
        return;
      case "takeFocus":
        this.picture.canvas.focus();
        return;
    }
    if (this.state?.phase === "running") {
      this.controlsTimer ??= setTimeout(this.showControls, CONTROLS_MILLISECONDS);
    } else {
      this.picture.catchUp();
    }
    if (this.state?.phase !== "running" || message.kind === "state") {
      this.showControls();
    }
  }

  private get isPlayed(): boolean {
    return this.state?.phase === "running" && this.state.isLive;
  }

  private readonly showControls = (): void => {
    clearTimeout(this.controlsTimer);
    this.controlsTimer = undefined;
    const { state, position, inputFrames, picture, pixelUnderMouse: pixel } = this;
    if (state) {
      this.controls.show({
        state,
        position,
        inputFrames,
        hasKeyboard: document.hasFocus() && document.activeElement === picture.canvas,
        isBlank: position.frame === 1 && picture.isBlack,
        pixelUnderMouse: pixel && `${String(pixel.x)}, ${String(pixel.y)} is ${picture.inkAt(pixel)}`,
      });
    }
  };

  private sendInput(events: ScreenInput[]): void {
    if (events.length > 0) {
      this.host.send({ kind: "input", events });
    }
  }

  private listenToKeys(): void {
    const { canvas } = this.picture;
    canvas.addEventListener("keydown", (event) => {
      const events = this.isPlayed && !this.host.isReservedKey(event) ? this.keyboard.press(event) : [];
      this.sendInput(events);
      // A key that the program has no code for, such as F5, goes on to the page.
      if (events.length > 0 && event.key !== "Shift") {
        event.preventDefault();
        event.stopPropagation();
      }
    });
    canvas.addEventListener("keyup", (event) => {
      this.sendInput(this.keyboard.release(event));
    });
  }

  private listenToMouse(): void {
    const { picture, mouse } = this;
    const { canvas } = picture;
    // Only pointer events give the place to a fraction of a pixel, and only mouse events report a second button.
    // A pointer event comes before each mouse event.
    let place: Point = { x: 0, y: 0 };
    for (const type of ["pointerdown", "pointermove", "pointerup"] as const) {
      canvas.addEventListener(type, (event) => {
        place = picture.pixelAt(event);
      });
    }
    // With the capture, a drag that leaves the picture still ends.
    canvas.addEventListener("pointerdown", ({ pointerId }) => {
      canvas.setPointerCapture(pointerId);
    });
    canvas.addEventListener("mousedown", (event) => {
      event.preventDefault();
      canvas.focus();
      if (this.isPlayed) {
        this.sendInput(mouse.press(event, place));
      } else if (this.state?.phase === "paused" && event.button === 0) {
        this.host.send({ kind: "pickPixel", ...place });
      }
    });
    canvas.addEventListener("mouseup", (event) => {
      this.sendInput(mouse.release(event, place));
    });
    canvas.addEventListener("mousemove", () => {
      this.pixelUnderMouse = place;
      if (this.isPlayed) {
        this.sendInput(mouse.move(place));
      } else {
        this.showControls();
      }
    });
    canvas.addEventListener("mouseleave", () => {
      this.pixelUnderMouse = undefined;
      this.showControls();
    });
    canvas.addEventListener("contextmenu", (event) => {
      event.preventDefault();
    });
  }

  /** The canvas also loses the focus when the whole window does. */
  private listenToFocus(): void {
    const { canvas } = this.picture;
    canvas.addEventListener("focus", this.showControls);
    canvas.addEventListener("blur", () => {
      this.sendInput([...this.keyboard.releaseAll(), ...this.mouse.releaseAll()]);
      this.showControls();
    });
  }
}
