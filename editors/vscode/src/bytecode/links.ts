// The text of a running program's listing, and which of its lines belong to which word of the source.

import * as vscode from "vscode";
import { locationOf, type Listing } from "../debug/protocol";

/** The title and a blank line. */
const HEADING_LINES = 2;

interface Instruction {
  /** In the listing, from 0. */
  line: number;
  /** Code that the compiler added has none. */
  word?: vscode.Location;
}

export class Links {
  readonly text: string;
  private readonly byAddress = new Map<string, Instruction>();
  private readonly byLine = new Map<number, Instruction>();
  private readonly byFile = new Map<string, Required<Instruction>[]>();

  constructor({ title, lines }: Listing, session: vscode.DebugSession) {
    this.text = `; ${title}\n\n${lines.map(({ text }) => text).join("\n")}\n`;
    for (const [index, entry] of lines.entries()) {
      if (entry.address === undefined) {
        continue;
      }
      const line = index + HEADING_LINES;
      const word = locationOf(entry, session);
      this.byAddress.set(entry.address, { line, word });
      this.byLine.set(line, { line, word });
      if (word) {
        const ofFile = this.byFile.get(word.uri.toString()) ?? [];
        ofFile.push({ line, word });
        this.byFile.set(word.uri.toString(), ofFile);
      }
    }
  }

  hasCodeOf(uri: vscode.Uri): boolean {
    return this.byFile.has(uri.toString());
  }

  instructionAt(address: string | undefined): Instruction | undefined {
    return this.byAddress.get(address ?? "");
  }

  /** The address of the first instruction on the line or below it. */
  addressFrom(line: number): string | undefined {
    return [...this.byAddress].find(([, instruction]) => instruction.line >= line)?.[0];
  }

  wordOfLine(line: number): vscode.Location | undefined {
    return this.byLine.get(line)?.word;
  }

  linesOfWord({ uri, range }: vscode.Location): number[] {
    const ofFile = this.byFile.get(uri.toString()) ?? [];
    return ofFile.filter(({ word }) => word.range.isEqual(range)).map(({ line }) => line);
  }

  isFirstOnItsLine({ uri, range: { start } }: vscode.Location): boolean {
    const ofFile = this.byFile.get(uri.toString()) ?? [];
    return !ofFile.some(({ word }) => word.range.start.line === start.line && word.range.start.isBefore(start));
  }

  /** The lines of the innermost word at the cursor. Between words, those of all the words on its line. */
  linesAtCursor(uri: vscode.Uri, cursor: vscode.Position): number[] {
    const ofFile = this.byFile.get(uri.toString()) ?? [];
    const around = ofFile.map(({ word }) => word).filter(({ range }) => range.contains(cursor));
    const [innermost] = around.sort(
      (a, b) => b.range.start.compareTo(a.range.start) || a.range.end.compareTo(b.range.end),
    );
    return innermost
      ? this.linesOfWord(innermost)
      : ofFile.filter(({ word }) => word.range.start.line === cursor.line).map(({ line }) => line);
  }
}
