// The colours with which the source and the listing mark each other.

import * as vscode from "vscode";

const colour = (name: string): vscode.ThemeColor => new vscode.ThemeColor(name);

/** One kind of mark. It stands in one document at a time. */
class Mark {
  private readonly type: vscode.TextEditorDecorationType;
  private uri: string | undefined;
  private ranges: vscode.Range[] = [];

  constructor(options: vscode.DecorationRenderOptions) {
    this.type = vscode.window.createTextEditorDecorationType(options);
  }

  get isEmpty(): boolean {
    return this.ranges.length === 0;
  }

  set(uri?: vscode.Uri, ranges: vscode.Range[] = []): void {
    this.uri = uri?.toString();
    this.ranges = ranges;
    this.draw();
  }

  /** An editor forgets its marks when its tab is hidden. */
  draw(): void {
    for (const editor of vscode.window.visibleTextEditors) {
      editor.setDecorations(this.type, editor.document.uri.toString() === this.uri ? this.ranges : []);
    }
  }

  /** Scrolls to the mark, unless it can be seen. */
  reveal(): void {
    const [first] = this.ranges;
    for (const editor of vscode.window.visibleTextEditors) {
      if (first && editor.document.uri.toString() === this.uri) {
        editor.revealRange(first, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
      }
    }
  }

  dispose(): void {
    this.type.dispose();
  }
}

export class Marks {
  /** The instruction that runs next. VS Code itself marks its word in the source. */
  readonly next = new Mark({
    isWholeLine: true,
    backgroundColor: colour("editor.stackFrameHighlightBackground"),
    overviewRulerColor: colour("debugIcon.breakpointCurrentStackframeForeground"),
    after: { contentText: "◀", margin: "0 0 0 1ch", color: colour("debugIcon.breakpointCurrentStackframeForeground") },
  });

  /** All the instructions of the word that runs next. */
  readonly pausedWord = new Mark({
    isWholeLine: true,
    borderColor: colour("debugIcon.breakpointCurrentStackframeForeground"),
    borderStyle: "solid",
    borderWidth: "0 0 0 3px",
  });

  /** What the cursor points at on the other side. */
  readonly counterpart = new Mark({
    backgroundColor: colour("editor.wordHighlightStrongBackground"),
    outline: "1px solid",
    outlineColor: colour("focusBorder"),
  });

  readonly all = [this.next, this.pausedWord, this.counterpart];
}
