// The files of the open program: a tab and an editor for each, and the list of their problems.

import { forEachDiagnostic, setDiagnosticsEffect } from "@codemirror/lint";
import { EditorState, Transaction } from "@codemirror/state";
import { EditorView, type ViewUpdate } from "@codemirror/view";
import { BUNDLED_SCHEME, bundledFiles } from "../../shared/bundled";
import { MemoryFiles } from "../../shared/memory-files";
import type { Runtime } from "../../shared/programs";
import { button, element } from "../../vscode/screen/elements";
import { annotate } from "./annotations";
import { createEditor } from "./editor";
import editorStyles from "./editor.css" with { type: "text" };
import { LanguageClient } from "./language-client";
import { part } from "./page";
import { clearPausedWord, markPausedWord, type WordPlace } from "./paused-word";
import { uriOf, type ProgramFiles, type SourceFile } from "./programs";

/** The editor marks them all. */
const MAX_LISTED_PROBLEMS = 50;

/** What the servers need besides their files. */
export type Engine = Omit<Runtime, "files">;

interface OpenFile {
  name: string;
  view: EditorView;
  holder: HTMLElement;
  tab: HTMLButtonElement;
}

/**
 * In a document, CodeMirror adds its styles with a `style` element, which the content policy forbids. In a shadow
 * root it adopts a style sheet, which is allowed.
 */
function makeShadowRoot(host: HTMLElement): ShadowRoot {
  const root = host.attachShadow({ mode: "open" });
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(editorStyles);
  root.adoptedStyleSheets = [sheet];
  return root;
}

export class Sources {
  readonly runtime: Promise<Runtime>;
  private readonly disk = new MemoryFiles();
  private readonly language: LanguageClient;
  private readonly root: ShadowRoot;
  /** By URI. A bundled module joins the program's own files when a run stops in it. */
  private readonly open = new Map<string, OpenFile>();
  private shown: OpenFile | undefined;

  /** `onEdit` is told whether the edit was made in another tab. */
  constructor(
    engine: Promise<Engine>,
    private readonly firstFiles: ProgramFiles,
    private readonly onEdit: (isRemote: boolean) => void,
  ) {
    this.runtime = engine.then((loaded) => ({ ...loaded, files: this.disk }));
    this.language = new LanguageClient(this.runtime);
    const host = element("div", "");
    this.root = makeShadowRoot(host);
    part("editors").replaceChildren(host);
    part("tabs").replaceChildren();
    for (const file of firstFiles) {
      this.disk.set(uriOf(file), file.text);
      this.add(uriOf(file), file.path, file.text, true);
    }
    this.show(uriOf(firstFiles[0]));
    this.listProblems();
  }

  /** As they are now. */
  get files(): ProgramFiles {
    const [first, ...others] = this.firstFiles;
    const withEdits = (file: SourceFile): SourceFile => ({
      path: file.path,
      text: this.open.get(uriOf(file))?.view.state.doc.toString() ?? file.text,
    });
    return [withEdits(first), ...others.map(withEdits)];
  }

  /** This is an edit like any other, so it can be undone. */
  replaceTexts(files: ProgramFiles, isRemote: boolean): void {
    for (const file of files) {
      const view = this.open.get(uriOf(file))?.view;
      if (view && view.state.doc.toString() !== file.text) {
        const changes = { from: 0, to: view.state.doc.length, insert: file.text };
        view.dispatch({ changes, annotations: Transaction.remote.of(isRemote) });
      }
    }
  }

  focus(): void {
    this.shown?.view.focus();
  }

  /** Call this before `markWord`, since the place may be in a bundled module. */
  async load(uri: string): Promise<void> {
    if (uri.startsWith(`${BUNDLED_SCHEME}:`) && !this.open.has(uri)) {
      const bytes = await bundledFiles((await this.runtime).module).read(uri);
      if (!this.open.has(uri)) {
        this.add(uri, `${uri.slice(uri.lastIndexOf("/") + 1)} (bundled)`, new TextDecoder().decode(bytes), false);
      }
    }
  }

  markWord(uri: string, place: WordPlace): void {
    this.clearMark();
    const file = this.show(uri);
    if (file) {
      markPausedWord(file.view, place);
    }
  }

  clearMark(): void {
    for (const { view } of this.open.values()) {
      clearPausedWord(view);
    }
  }

  close(): void {
    for (const { view } of this.open.values()) {
      view.destroy();
    }
    this.open.clear();
    this.language.stop();
  }

  private add(uri: string, name: string, text: string, isEditable: boolean): void {
    const holder = this.root.appendChild(element("div", "file"));
    holder.hidden = true;
    const view = createEditor(holder, name, text, [
      this.language.client.plugin(uri, "lux"),
      EditorState.readOnly.of(!isEditable),
      EditorView.updateListener.of((update) => {
        this.handleUpdate(uri, update);
      }),
    ]);
    const tab = button("tab", () => this.show(uri));
    tab.textContent = name;
    part("tabs").append(tab);
    this.open.set(uri, { name, view, holder, tab });
  }

  private show(uri: string): OpenFile | undefined {
    const file = this.open.get(uri);
    if (file && file !== this.shown) {
      const hadFocus = this.shown?.view.hasFocus;
      for (const other of this.open.values()) {
        other.holder.hidden = other !== file;
        other.tab.ariaCurrent = String(other === file);
      }
      this.shown = file;
      part("tabs").scrollLeft = file.tab.offsetLeft - (part("tabs").clientWidth - file.tab.offsetWidth) / 2;
      if (hadFocus) {
        this.focus();
      }
      void annotate(file.view);
    }
    return file;
  }

  private handleUpdate(uri: string, { docChanged, view, transactions }: ViewUpdate): void {
    if (docChanged) {
      this.disk.set(uri, view.state.doc.toString());
      void annotate(view);
      this.onEdit(transactions.some((change) => change.annotation(Transaction.remote)));
    }
    if (transactions.some(({ effects }) => effects.some((effect) => effect.is(setDiagnosticsEffect)))) {
      this.listProblems();
      part("problems").ariaBusy = "false";
    } else if (docChanged) {
      this.listProblems();
    }
  }

  private listProblems(): void {
    const rows: HTMLElement[] = [];
    for (const [uri, { name, view }] of this.open) {
      forEachDiagnostic(view.state, ({ severity, message }, from, to) => {
        if (severity === "hint" || rows.length >= MAX_LISTED_PROBLEMS) {
          return;
        }
        const row = button(`problem ${severity}`, () => {
          this.show(uri);
          view.dispatch({ selection: { anchor: from, head: to }, scrollIntoView: true });
          view.focus();
        });
        const place = `${name}:${String(view.state.doc.lineAt(from).number)}`;
        row.append(
          element("b", "", severity),
          " ",
          element("span", "quiet", place),
          " ",
          message.replaceAll("\n", "; "),
        );
        rows.push(row);
      });
    }
    part("problems").replaceChildren(...rows);
  }
}
