// Keeps a stop's marker on its word while the file has unsaved edits. lux-dap knows only what is on disk, so the
// places in its call stacks are moved through the edits that have been made since the last save.

import * as vscode from "vscode";
import { LANGUAGES } from "../languages";
import { locationOf, type Place } from "./protocol";

type Edit = Pick<vscode.TextDocumentContentChangeEvent, "range" | "text">;

/** Text that is typed right at a word's start goes before the word, and at its end, after it. */
function moveThrough({ range, text }: Edit, position: vscode.Position, side: "start" | "end"): vscode.Position {
  if (side === "start" ? position.isBefore(range.start) : position.isBeforeOrEqual(range.start)) {
    return position;
  }
  if (position.isBefore(range.end)) {
    return range.start;
  }
  const lines = text.split("\n");
  const lastLine = range.start.line + lines.length - 1;
  const lastColumn = (lines.length === 1 ? range.start.character : 0) + (lines.at(-1)?.length ?? 0);
  const isOnSameLine = position.line === range.end.line;
  return new vscode.Position(
    position.line - range.end.line + lastLine,
    isOnSameLine ? position.character - range.end.character + lastColumn : position.character,
  );
}

export class UnsavedEdits {
  /** Oldest first. They count only while the document is unsaved. */
  private readonly editsByDocument = new WeakMap<vscode.TextDocument, Edit[]>();
  private readonly subscription = vscode.workspace.onDidChangeTextDocument((change) => {
    this.record(change);
  });

  /** Gives the place in the editor's text that `place` means in the saved file. */
  follow<Moved extends Place>(place: Moved): Moved {
    const location = place.source?.sourceReference ? undefined : locationOf(place);
    const file = location?.uri.toString();
    const document = vscode.workspace.textDocuments.find(({ uri, isDirty }) => isDirty && uri.toString() === file);
    const edits = document && this.editsByDocument.get(document);
    if (!location || !edits) {
      return place;
    }
    const start = edits.reduce((position, edit) => moveThrough(edit, position, "start"), location.range.start);
    const movedEnd = edits.reduce((position, edit) => moveThrough(edit, position, "end"), location.range.end);
    const end = movedEnd.isBefore(start) ? start : movedEnd;
    return {
      ...place,
      line: start.line + 1,
      column: start.character + 1,
      endLine: end.line + 1,
      endColumn: end.character + 1,
    };
  }

  dispose(): void {
    this.subscription.dispose();
  }

  /** `isDirty` is still false at a file's first edit. A save, or undoing all edits, is an empty change that clears it. */
  private record({ document, contentChanges }: vscode.TextDocumentChangeEvent): void {
    if (!document.isUntitled && LANGUAGES.has(document.languageId)) {
      const edits = (document.isDirty ? this.editsByDocument.get(document) : undefined) ?? [];
      // The changes of one event are in an order in which each range is still right when its turn comes.
      edits.push(...contentChanges);
      this.editsByDocument.set(document, edits);
    }
  }
}
