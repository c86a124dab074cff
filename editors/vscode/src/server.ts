// Keeps one language server running for the window.

import * as vscode from "vscode";
import * as lsp from "vscode-languageclient/node";
import { LANGUAGE_IDS } from "./languages";
import { report } from "./report";
import type { Tools } from "./tools";

/** Tells the server which commands its code lenses, refactorings and completions may name. */
const clientCommands: lsp.StaticFeature = {
  fillClientCapabilities(capabilities) {
    capabilities.experimental = {
      commands: ["lux.run", "lux.debug", "lux.showReferences", "lux.renameNewWord", "editor.action.triggerSuggest"],
    };
  },
  initialize: () => undefined,
  getState: () => ({ kind: "static" }),
  clear: () => undefined,
};

const settings = (): unknown => vscode.workspace.getConfiguration().get("lux");

/** The part of the answer to `lux/fileInfo` that we show. */
export interface FileInfo {
  dialect: "300k" | "current";
  reason: string;
}

export class LanguageServer {
  readonly output = vscode.window.createOutputChannel("LUX");
  private readonly stateChanged = new vscode.EventEmitter<void>();
  readonly onDidChangeState = this.stateChanged.event;
  private client: lsp.LanguageClient | undefined;
  private lastChange = Promise.resolve();

  constructor(private readonly tools: Tools) {}

  get state(): lsp.State {
    return this.client?.state ?? lsp.State.Stopped;
  }

  /** Undefined if the server is not running, or is too old to say. */
  async fileInfo(document: vscode.TextDocument): Promise<FileInfo | undefined> {
    const client = this.client;
    const ours = client?.initializeResult?.capabilities.experimental as { fileInfoProvider?: boolean } | undefined;
    if (!client?.isRunning() || !ours?.fileInfoProvider) {
      return undefined;
    }
    const textDocument = client.code2ProtocolConverter.asTextDocumentIdentifier(document);
    return (await client.sendRequest<FileInfo | null>("lux/fileInfo", { textDocument }).catch(() => null)) ?? undefined;
  }

  /** Starts the server, or starts it afresh. Calls that overlap take turns. */
  restart(): Promise<void> {
    this.lastChange = this.lastChange
      .then(() => this.stop())
      .then(() => this.start())
      .catch((error: unknown) => void report(error));
    return this.lastChange;
  }

  async sendSettings(): Promise<void> {
    await this.lastChange;
    await this.client?.sendNotification(lsp.DidChangeConfigurationNotification.type, { settings: { lux: settings() } });
  }

  async dispose(): Promise<void> {
    await this.lastChange;
    await this.stop();
    this.output.dispose();
    this.stateChanged.dispose();
  }

  /** A lens carries the protocol's plain objects, where VS Code's own command wants instances of its classes. */
  async showReferences(uri: string, position: lsp.Position, locations: lsp.Location[]): Promise<void> {
    const convert = this.client?.protocol2CodeConverter;
    if (convert) {
      await vscode.commands.executeCommand(
        "editor.action.showReferences",
        convert.asUri(uri),
        convert.asPosition(position),
        locations.map((location) => convert.asLocation(location)),
      );
    }
  }

  private async start(): Promise<void> {
    const options: lsp.LanguageClientOptions = {
      documentSelector: LANGUAGE_IDS.flatMap((language) =>
        ["file", "untitled"].map((scheme) => ({ language, scheme })),
      ),
      initializationOptions: settings,
      outputChannel: this.output,
    };
    this.client = new lsp.LanguageClient("lux", "LUX", { command: this.tools.find("lux-lsp") }, options);
    this.client.registerFeature(clientCommands);
    this.client.onDidChangeState(() => {
      this.stateChanged.fire();
    });
    await this.client.start();
  }

  private async stop(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    // A server that has died or hangs cannot be stopped politely, and must not keep the next from starting.
    await client?.dispose().catch(() => undefined);
  }
}
