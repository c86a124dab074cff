// Makes the editor of one file.

import { acceptCompletion, autocompletion, completionStatus } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { indentUnit } from "@codemirror/language";
import { nextDiagnostic } from "@codemirror/lint";
import { EditorState, Prec, type Extension } from "@codemirror/state";
import {
  activateHover,
  closeHoverTooltips,
  EditorView,
  hasHoverTooltips,
  highlightSpecialChars,
  keymap,
  lineNumbers,
} from "@codemirror/view";
import { annotations } from "./annotations";
import { pausedWord } from "./paused-word";

/** While the menu is being filled, Tab does nothing, so that a quick hand is not thrown out of the editor. */
function takeCompletion(view: EditorView): boolean {
  return acceptCompletion(view) || completionStatus(view.state) !== null;
}

function hoverAtCursor(view: EditorView): boolean {
  const { head } = view.state.selection.main;
  const isBeforeWord = /\S/.test(view.state.sliceDoc(head, head + 1));
  activateHover(view, head, isBeforeWord ? 1 : -1, { until: (change) => change.docChanged || !!change.selection });
  return true;
}

function closeHover(view: EditorView): boolean {
  const wasOpen = hasHoverTooltips(view.state);
  view.dispatch({ effects: closeHoverTooltips });
  return wasOpen;
}

/** Left to itself, Chromium gives such text an inline style, and reports that the content policy forbids it. */
function typeOverSelection(event: InputEvent, view: EditorView): boolean {
  const { state } = view;
  if (event.inputType !== "insertText" || !event.data || state.selection.main.empty || state.readOnly) {
    return false;
  }
  view.dispatch(state.replaceSelection(event.data), { userEvent: "input.type", scrollIntoView: true });
  return true;
}

/**
 * Tab takes a completion, and otherwise leaves the editor, so the keyboard is never trapped. Enter always starts a new
 * line: nearly every line ends in a word that has a completion.
 */
const KEYS = [
  { key: "Tab", run: takeCompletion },
  { key: "Mod-i", run: hoverAtCursor },
  { key: "Escape", run: closeHover },
  { key: "F8", run: nextDiagnostic },
  ...defaultKeymap.filter(({ key }) => key === "Enter"),
];

export function createEditor(parent: Element, name: string, text: string, extensions: Extension): EditorView {
  return new EditorView({
    parent,
    doc: text,
    extensions: [
      Prec.highest(keymap.of(KEYS)),
      keymap.of([...defaultKeymap, ...historyKeymap]),
      history(),
      lineNumbers(),
      highlightSpecialChars(),
      EditorView.lineWrapping,
      EditorView.domEventHandlers({ beforeinput: typeOverSelection }),
      autocompletion({ icons: false }),
      indentUnit.of("    "),
      EditorState.languageData.of(() => [{ commentTokens: { line: "//" } }]),
      EditorView.contentAttributes.of({ "aria-label": name }),
      annotations,
      pausedWord,
      extensions,
    ],
  });
}
