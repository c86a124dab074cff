// Marks the word that a paused program runs next.

import { StateEffect, StateField, type Text } from "@codemirror/state";
import { Decoration, EditorView, type DecorationSet } from "@codemirror/view";

/** Lines and columns count from 1, as in the debug protocol. */
export interface WordPlace {
  line: number;
  column: number;
  endLine?: number;
  endColumn?: number;
}

const setPausedWord = StateEffect.define<DecorationSet>();

export const pausedWord = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (old, { effects, changes }) => effects.find((effect) => effect.is(setPausedWord))?.value ?? old.map(changes),
  provide: (field) => EditorView.outerDecorations.from(field),
});

function offsetOf(text: Text, line: number, column: number): number {
  const { from, to } = text.line(Math.min(line, text.lines));
  return Math.min(from + column - 1, to);
}

export function markPausedWord(
  view: EditorView,
  { line, column, endLine = line, endColumn = column }: WordPlace,
): void {
  const { doc } = view.state;
  const from = offsetOf(doc, line, column);
  const to = offsetOf(doc, endLine, endColumn);
  const marks = from < to ? [Decoration.mark({ class: "paused-word" }).range(from, to)] : [];
  view.dispatch({
    effects: [setPausedWord.of(Decoration.set(marks)), EditorView.scrollIntoView(from, { yMargin: 60 })],
  });
}

export function clearPausedWord(view: EditorView): void {
  if (view.state.field(pausedWord).size > 0) {
    view.dispatch({ effects: setPausedWord.of(Decoration.none) });
  }
}
