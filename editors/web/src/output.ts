// What the program prints. Only the end of it is kept, so endless output cannot fill the page.

import { element } from "../../vscode/screen/elements";
import { part } from "./page";

const MAX_CHARACTERS = 20_000;
/** Output is drawn at most this often, which leaves the page time for the user. */
const DRAWING_MILLISECONDS = 50;

/** The category is that of the debug protocol: `stdout`, `stderr` or `console`. */
interface Piece {
  category: string;
  text: string;
}

export class Output {
  private readonly root = part("output");
  private pieces: Piece[] = [];
  private hasDropped = false;
  private timer: number | undefined;

  get hasErrors(): boolean {
    return this.pieces.some(({ category }) => category === "stderr");
  }

  clear(): void {
    this.pieces = [];
    this.hasDropped = false;
    this.draw();
  }

  add(category: string, text: string): void {
    const last = this.pieces.at(-1);
    if (last?.category === category) {
      last.text += text;
    } else {
      this.pieces.push({ category, text });
    }
    this.dropOldest();
    this.timer ??= setTimeout(this.draw, DRAWING_MILLISECONDS);
  }

  readonly draw = (): void => {
    clearTimeout(this.timer);
    this.timer = undefined;
    const { root } = this;
    const wasAtEnd = root.scrollTop + root.clientHeight >= root.scrollHeight - 4;
    const note = this.hasDropped ? [{ category: "console", text: "Earlier output is not shown.\n" }] : [];
    root.replaceChildren(...[...note, ...this.pieces].map(({ category, text }) => element("span", category, text)));
    if (wasAtEnd) {
      root.scrollTop = root.scrollHeight;
    }
  };

  private dropOldest(): void {
    let excess = this.pieces.reduce((sum, { text }) => sum + text.length, -MAX_CHARACTERS);
    this.hasDropped ||= excess > 0;
    for (const piece of this.pieces) {
      const dropped = Math.max(0, Math.min(excess, piece.text.length));
      piece.text = piece.text.slice(dropped);
      excess -= dropped;
    }
    this.pieces = this.pieces.filter(({ text }) => text);
  }
}
