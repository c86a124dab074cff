// What a paused program shows in the text: the stack beside the line, and values under the mouse.

import * as vscode from "vscode";
import { LANGUAGE_IDS } from "../languages";

/** More values than this would push the top of the stack off the screen. */
const INLINE_VALUES = 8;

/**
 * The shortest telling part of a value: a quotation's or a string's text, the name of the word or block that it points
 * at, else the number. The adapter writes `4120 [ dup * ]`, `65 (0x41, 'A')` and `10485760 (0xA00000, score holds 7)`.
 */
function briefly(value: string): string {
  const meaning = /^\S+ (\[.*)/.exec(value) ?? /^\S+ \(0x\w+, (".*|(?!'|in )\S+?)(?: holds .*)?\)$/.exec(value);
  return meaning?.[1] ?? value.split(" ")[0] ?? value;
}

const stackBesideTheLine: vscode.InlineValuesProvider = {
  async provideInlineValues(_document, _viewport, { frameId, stoppedLocation }) {
    const session = vscode.debug.activeDebugSession;
    if (session?.type !== "lux") {
      return [];
    }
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
    const values = variables.slice(0, INLINE_VALUES).map(({ value }) => briefly(value));
    const shown = [...values, ...(variables.length > INLINE_VALUES ? ["…"] : [])].reverse();
    return [new vscode.InlineValueText(stoppedLocation, `stack: ${shown.join(" ") || "empty"}`)];
  },
};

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
  return vscode.Disposable.from(
    vscode.languages.registerInlineValuesProvider([...LANGUAGE_IDS, "nux-listing"], stackBesideTheLine),
    vscode.languages.registerEvaluatableExpressionProvider("lux", selectionOrWord),
  );
}
