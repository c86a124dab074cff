// The screen of one debug session. It turns lux-dap's events into messages for a view, and the view's into requests.
// Invariant: it holds all that a view shows, so a view may come and go, and outlive the program.

import { Backlog } from "./backlog";
import type { FramePosition, FrameRange, FromView, ScreenState, ToView } from "./messages";
import { Pixels } from "./pixels";

/** lux-dap has one thread. */
const THREAD = { threadId: 1 };

/** While the program runs, the marks for input are fetched again after this many frames. */
const FRAMES_BETWEEN_MARKS = 30;

const START: FramePosition = { frame: 1, firstFrame: 1, lastFrame: 1 };

interface ScreenOpened {
  width: number;
  height: number;
  live: boolean;
}

interface Picture extends FramePosition {
  id: number;
  changes: string;
  partial?: boolean;
  title?: string;
}

type Move = { frame: number } | { frame?: undefined; x: number; y: number; drawing: boolean };

/** Sends a request to lux-dap. It rejects with the adapter's message if that refuses. */
export type SendRequest = (command: string, args: object) => Promise<unknown>;

function decodeBase64(text: string): Uint8Array {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let index = 0; index < bytes.length; index++) {
    bytes[index] = binary.charCodeAt(index);
  }
  return bytes;
}

export class ScreenModel {
  /** Called after each change of `state`. */
  onDidChangeState: () => void = () => undefined;
  /** False for a console program, which never opens the screen. */
  hasOpened = false;
  private currentState: ScreenState;
  private pixels = new Pixels(1, 1);
  private position = START;
  private inputFrames: FrameRange[] = [];
  private frameOfMarks = 0;
  /** The arguments of our `lux/gotoFrame` or `lux/pixelOrigin`, until the program has stopped. */
  private moveUnderWay: Move | undefined;
  private readonly backlog = new Backlog((id) => {
    this.acknowledge(id);
  });
  private view: ((message: ToView) => void) | undefined;

  constructor(
    private readonly request: SendRequest,
    isDebugged: boolean,
  ) {
    this.currentState = { phase: "running", title: "", isLive: true, isDebugged, showsDrawing: false, isMuted: false };
  }

  get state(): Readonly<ScreenState> {
    return this.currentState;
  }

  /** Brings a view up to date, and keeps it so. */
  connect(view: (message: ToView) => void): void {
    this.view = view;
    this.sendEverything();
    this.backlog.clear();
  }

  disconnect(): void {
    this.view = undefined;
    this.backlog.clear();
  }

  /** Takes any event from the adapter. */
  handleEvent(event: string, body: unknown): void {
    switch (event) {
      case "lux/screenOpened": {
        const { width, height, live } = body as ScreenOpened;
        this.hasOpened = true;
        this.change({ isLive: live });
        this.startPicture(width, height);
        break;
      }
      case "lux/picture":
        this.handlePicture(body as Picture);
        break;
      case "lux/position":
        this.handlePosition(body as Partial<FramePosition>);
        break;
      case "lux/tone":
        if (!this.state.isMuted) {
          this.view?.({ kind: "tone", hertz: (body as { hertz: number }).hertz });
        }
        break;
      case "continued":
        // To the user, a move to a frame or a pixel goes from one pause to another.
        if (!this.moveUnderWay) {
          this.change({ phase: "running", problem: undefined });
        }
        break;
      case "stopped":
        this.handleStop((body as { reason: string }).reason);
        break;
      case "terminated":
        this.change({ phase: "ended", wantedFrame: undefined, problem: undefined });
        break;
    }
  }

  /** The old run's picture goes at once, since the new run may pause before it opens the screen. */
  handleRestart(): void {
    this.abandonMove();
    this.change({ phase: "running", title: "", problem: undefined });
    if (this.state.showsDrawing) {
      this.send("lux/screenView", { drawing: true });
    }
    this.startPicture(this.pixels.width, this.pixels.height);
  }

  /** Call this when someone else asks the adapter to move, since our own move may then never stop. */
  abandonMove(): void {
    if (this.moveUnderWay) {
      this.moveUnderWay = undefined;
      this.change({ wantedFrame: undefined });
    }
  }

  /** `ready`, `focus` and `runAgain` are left to whoever holds the view. */
  handleViewMessage(message: FromView): void {
    switch (message.kind) {
      case "receipt":
        this.backlog.noteReceipt();
        break;
      case "input":
        this.send("lux/screenInput", { events: message.events });
        break;
      case "pause":
      case "continue":
        this.abandonMove();
        this.send(message.kind, THREAD);
        break;
      case "gotoFrame":
        this.goToFrame(message.frame);
        break;
      case "stepFrames":
        this.goToFrame((this.state.wantedFrame ?? this.position.frame) + message.count);
        break;
      case "pickPixel":
        this.move("lux/pixelOrigin", { x: message.x, y: message.y, drawing: this.state.showsDrawing });
        break;
      case "showDrawing":
        this.change({ showsDrawing: message.showsDrawing, problem: undefined });
        this.send("lux/screenView", { drawing: message.showsDrawing });
        break;
      case "mute":
        this.change({ isMuted: message.isMuted });
        break;
    }
  }

  private change(changes: Partial<ScreenState>): void {
    this.currentState = { ...this.currentState, ...changes };
    this.view?.({ kind: "state", state: this.state });
    this.onDidChangeState();
  }

  private sendEverything(): void {
    const { width, height, rgba } = this.pixels;
    this.view?.({ kind: "state", state: this.state });
    this.view?.({ kind: "wholePicture", width, height, rgba, position: this.position });
    this.view?.({ kind: "inputFrames", ranges: this.inputFrames });
  }

  private startPicture(width: number, height: number): void {
    this.pixels = new Pixels(width, height);
    this.position = START;
    this.inputFrames = [];
    this.sendEverything();
  }

  /** The view shows why the adapter has refused. `onRefusal` is called first. */
  private send(command: string, args: object, onRefusal?: () => void): void {
    if (this.state.phase !== "ended") {
      this.request(command, args).catch((error: unknown) => {
        onRefusal?.();
        this.change({ problem: this.state.phase === "ended" ? undefined : (error as Error).message });
      });
    }
  }

  /** A refusal means that the run has ended or restarted, and then nothing waits for this. */
  private acknowledge(id: number): void {
    this.request("lux/pictureShown", { id }).catch(() => undefined);
  }

  private handlePicture(picture: Picture): void {
    const { id, partial = false, title = "", frame, firstFrame, lastFrame } = picture;
    const changes = decodeBase64(picture.changes);
    this.pixels.apply(changes);
    if (!partial) {
      this.position = { frame, firstFrame, lastFrame };
      if (title !== this.state.title) {
        this.change({ title });
      }
    }
    if (this.view) {
      const wantsReceipt = this.backlog.add(id);
      this.view({ kind: "changes", changes, isPartial: partial, wantsReceipt, position: this.position });
    } else {
      this.acknowledge(id);
    }
    if (this.state.phase === "running" && Math.abs(this.position.frame - this.frameOfMarks) >= FRAMES_BETWEEN_MARKS) {
      this.fetchInputFrames();
    }
  }

  /** The picture of a stop may come late, and the next step must count from the right frame all the same. */
  private handlePosition({ frame, firstFrame, lastFrame }: Partial<FramePosition>): void {
    if (frame !== undefined && firstFrame !== undefined && lastFrame !== undefined) {
      this.position = { frame, firstFrame, lastFrame };
      this.view?.({ kind: "position", position: this.position });
    }
  }

  private handleStop(reason: string): void {
    const { wantedFrame } = this.state;
    const isOvertaken = reason === "goto" && wantedFrame !== this.moveUnderWay?.frame;
    this.moveUnderWay = undefined;
    this.change({ phase: "paused", problem: undefined, wantedFrame: isOvertaken ? wantedFrame : undefined });
    if (isOvertaken && wantedFrame !== undefined) {
      this.goToFrame(wantedFrame);
    } else if (this.hasOpened) {
      this.fetchInputFrames();
    }
  }

  /** A drag asks faster than the adapter moves. Each move is finished and shown, and then the newest wish is next. */
  private goToFrame(frame: number): void {
    if (this.state.phase === "ended") {
      return;
    }
    const wantedFrame = Math.max(frame, this.position.firstFrame);
    this.change({ wantedFrame });
    this.move("lux/gotoFrame", { frame: wantedFrame });
  }

  private move(command: string, args: Move): void {
    if (!this.moveUnderWay) {
      this.moveUnderWay = args;
      this.send(command, args, () => {
        this.abandonMove();
      });
    }
  }

  private fetchInputFrames(): void {
    if (!this.state.isDebugged) {
      return;
    }
    this.frameOfMarks = this.position.frame;
    this.request("lux/timeline", {}).then(
      (timeline) => {
        this.inputFrames = (timeline as { inputFrames: FrameRange[] }).inputFrames;
        this.view?.({ kind: "inputFrames", ranges: this.inputFrames });
      },
      // The run has ended, and the last marks stay.
      () => undefined,
    );
  }
}
