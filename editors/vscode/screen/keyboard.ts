// Turns the browser's key events into those that a program expects (docs/host.md, "Input").
// Invariant: each key that goes down also goes up, with the same code, even if the focus leaves first.

import type { ScreenInput } from "./messages";

const NAMED_KEYS = new Map(
  Object.entries({
    Backspace: 8,
    Delete: 8,
    Tab: 9,
    Enter: 13,
    Escape: 27,
    ArrowUp: 17,
    ArrowDown: 18,
    ArrowLeft: 19,
    ArrowRight: 20,
    PageUp: 21,
    PageDown: 22,
    Home: 23,
    End: 24,
  }),
);

const SHIFT_ALONE = 255;
const [SHIFT, CTRL, ALT, CMD] = [1, 2, 4, 8];

/** Undefined for a key that sends nothing, such as F5. */
function codeOf({ key, code: physicalKey, shiftKey }: KeyboardEvent): number | undefined {
  if (/^[ -~]$/.test(key)) {
    return key.charCodeAt(0);
  }
  // A layout such as Russian has no ASCII letters, so there the key counts as it would on a US keyboard.
  const letter = /^(?:Key|Digit)(.)$/.exec(physicalKey)?.[1];
  return NAMED_KEYS.get(key) ?? (shiftKey ? letter : letter?.toLowerCase())?.charCodeAt(0);
}

function modifiersOf(event: KeyboardEvent): number {
  // Windows reports AltGr as Ctrl and Alt, although it only chooses the character.
  const ctrlAndAlt = event.getModifierState("AltGraph") ? 0 : (event.ctrlKey ? CTRL : 0) | (event.altKey ? ALT : 0);
  return (event.shiftKey ? SHIFT : 0) | ctrlAndAlt | (event.metaKey ? CMD : 0);
}

const keyUp = (code: number): ScreenInput => ({ kind: "keyUp", code, modifiers: 0 });
const keyDown = (code: number, modifiers: number): ScreenInput => ({ kind: "keyDown", code, modifiers });

/** Each method gives the events for the program, which may be none. */
export class Keyboard {
  /** The code that each held key went down with, by its physical name. */
  private readonly held = new Map<string, number>();
  private isShiftHeld = false;

  press(event: KeyboardEvent): ScreenInput[] {
    if (event.key === "Shift") {
      return event.repeat ? [] : this.changeShift(event);
    }
    const code = codeOf(event);
    if (code === undefined) {
      return [];
    }
    // A held `a` repeats as `A` once Shift is pressed.
    const earlier = this.held.get(event.code) ?? code;
    this.held.set(event.code, code);
    return [...(earlier === code ? [] : [keyUp(earlier)]), keyDown(code, modifiersOf(event))];
  }

  release(event: KeyboardEvent): ScreenInput[] {
    if (event.key === "Shift") {
      return this.isShiftHeld ? this.changeShift(event) : [];
    }
    // macOS does not report the keys that go up while Cmd is held.
    if (event.key === "Meta") {
      return this.releaseHeldKeys();
    }
    const code = this.held.get(event.code);
    this.held.delete(event.code);
    return code === undefined ? [] : [keyUp(code)];
  }

  releaseAll(): ScreenInput[] {
    const shift = this.isShiftHeld ? [keyDown(SHIFT_ALONE, 0)] : [];
    this.isShiftHeld = false;
    return [...this.releaseHeldKeys(), ...shift];
  }

  private releaseHeldKeys(): ScreenInput[] {
    const events = Array.from(this.held.values(), keyUp);
    this.held.clear();
    return events;
  }

  private changeShift(event: KeyboardEvent): ScreenInput[] {
    this.isShiftHeld = event.shiftKey;
    return [keyDown(SHIFT_ALONE, modifiersOf(event))];
  }
}
