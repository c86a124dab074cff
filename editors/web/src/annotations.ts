// Colours the text by the server's semantic tokens, and shows its inlay hints: the stack at the end of each line.
// CodeMirror's LSP client has neither.

import { LSPPlugin } from "@codemirror/lsp-client";
import { StateEffect, StateField, type Range, type Text } from "@codemirror/state";
import { Decoration, EditorView, WidgetType, type DecorationSet } from "@codemirror/view";
import type { InlayHint, SemanticTokens, SemanticTokensLegend } from "vscode-languageserver-protocol";
import { element } from "../../vscode/screen/elements";

const NUMBERS_PER_TOKEN = 5;

class HintWidget extends WidgetType {
  constructor(private readonly label: string) {
    super();
  }

  override eq(other: HintWidget): boolean {
    return other.label === this.label;
  }

  override toDOM(): HTMLElement {
    return element("span", "hint", this.label);
  }
}

const setAnnotations = StateEffect.define<DecorationSet>();

/** Until the server has answered an edit, the old annotations move with their text. */
export const annotations = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (old, { effects, changes }) => effects.find((effect) => effect.is(setAnnotations))?.value ?? old.map(changes),
  provide: (field) => EditorView.decorations.from(field),
});

function colours(text: Text, data: number[], legend: SemanticTokensLegend): Range<Decoration>[] {
  const ranges: Range<Decoration>[] = [];
  let line = 1;
  let column = 0;
  for (let index = 0; index < data.length; index += NUMBERS_PER_TOKEN) {
    const [lines = 0, columns = 0, length = 0, type = 0, bits = 0] = data.slice(index, index + NUMBERS_PER_TOKEN);
    line += lines;
    column = lines > 0 ? columns : column + columns;
    const names = [legend.tokenTypes[type] ?? "", ...legend.tokenModifiers.filter((_, bit) => bits & (1 << bit))];
    const from = text.line(line).from + column;
    ranges.push(Decoration.mark({ class: names.map((name) => `token-${name}`).join(" ") }).range(from, from + length));
  }
  return ranges;
}

/** Asks the server about the text as it is now. An answer that a later edit has overtaken is dropped. */
export async function annotate(view: EditorView): Promise<void> {
  const plugin = LSPPlugin.get(view);
  if (!plugin?.client.connected) {
    return;
  }
  const { client, uri } = plugin;
  await client.initializing;
  client.sync();
  const text = view.state.doc;
  const textDocument = { uri };
  const range = { start: plugin.toPosition(0), end: plugin.toPosition(text.length) };
  // A refusal means that the text has changed or the server has gone, and then we are called again or not needed.
  const [tokens, hints] = await Promise.all([
    client.request<object, SemanticTokens | null>("textDocument/semanticTokens/full", { textDocument }),
    client.request<object, InlayHint[] | null>("textDocument/inlayHint", { textDocument, range }),
  ]).catch(() => []);
  const legend = client.serverCapabilities?.semanticTokensProvider?.legend;
  if (!tokens || !legend || view.state.doc !== text) {
    return;
  }
  const widgets = (hints ?? []).map(({ label, position }) => {
    const widget = new HintWidget(typeof label === "string" ? label : label.map(({ value }) => value).join(""));
    return Decoration.widget({ widget, side: 1 }).range(plugin.fromPosition(position));
  });
  view.dispatch({
    effects: setAnnotations.of(Decoration.set([...colours(text, tokens.data, legend), ...widgets], true)),
  });
}
