// The slider that goes through the run's frames, with a mark above each stretch that had input.

import { element } from "./elements";
import type { FramePosition, FrameRange, FromView } from "./messages";

const FRAMES_BY_KEY = new Map(
  Object.entries({ ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1, PageDown: -60, PageUp: 60 }),
);

/** Marks that are nearer than this share of the width are drawn as one, so that a long run needs few elements. */
const SMALLEST_GAP = 1 / 200;

const percent = (share: number): string => `${(100 * share).toFixed(2)}%`;

export class Timeline {
  private readonly slider = element("input", "screen-slider");
  private readonly marks = element("div", "screen-marks");
  readonly root = element("div", "screen-timeline", this.marks, this.slider);
  private isDragged = false;

  constructor(send: (message: FromView) => void) {
    const { slider } = this;
    slider.type = "range";
    slider.ariaLabel = "Timeline";
    slider.title = "Drag through the frames. A mark shows where the program got input.";
    slider.addEventListener("input", () => {
      send({ kind: "gotoFrame", frame: slider.valueAsNumber });
    });
    slider.addEventListener("pointerdown", () => {
      this.isDragged = true;
    });
    for (const type of ["pointerup", "pointercancel", "blur"]) {
      slider.addEventListener(type, () => {
        this.isDragged = false;
      });
    }
    // The browser's own keys would stop at the last frame, where these run on.
    slider.addEventListener("keydown", (event) => {
      const count = FRAMES_BY_KEY.get(event.key);
      if (count !== undefined && !event.altKey && !event.ctrlKey && !event.metaKey) {
        event.preventDefault();
        send({ kind: "stepFrames", count });
      }
    });
  }

  show({ frame, firstFrame, lastFrame }: FramePosition, inputFrames: FrameRange[], isEnabled: boolean): void {
    const { slider } = this;
    const shareOf = (at: number): number => Math.max(0, Math.min((at - firstFrame) / (lastFrame - firstFrame || 1), 1));
    slider.disabled = !isEnabled;
    // During a drag, the handle belongs to the mouse.
    if (!this.isDragged) {
      Object.assign(slider, { min: firstFrame, max: lastFrame, value: frame });
    }
    slider.ariaValueText = `Frame ${String(frame)} of ${String(lastFrame)}`;
    slider.style.setProperty("--screen-played", percent(shareOf(frame)));

    const spans: { start: number; end: number }[] = [];
    for (const [first, last] of inputFrames) {
      const previous = spans.at(-1);
      if (previous && shareOf(first) - previous.end < SMALLEST_GAP) {
        previous.end = shareOf(last);
      } else if (last >= firstFrame && first <= lastFrame) {
        spans.push({ start: shareOf(first), end: shareOf(last) });
      }
    }
    this.marks.replaceChildren(
      ...spans.map(({ start, end }) => {
        const mark = element("div", "screen-mark");
        Object.assign(mark.style, { left: percent(start), width: percent(end - start) });
        return mark;
      }),
    );
  }
}
