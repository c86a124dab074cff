// The code that the debugger is running, beside the source. Each marks the other as the program or the cursor moves.

import * as path from "node:path";
import * as vscode from "vscode";
import { uriOfPath, type Frame, type Listing } from "../debug/protocol";
import type { Run, Runs } from "../debug/runs";
import { RUNNING_SCHEME } from "../programs";
import { report } from "../report";
import { Links } from "./links";
import { Marks } from "./marks";

const ENDED = "; This run has ended. F5 starts another.";

/** A program has one listing, which stays open from one run to the next. */
function listingUri({ session }: Run): vscode.Uri {
  const program = uriOfPath(String(session.configuration.program));
  const name = `${path.basename(program.path)} (running).nux-listing`;
  return vscode.Uri.from({ scheme: RUNNING_SCHEME, path: name, query: program.toString() });
}

function editorOf(uri: vscode.Uri): vscode.TextEditor | undefined {
  return vscode.window.visibleTextEditors.find(({ document }) => document.uri.toString() === uri.toString());
}

function wholeLines(uri: vscode.Uri, lines: number[]): vscode.Range[] {
  const document = editorOf(uri)?.document;
  return document ? lines.filter((line) => line < document.lineCount).map((line) => document.lineAt(line).range) : [];
}

/** The frame that is selected in the Call Stack view, else the innermost. */
async function selectedFrame({ session }: Run): Promise<Frame | undefined> {
  const selected = vscode.debug.activeStackItem;
  const id = selected instanceof vscode.DebugStackFrame ? selected.frameId : undefined;
  const frames = async (levels?: number): Promise<Frame[]> => {
    const answer: unknown = await session.customRequest("stackTrace", { threadId: selected?.threadId ?? 1, levels });
    return (answer as { stackFrames: Frame[] }).stackFrames;
  };
  // A call stack may be thousands deep, so the rest is fetched only when needed.
  const [innermost] = await frames(1);
  return id === undefined || innermost?.id === id
    ? innermost
    : ((await frames()).find((frame) => frame.id === id) ?? innermost);
}

async function fetchListing({ session }: Run): Promise<Listing> {
  try {
    return (await session.customRequest("lux/listing")) as Listing;
  } catch (cause) {
    throw new Error(`The debugger cannot list the running code: ${(cause as Error).message}`, { cause });
  }
}

/** The listing that the adapter gave for one launch of a run. */
interface Loaded {
  run: Run;
  launches: number;
  uri: vscode.Uri;
  links: Links;
}

export class RunningListing {
  private loaded: Loaded | undefined;
  private readonly texts = new Map<string, string>();
  private readonly marks = new Marks();
  private readonly textChanged = new vscode.EventEmitter<vscode.Uri>();
  private queue = Promise.resolve();
  private opensAtNextPause = false;
  /** A save leaves the running code as it is, but moves the words that it links to. */
  private haveWordsMoved = false;
  private readonly subscriptions: vscode.Disposable;

  constructor(private readonly runs: Runs) {
    // A request fails when the program has moved on or ended meanwhile, and another update then follows.
    const update = (): void => void this.enqueue(() => this.update()).catch(() => undefined);
    this.subscriptions = vscode.Disposable.from(
      this.textChanged,
      ...this.marks.all,
      vscode.workspace.registerTextDocumentContentProvider(RUNNING_SCHEME, {
        onDidChange: this.textChanged.event,
        provideTextDocumentContent: (uri) => this.texts.get(uri.toString()) ?? ENDED,
      }),
      runs.onDidChange(() => {
        this.marks.counterpart.set();
        update();
      }),
      vscode.window.onDidChangeVisibleTextEditors(update),
      vscode.workspace.onDidSaveTextDocument(() => {
        this.haveWordsMoved = true;
        update();
      }),
      vscode.workspace.onDidChangeTextDocument(({ document }) => {
        if (document.uri.scheme === RUNNING_SCHEME) {
          update();
        }
      }),
      vscode.window.onDidChangeTextEditorSelection((change) => this.followCursor(change)),
    );
  }

  /** Undefined unless the URI is that of the listing whose code is running. */
  linksOf(listing: vscode.Uri): Links | undefined {
    return listing.toString() === this.loaded?.uri.toString() ? this.loaded.links : undefined;
  }

  /** Whether the file is part of the code that is running. An older lux-dap cannot list that code. */
  async covers(file: vscode.Uri | undefined): Promise<boolean> {
    const run = this.runs.active;
    const loaded = run && (await this.load(run).catch(() => undefined));
    if (!loaded || !file) {
      return false;
    }
    return ["debug", RUNNING_SCHEME].includes(file.scheme) || loaded.links.hasCodeOf(file);
  }

  show(): Promise<void> {
    return this.enqueue(() => this.open());
  }

  /** For a run that is starting: the listing can only go beside the source once VS Code has shown that. */
  showWhenPaused(): Promise<void> {
    this.opensAtNextPause = true;
    return this.enqueue(() => this.update());
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  /** Runs one action at a time. Each waits for the adapter, and one that finished late would undo a newer one. */
  private enqueue(action: () => Promise<void>): Promise<void> {
    const done = this.queue.then(action);
    this.queue = done.catch(() => undefined);
    return done;
  }

  private setText(uri: vscode.Uri, text: string): void {
    if (this.texts.get(uri.toString()) !== text) {
      this.texts.set(uri.toString(), text);
      this.textChanged.fire(uri);
    }
  }

  private async load(run: Run): Promise<Loaded> {
    if (this.loaded?.run !== run || this.loaded.launches !== run.launches || this.haveWordsMoved) {
      this.haveWordsMoved = false;
      const { launches, session } = run;
      const listing = await fetchListing(run);
      this.loaded = { run, launches, uri: listingUri(run), links: new Links(listing, session) };
      this.setText(this.loaded.uri, this.loaded.links.text);
    }
    return this.loaded;
  }

  private async open(): Promise<void> {
    const run = this.runs.active;
    if (!run || editorOf(listingUri(run))) {
      return;
    }
    // An image with no sources is stepped in its listing already.
    if (run.isPaused && (await selectedFrame(run))?.source?.origin === "disassembled") {
      return;
    }
    const { uri } = await this.load(run);
    const source = vscode.window.activeTextEditor;
    await vscode.window.showTextDocument(uri, { viewColumn: vscode.ViewColumn.Beside, preview: false });
    // Otherwise a step into another file would open it over the listing, whenever that had the focus.
    if (vscode.window.tabGroups.activeTabGroup.tabs.length === 1) {
      await vscode.commands.executeCommand("workbench.action.lockEditorGroup");
    }
    if (source) {
      await vscode.window.showTextDocument(source.document, source.viewColumn);
    }
  }

  private async update(): Promise<void> {
    const run = this.runs.active;
    if (this.opensAtNextPause && run?.isPaused && vscode.debug.activeStackItem instanceof vscode.DebugStackFrame) {
      this.opensAtNextPause = false;
      await this.open().catch(report);
    }
    if (!run && this.loaded) {
      this.setText(this.loaded.uri, this.loaded.links.text.replace(/.*/, ENDED));
      this.loaded = undefined;
    }
    const isShown = run !== undefined && editorOf(listingUri(run)) !== undefined;
    void vscode.commands.executeCommand("setContext", "lux.showsRunningCode", isShown);
    if (isShown && run.isPaused) {
      await this.markPause(run);
      return;
    }
    for (const mark of this.marks.all) {
      mark.set();
    }
    if (isShown) {
      await this.load(run);
    }
  }

  private async markPause(run: Run): Promise<void> {
    const frame = await selectedFrame(run);
    const { uri, links } = await this.load(run);
    const { next, pausedWord, counterpart } = this.marks;
    const instruction = links.instructionAt(frame?.instructionPointerReference);
    pausedWord.set(uri, wholeLines(uri, instruction?.word ? links.linesOfWord(instruction.word) : []));
    next.set(uri, wholeLines(uri, instruction ? [instruction.line] : []));
    counterpart.draw();
    if (counterpart.isEmpty) {
      next.reveal();
    }
  }

  private async followCursor({ textEditor, selections, kind }: vscode.TextEditorSelectionChangeEvent): Promise<void> {
    const { uri, links } = this.loaded ?? {};
    const cursor = selections[0]?.active;
    // The debugger moves the cursor too, at each stop, and that is marked already.
    const { Keyboard, Mouse } = vscode.TextEditorSelectionChangeKind;
    if (!uri || !links || !cursor || !editorOf(uri) || (kind !== Keyboard && kind !== Mouse)) {
      return;
    }
    const { counterpart } = this.marks;
    if (textEditor.document.uri.toString() !== uri.toString()) {
      counterpart.set(uri, wholeLines(uri, links.linesAtCursor(textEditor.document.uri, cursor)));
      counterpart.reveal();
      return;
    }
    const word = links.wordOfLine(cursor.line);
    counterpart.set(word?.uri, word && [word.range]);
    const sourceGroup = vscode.window.tabGroups.all.find(({ viewColumn }) => viewColumn !== textEditor.viewColumn);
    if (word && sourceGroup && !editorOf(word.uri)) {
      await vscode.window.showTextDocument(word.uri, { viewColumn: sourceGroup.viewColumn, preserveFocus: true });
      counterpart.draw();
    }
    counterpart.reveal();
  }
}
