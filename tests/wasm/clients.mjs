// Small clients of both servers. Each is given a function like startServer of editors/shared/programs.ts, with the
// runtime already chosen. It uses nothing of Node's, so that it also runs in a page.

class Conversation {
  messages = [];
  #onNews = () => {};
  #ending;

  constructor(start, name, cwd) {
    const onMessage = (message) => {
      this.messages.push(message);
      this.#onNews();
    };
    this.server = start(name, { cwd, onMessage });
    this.server.ended.then((ending) => {
      this.#ending = ending;
      this.#onNews();
    });
  }

  /** Removes and gives the oldest message that fits, waiting for it if need be. */
  async take(fits) {
    for (;;) {
      const index = this.messages.findIndex(fits);
      if (index >= 0) return this.messages.splice(index, 1)[0];
      if (this.#ending) throw new Error(`the server has ended: ${JSON.stringify(this.#ending)}`);
      await new Promise((resolve) => (this.#onNews = resolve));
    }
  }
}

export class LanguageClient extends Conversation {
  #lastId = 0;

  constructor(start) {
    super(start, "lux-lsp");
  }

  async initialize(rootUri, initializationOptions) {
    await this.request("initialize", { processId: null, rootUri, capabilities: {}, initializationOptions });
    this.notify("initialized", {});
  }

  notify(method, params) {
    this.server.send({ jsonrpc: "2.0", method, params });
  }

  /** Sends a request, and gives its id. */
  ask(method, params) {
    this.server.send({ jsonrpc: "2.0", id: ++this.#lastId, method, params });
    return this.#lastId;
  }

  response(id) {
    return this.take((message) => message.id === id && !message.method);
  }

  async request(method, params) {
    const { result, error } = await this.response(this.ask(method, params));
    if (error) throw new Error(`${method}: ${error.message}`);
    return result;
  }

  at(method, uri, line, character, more) {
    return this.request(`textDocument/${method}`, { textDocument: { uri }, position: { line, character }, ...more });
  }

  open(uri, text) {
    this.notify("textDocument/didOpen", { textDocument: { uri, languageId: "lux", version: 1, text } });
  }

  /** The codes of the file's diagnostics, once the server has heard all that was sent. */
  async codes(uri) {
    return (await this.request("textDocument/diagnostic", { textDocument: { uri } })).items.map(({ code }) => code);
  }
}

export class DebugClient extends Conversation {
  #lastSeq = 0;

  constructor(start, cwd) {
    super(start, "lux-dap", cwd);
  }

  async request(command, args) {
    const seq = ++this.#lastSeq;
    this.server.send({ seq, type: "request", command, arguments: { threadId: 1, ...args } });
    const { success, message, body } = await this.take((each) => each.request_seq === seq);
    if (!success) throw new Error(`${command}: ${message}`);
    return body;
  }

  async event(name) {
    return (await this.take(({ event }) => event === name)).body;
  }

  /** `breakpoints` gives the line of one in each of some files. */
  async launch(options, breakpoints = {}) {
    await this.request("initialize", { adapterID: "lux" });
    await this.request("launch", options);
    for (const [path, line] of Object.entries(breakpoints)) {
      await this.request("setBreakpoints", { source: { path }, breakpoints: [{ line }] });
    }
    await this.request("configurationDone");
  }

  /** The innermost call at the next stop. */
  async stop() {
    await this.event("stopped");
    return (await this.request("stackTrace")).stackFrames[0];
  }

  /** All that the program prints until it ends. */
  async output() {
    await this.event("terminated");
    const printed = this.messages.filter(({ event, body }) => event === "output" && body.category === "stdout");
    return printed.map(({ body }) => body.output).join("");
  }
}
