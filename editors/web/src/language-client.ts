// Connects CodeMirror's LSP client to lux-lsp, which runs in a worker.

import { hoverTooltips, LSPClient, serverCompletion, serverDiagnostics, type Transport } from "@codemirror/lsp-client";
import DOMPurify from "dompurify";
import { startServer, type RunningServer, type Runtime } from "../../shared/programs";
import { showNotice } from "./page";
import { FOLDER_URI } from "./programs";

/** A text that crashes the server would otherwise start it again for ever. */
const MAX_RESTARTS = 3;

/** The first request also waits for the module, which may come over a slow line. */
const TIMEOUT_MILLISECONDS = 300_000;

/** Hovers quote the user's comments. The server escapes those, and besides nothing may pass that loads or links. */
const PLAIN_MARKUP = { ALLOWED_TAGS: ["p", "br", "hr", "pre", "code", "em", "strong", "ul", "li"], ALLOWED_ATTR: [] };

/** With no grammar in the page, the server colours comments and strings too. */
const CAPABILITIES = { textDocument: { semanticTokens: { augmentsSyntaxTokens: false }, inlayHint: {} } };

export class LanguageClient {
  readonly client = new LSPClient({
    rootUri: FOLDER_URI,
    timeout: TIMEOUT_MILLISECONDS,
    initializationOptions: { diagnostics: { workspace: false } },
    sanitizeHTML: (html) => DOMPurify.sanitize(html, PLAIN_MARKUP),
    extensions: [
      serverDiagnostics(),
      hoverTooltips(),
      // The server ranks the words by the stack, and a LUX name may hold any sign, so it is asked after every key.
      serverCompletion({ override: true, validFor: /$./ }),
      { clientCapabilities: CAPABILITIES },
    ],
  });
  private server: Promise<RunningServer> | undefined;
  private restarts = 0;

  constructor(private readonly runtime: Promise<Runtime>) {
    this.connect();
  }

  stop(): void {
    this.client.disconnect();
    void this.server?.then((server) => {
      server.stop();
    });
  }

  private connect(): void {
    const listeners = new Set<(json: string) => void>();
    const onMessage = (message: object): void => {
      for (const listener of listeners) {
        listener(JSON.stringify(message));
      }
    };
    const server = this.runtime.then((runtime) => startServer(runtime, "lux-lsp", { cwd: FOLDER_URI, onMessage }));
    const transport: Transport = {
      send: (json) =>
        void server.then((running) => {
          running.send(JSON.parse(json) as object);
        }),
      subscribe: (listener) => listeners.add(listener),
      unsubscribe: (listener) => listeners.delete(listener),
    };
    this.server = server;
    this.client.connect(transport);
    void server.then(async ({ ended }) => {
      const { crash } = await ended;
      if (crash) {
        this.recover(crash);
      }
    });
  }

  private recover(crash: string): void {
    this.client.disconnect();
    if (this.restarts++ < MAX_RESTARTS) {
      this.connect();
    } else {
      showNotice("error", `The language server keeps failing (${crash}). Your text is kept; reload to try again.`);
    }
  }
}
