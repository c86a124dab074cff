// A read-only view of what a program compiles to, which follows its files as they are saved.

import { execFile } from "node:child_process";
import * as path from "node:path";
import * as vscode from "vscode";
import { COMPILED_SCHEME, isLuxSource, programAt, type Program } from "../programs";
import { registerCommand } from "../report";
import type { Tools } from "../tools";

/** VS Code does not hand extensions a larger document than this. */
const MAX_LISTING_BYTES = 50 * 1024 * 1024;

const OPTIMISED = { option: "-O1", meaning: "optimised, as Run File runs it", other: "unoptimised code (-O0)" };
const UNOPTIMISED = { option: "-O0", meaning: "unoptimised, as the debugger runs it", other: "optimised code (-O1)" };

/** The first line of luxc's listing. It names the program, which for a library is another file. */
const TITLE = /^ *; (.*), -O\d\n/;

export class CompiledListings {
  private level = OPTIMISED;
  private readonly textChanged = new vscode.EventEmitter<vscode.Uri>();
  private readonly subscriptions = vscode.Disposable.from(
    this.textChanged,
    vscode.workspace.registerTextDocumentContentProvider(COMPILED_SCHEME, {
      onDidChange: this.textChanged.event,
      provideTextDocumentContent: (listing) => this.list(listing),
    }),
    vscode.languages.registerCodeLensProvider(
      { scheme: COMPILED_SCHEME },
      { provideCodeLenses: (listing) => this.levelSwitchLens(listing) },
    ),
    // The saved file may be a module of any listing.
    vscode.workspace.onDidSaveTextDocument(() => {
      this.refresh();
    }),
    registerCommand("lux.switchOptimisation", () => {
      this.level = this.level === OPTIMISED ? UNOPTIMISED : OPTIMISED;
      this.refresh();
    }),
  );

  constructor(private readonly tools: Tools) {}

  async show({ uri }: Program): Promise<void> {
    const listing = vscode.Uri.from({
      scheme: COMPILED_SCHEME,
      path: `${uri.path}.nux-listing`,
      query: uri.toString(),
    });
    // An image or an untitled buffer changes without being saved here.
    this.refresh();
    await vscode.window.showTextDocument(listing, { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true });
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private refresh(): void {
    for (const { uri } of vscode.workspace.textDocuments.filter((open) => open.uri.scheme === COMPILED_SCHEME)) {
      this.textChanged.fire(uri);
    }
  }

  private async list(listing: vscode.Uri): Promise<string> {
    const program = await programAt(listing);
    const level = isLuxSource(program) ? this.level : undefined;
    const { command, args, cwd } = await this.tools.invocation("list", program, level ? [level.option] : []);
    return new Promise((resolve) => {
      execFile(command, args, { cwd, maxBuffer: MAX_LISTING_BYTES }, (error, stdout, stderr) => {
        const output = error ? (stderr || error.message).trimEnd().replace(/^/gm, "; ") : stdout;
        const text = this.tools.scratch.withoutFolder(output);
        const name = path.basename(TITLE.exec(text)?.[1] ?? program.uri.path);
        resolve(level ? `; ${name}, ${level.option}: ${level.meaning}\n\n${text.replace(TITLE, "")}` : text);
      });
    });
  }

  private async levelSwitchLens(listing: vscode.TextDocument): Promise<vscode.CodeLens[]> {
    const command = { title: `Show ${this.level.other}`, command: "lux.switchOptimisation" };
    return isLuxSource(await programAt(listing.uri)) ? [new vscode.CodeLens(listing.lineAt(0).range, command)] : [];
  }
}
