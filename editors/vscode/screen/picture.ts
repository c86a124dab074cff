// The canvas that shows the program's pixels, as large as fits.

import { element } from "./elements";
import { Pixels } from "./pixels";

export interface Point {
  x: number;
  y: number;
}

/**
 * Pictures arrive unevenly, often two for one drawing of the page and none for the next. A few may wait their turn,
 * which keeps motion smooth, and delays it by at most this many frames.
 */
const MAX_WAITING_PICTURES = 3;

const clamp = (value: number, limit: number): number => Math.max(0, Math.min(Math.floor(value), limit - 1));

export class Picture {
  readonly canvas = element("canvas", "screen-picture");
  /** The room that the canvas may fill. */
  readonly stage = element("div", "screen-stage", this.canvas);
  private readonly context = this.canvas.getContext("2d", { alpha: false });
  private pixels = new Pixels(1, 1);
  private image = new ImageData(1, 1);
  private readonly parts: Uint8Array[] = [];
  /** Oldest first, each in its parts. */
  private readonly waiting: Uint8Array[][] = [];
  private isDrawingRequested = false;
  private unpainted = { top: Infinity, bottom: 0 };

  /** `onResize` gets a text such as `480 × 360 at 200%`. */
  constructor(private readonly onResize: (description: string) => void) {
    this.canvas.tabIndex = 0;
    // This tells a screen reader to leave the keys to the program.
    this.canvas.role = "application";
    this.canvas.ariaLabel = "The program's screen";
    new ResizeObserver(() => {
      this.fit();
    }).observe(this.stage);
    this.watchPixelRatio();
  }

  replace(width: number, height: number, rgba: Uint8Array): void {
    this.parts.length = this.waiting.length = 0;
    this.pixels = new Pixels(width, height);
    this.pixels.rgba.set(rgba);
    this.image = new ImageData(new Uint8ClampedArray(this.pixels.rgba.buffer), width, height);
    this.canvas.width = width;
    this.canvas.height = height;
    this.context?.putImageData(this.image, 0, 0);
    this.fit();
  }

  /** Partial changes wait for the rest, so that half a frame is never seen. */
  change(changes: Uint8Array, isPartial: boolean): void {
    this.parts.push(changes);
    if (!isPartial) {
      this.waiting.push(this.parts.splice(0));
      // A page that is out of sight is not drawn at all, so this cannot be left to the next drawing.
      this.applyAllBut(MAX_WAITING_PICTURES);
      this.requestDrawing();
    }
  }

  /** Shows the newest picture at once, as a pause needs. */
  catchUp(): void {
    this.applyAllBut(0);
    this.paint();
  }

  /** The pixel under the mouse, or the nearest one if a drag has left the picture. */
  pixelAt({ clientX, clientY }: PointerEvent): Point {
    const box = this.canvas.getBoundingClientRect();
    const { width, height } = this.pixels;
    return {
      x: clamp(((clientX - box.left) * width) / box.width, width),
      y: clamp(((clientY - box.top) * height) / box.height, height),
    };
  }

  get isBlack(): boolean {
    return this.pixels.isBlack;
  }

  inkAt({ x, y }: Point): string {
    return this.pixels.inkAt(x, y);
  }

  private requestDrawing(): void {
    if (!this.isDrawingRequested && this.waiting.length > 0) {
      this.isDrawingRequested = true;
      requestAnimationFrame(() => {
        this.isDrawingRequested = false;
        this.applyAllBut(Math.max(0, this.waiting.length - 1));
        this.paint();
        this.requestDrawing();
      });
    }
  }

  private applyAllBut(count: number): void {
    const due = this.waiting.splice(0, this.waiting.length - count);
    for (const changes of due.flat().filter(({ length }) => length > 0)) {
      const { top, bottom } = this.pixels.apply(changes);
      this.unpainted = { top: Math.min(top, this.unpainted.top), bottom: Math.max(bottom, this.unpainted.bottom) };
    }
  }

  private paint(): void {
    const { top, bottom } = this.unpainted;
    if (top < bottom) {
      this.context?.putImageData(this.image, 0, 0, 0, top, this.pixels.width, bottom - top);
      this.unpainted = { top: Infinity, bottom: 0 };
    }
  }

  /** A pixel is crisp if it covers a whole number of the display's. Only a picture that does not fit is smoothed. */
  private fit(): void {
    const { width, height } = this.pixels;
    const room = this.stage.getBoundingClientRect();
    const largest = Math.min(room.width / width, room.height / height) * devicePixelRatio;
    const scale = largest >= 1 ? Math.floor(largest) : largest;
    // The corner must lie on one of the display's pixels too.
    const margin = (roomStart: number, roomSize: number, size: number): string => {
      const start = Math.round((roomStart + roomSize / 2) * devicePixelRatio - (size * scale) / 2);
      return `${String(start / devicePixelRatio - roomStart)}px`;
    };
    Object.assign(this.canvas.style, {
      left: margin(room.left, room.width, width),
      top: margin(room.top, room.height, height),
      width: `${String((width * scale) / devicePixelRatio)}px`,
      height: `${String((height * scale) / devicePixelRatio)}px`,
      imageRendering: scale >= 1 ? "pixelated" : "auto",
    });
    this.onResize(`${String(width)} × ${String(height)} at ${String(Math.floor(100 * scale))}%`);
  }

  /** The ratio changes when the window moves to another display, and the size need not change with it. */
  private watchPixelRatio(): void {
    const onChange = (): void => {
      this.fit();
      this.watchPixelRatio();
    };
    matchMedia(`(resolution: ${String(devicePixelRatio)}dppx)`).addEventListener("change", onChange, { once: true });
  }
}
