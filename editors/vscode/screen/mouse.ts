// Turns the browser's mouse events into those that a program expects (docs/host.md, "Input").
// Invariant: each button that goes down also goes up, as the same button, even if the focus leaves first.

import type { ScreenInput } from "./messages";
import type { Point } from "./picture";

const [LEFT, MIDDLE, RIGHT] = [1, 2, 3];

/** Each method gives the events for the program, which may be none. */
export class Mouse {
  /** The button that the program saw go down, by the browser's number for it. */
  private readonly held = new Map<number, number>();
  private place: Point = { x: -1, y: -1 };

  press(event: MouseEvent, place: Point): ScreenInput[] {
    const button = [event.ctrlKey ? RIGHT : LEFT, MIDDLE, RIGHT][event.button];
    if (button === undefined) {
      return [];
    }
    this.held.set(event.button, button);
    return [...this.move(place), { kind: "mouseDown", ...place, button }];
  }

  /** On an enlarged picture, most moves stay within one pixel. */
  move(place: Point): ScreenInput[] {
    const hasMoved = place.x !== this.place.x || place.y !== this.place.y;
    this.place = place;
    return hasMoved ? [{ kind: "mouseMove", ...place, button: 0 }] : [];
  }

  release(event: MouseEvent, place: Point): ScreenInput[] {
    const button = this.held.get(event.button);
    this.held.delete(event.button);
    return button === undefined ? [] : [...this.move(place), { kind: "mouseUp", ...place, button }];
  }

  releaseAll(): ScreenInput[] {
    const events = Array.from(this.held.values(), (button): ScreenInput => ({
      kind: "mouseUp",
      ...this.place,
      button,
    }));
    this.held.clear();
    return events;
  }
}
