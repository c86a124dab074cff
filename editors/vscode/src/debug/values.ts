// What a paused program shows in the text: the stack beside the line, and values under the mouse.

import { setTimeout as pause } from "node:timers/promises";
import * as vscode from "vscode";
import { LANGUAGE_IDS } from "../languages";
import { REDRAW_VALUES } from "./protocol";

/** More values than this would push the top of the stack off the screen. */
const INLINE_VALUES = 8;

/** How long to wait before each reminder to show the stack. The first is enough, unless the window is busy. */
const REMINDER_MILLISECONDS = [200, 400, 800, 1600, 3200, 6400];

/**
 * The shortest telling part of a value: a quotation's or a string's text, the name of the word or block that it points
 * at, else the number. The adapter writes `4120 [ dup * ]`, `65 (0x41, 'A')` and `10485760 (0xA00000, score holds 7)`.
 */
function shortValue(value: string): string {
  const meaning = /^\S+ (\[.*)/.exec(value) ?? /^\S+ \(0x\w+, (".*|(?!'|in )\S+?)(?: holds .*)?\)$/.exec(value);
  return meaning?.[1] ?? value.split(" ")[0] ?? value;
}

class StackBesideTheLine implements vscode.InlineValuesProvider {
  private lastAsked: { sessionId: string; frameId: number } | undefined;

  /**
   * An editor that VS Code makes for a stop, as it does for an image, starts to listen for stops only once it is idle.
   * It has missed this one by then, so VS Code is reminded until it asks for the stack.
   */
  async remindNewEditor(): Promise<void> {
    const frame = vscode.debug.activeStackItem;
    const setting = vscode.workspace.getConfiguration("debug").get("inlineValues");
    if (!(frame instanceof vscode.DebugStackFrame) || frame.session.type !== "lux" || setting === "off") {
      return;
    }
    for (const milliseconds of REMINDER_MILLISECONDS) {
      await pause(milliseconds);
      const wasAsked = this.lastAsked?.sessionId === frame.session.id && this.lastAsked.frameId === frame.frameId;
      if (wasAsked || vscode.debug.activeStackItem !== frame) {
        return;
      }
      await frame.session.customRequest(REDRAW_VALUES);
    }
  }

  async provideInlineValues(
    _document: vscode.TextDocument,
    _viewport: vscode.Range,
    { frameId, stoppedLocation }: vscode.InlineValueContext,
  ): Promise<vscode.InlineValue[]> {
    const session = vscode.debug.activeDebugSession;
    if (session?.type !== "lux") {
      return [];
    }
    this.lastAsked = { sessionId: session.id, frameId };
    const { scopes } = (await session.customRequest("scopes", { frameId })) as {
      scopes: { name: string; variablesReference: number }[];
    };
    const stack = scopes.find((scope) => scope.name === "Data stack");
    if (!stack) {
      return [];
    }
    const { variables } = (await session.customRequest("variables", {
      variablesReference: stack.variablesReference,
      count: INLINE_VALUES + 1,
    })) as { variables: { value: string }[] };

    // The adapter lists the top first.
    const values = variables.slice(0, INLINE_VALUES).map(({ value }) => shortValue(value));
    const shown = [...values, ...(variables.length > INLINE_VALUES ? ["…"] : [])].reverse();
    return [new vscode.InlineValueText(stoppedLocation, `stack: ${shown.join(" ") || "empty"}`)];
  }
}

/**
 * The selection under the mouse, else the whole word: VS Code would take only a piece of `MATH::square` or `even?`.
 * The adapter declines a word that is no value, and VS Code then shows the usual hover, with the word's effect.
 */
const selectionOrWord: vscode.EvaluatableExpressionProvider = {
  provideEvaluatableExpression(document, position) {
    const selection = vscode.window.visibleTextEditors
      .flatMap((editor) => (editor.document === document ? editor.selections : []))
      .find((range) => range.contains(position) && /\S\s+\S/.test(document.getText(range)));
    const range = selection ?? document.getWordRangeAtPosition(position);
    return range && new vscode.EvaluatableExpression(range, document.getText(range));
  },
};

export function registerValues(): vscode.Disposable {
  const stackBesideTheLine = new StackBesideTheLine();
  // A reminder fails if the session has ended meanwhile, and is not needed then.
  const remind = (): void => void stackBesideTheLine.remindNewEditor().catch(() => undefined);
  return vscode.Disposable.from(
    // The editor and the selected frame are announced in either order.
    vscode.window.onDidChangeVisibleTextEditors(remind),
    vscode.debug.onDidChangeActiveStackItem(remind),
    vscode.languages.registerInlineValuesProvider([...LANGUAGE_IDS, "nux-listing"], stackBesideTheLine),
    vscode.languages.registerEvaluatableExpressionProvider("lux", selectionOrWord),
  );
}
