// A Screen panel: the tab that holds the view of one ScreenModel at a time. The view's own code is in ../../screen.

import * as vscode from "vscode";
import type { FromView } from "../../screen/messages";
import type { ScreenModel } from "../../screen/model";

/** package.json makes a group lock itself when it opens with this type, so that a stop shows its source elsewhere. */
export const PANEL_TYPE = "lux.screen";

/** The page holds nothing that came from a program, and may load nothing but our script and styles. */
function pageOf(webview: vscode.Webview, folder: vscode.Uri): string {
  const address = (file: string): string => webview.asWebviewUri(vscode.Uri.joinPath(folder, file)).toString();
  const nonce = crypto.randomUUID();
  const policy = `default-src 'none'; base-uri 'none'; form-action 'none'; script-src 'nonce-${nonce}'; style-src 'nonce-${nonce}'`;
  return `<!DOCTYPE html>
    <html lang="en">
      <head>
        <meta charset="utf-8">
        <meta http-equiv="Content-Security-Policy" content="${policy}">
        <link nonce="${nonce}" rel="stylesheet" href="${address("vscode-webview.css")}">
      </head>
      <body><script nonce="${nonce}" src="${address("vscode-webview.js")}"></script></body>
    </html>`;
}

/** Only a group that the panel has to itself is locked. The first group is left to the source. */
function freeColumn(): vscode.ViewColumn {
  const { Two, Three, Four, Five, Six, Seven, Eight, Nine } = vscode.ViewColumn;
  const taken = vscode.window.tabGroups.all.filter(({ tabs }) => tabs.length > 0).map(({ viewColumn }) => viewColumn);
  return [Two, Three, Four, Five, Six, Seven, Eight].find((column) => !taken.includes(column)) ?? Nine;
}

/** What a panel shows. */
export interface PanelContent {
  readonly model: ScreenModel;
  /** Stands in for the title of a program that has none. */
  readonly name: string;
  handleViewMessage: (message: FromView) => void;
}

export class ScreenPanel {
  private readonly tab: vscode.WebviewPanel;
  /** VS Code discards the page of a hidden tab, and loads it again when the tab comes back. */
  private isLoaded = false;
  private isPageFocused = false;

  constructor(
    extension: vscode.Uri,
    private shown: PanelContent,
    takesFocus: boolean,
    onDidClose: () => void,
  ) {
    const folder = vscode.Uri.joinPath(extension, "screen");
    this.tab = vscode.window.createWebviewPanel(
      PANEL_TYPE,
      "Screen",
      { viewColumn: freeColumn(), preserveFocus: !takesFocus },
      { enableScripts: true, enableForms: false, localResourceRoots: [folder] },
    );
    this.tab.iconPath = vscode.Uri.joinPath(extension, "images/file.svg");
    this.tab.webview.onDidReceiveMessage((message: FromView) => {
      this.handleViewMessage(message);
    });
    this.tab.onDidChangeViewState(() => {
      if (!this.tab.visible) {
        this.forgetPage();
      }
    });
    this.tab.onDidDispose(() => {
      this.forgetPage();
      onDidClose();
    });
    this.tab.webview.html = pageOf(this.tab.webview, folder);
    this.updateTitle();
  }

  get content(): PanelContent {
    return this.shown;
  }

  set content(content: PanelContent) {
    this.shown.model.disconnect();
    this.shown = content;
    this.connect();
    this.updateTitle();
  }

  /** Whether keys go to the panel. Its group need not be the active one: showing a stop's source changes that. */
  get hasFocus(): boolean {
    return this.isPageFocused;
  }

  get isVisible(): boolean {
    return this.tab.visible;
  }

  reveal(takesFocus: boolean): void {
    this.tab.reveal(this.tab.viewColumn, !takesFocus);
    if (takesFocus && this.isLoaded) {
      void this.tab.webview.postMessage({ kind: "takeFocus" });
    }
  }

  updateTitle(): void {
    const title = `Screen: ${this.shown.model.state.title.replace(/\s+/g, " ").trim() || this.shown.name}`;
    if (this.tab.title !== title) {
      this.tab.title = title;
    }
  }

  dispose(): void {
    this.tab.dispose();
  }

  private handleViewMessage(message: FromView): void {
    if (message.kind === "ready") {
      this.isLoaded = true;
      this.connect();
    } else if (message.kind === "focus") {
      this.isPageFocused = message.hasFocus;
    } else {
      this.shown.handleViewMessage(message);
    }
  }

  private connect(): void {
    if (this.isLoaded) {
      this.shown.model.connect((message) => void this.tab.webview.postMessage(message));
    }
  }

  private forgetPage(): void {
    this.isLoaded = false;
    this.isPageFocused = false;
    this.shown.model.disconnect();
  }
}
