// Runs lux-dap and passes messages to and from it. A few change on the way: an untitled buffer becomes a file, a failed
// launch becomes a notification, and a late question from the Variables view gets an answer (earlier-answers.ts).

import { spawn, type ChildProcessByStdio } from "node:child_process";
import type { Readable, Writable } from "node:stream";
import * as vscode from "vscode";
import { StreamMessageReader, StreamMessageWriter } from "vscode-languageclient/node";
import { report, withoutLinks } from "../report";
import type { Tools } from "../tools";
import { EarlierAnswers } from "./earlier-answers";
import { locationOf, REDRAW_VALUES, type Message, type Place } from "./protocol";

/** A copy of the message in which each path that is `from` is `to`. */
function withPath(message: Message, from: string, to: string): Message {
  const replace = (key: string, value: unknown): unknown =>
    (key === "path" || key === "program") && value === from ? to : value;
  return JSON.parse(JSON.stringify(message, replace)) as Message;
}

async function showFailure(reason: string, place: vscode.Location | undefined): Promise<void> {
  const isChosen = await vscode.window.showErrorMessage(withoutLinks(reason), ...(place ? ["Go to Error"] : []));
  if (isChosen && place) {
    await vscode.window.showTextDocument(place.uri, { selection: place.range });
  }
}

class Adapter extends vscode.Disposable implements vscode.DebugAdapter {
  private readonly sent = new vscode.EventEmitter<Message>();
  readonly onDidSendMessage = this.sent.event;
  private readonly process: ChildProcessByStdio<Writable, Readable, null>;
  private readonly writer: StreamMessageWriter;
  private readonly earlierAnswers = new EarlierAnswers();
  private untitled: { uri: string; copy: string } | undefined;
  private runsToCursor = false;
  private firstError: vscode.Location | undefined;

  constructor(
    private readonly tools: Tools,
    private readonly session: vscode.DebugSession,
  ) {
    super(() => {
      this.process.kill();
      this.sent.dispose();
    });
    const cwd = session.workspaceFolder?.uri.fsPath;
    this.process = spawn(tools.find("lux-dap"), { cwd, stdio: ["pipe", "pipe", "ignore"] });
    // The two protocols frame their messages alike.
    this.writer = new StreamMessageWriter(this.process.stdin);
    new StreamMessageReader(this.process.stdout).listen((message) => {
      this.passToEditor(message as unknown as Message);
    });
    this.process.on("error", (error) => {
      this.endWith(error.message);
    });
    this.process.on("exit", (status, signal) => {
      if (status !== 0 && !this.process.killed) {
        this.endWith(signal ?? `status ${String(status)}`);
      }
    });
    this.copyUntitled();
  }

  handleMessage(message: Message): void {
    const { seq, command } = message;
    if (command === REDRAW_VALUES) {
      this.sent.fire({ type: "response", request_seq: seq, command, success: true });
      this.sent.fire({ type: "event", event: "invalidated", body: { areas: ["variables"] } });
      return;
    }
    this.earlierAnswers.noteRequest(message);
    if (command === "restart") {
      this.copyUntitled();
    } else if (command === "setInstructionBreakpoints") {
      this.runsToCursor = message.arguments?.runsToCursor === true;
    }
    const passed = this.untitled ? withPath(message, this.untitled.uri, this.untitled.copy) : message;
    this.writer.write(passed as never).catch(() => {
      this.sent.fire({ type: "response", request_seq: seq, command, success: false, message: "lux-dap has ended." });
    });
  }

  private copyUntitled(): void {
    const uri = String(this.session.configuration.program);
    const document = vscode.workspace.textDocuments.find((open) => open.isUntitled && open.uri.toString() === uri);
    if (document) {
      this.untitled = { uri, copy: this.tools.scratch.copyOf(document) };
    }
  }

  private passToEditor(original: Message): void {
    const message = this.untitled ? withPath(original, this.untitled.copy, this.untitled.uri) : original;
    if (message.event === "output") {
      const output = message.body as Place & { category?: string };
      this.firstError ??= output.category === "stderr" ? locationOf(output, this.session) : undefined;
    } else if (message.event === "stopped" && this.runsToCursor) {
      // At an instruction breakpoint, VS Code would open its Disassembly view over the source.
      const stop = message.body as { reason: string };
      stop.reason = stop.reason === "instruction breakpoint" ? "breakpoint" : stop.reason;
    } else if (message.command === "launch" && !message.success) {
      // VS Code's own report is a modal dialog that offers to open launch.json, even where there is none.
      const format = message.message ?? "The program could not be started.";
      message.body = { error: { id: 1, format, showUser: false } };
      void showFailure(format, this.firstError);
    }
    this.sent.fire(this.earlierAnswers.replaceRefusal(message));
  }

  private endWith(cause: string): void {
    void report(`lux-dap ended unexpectedly: ${cause}`);
    this.sent.fire({ type: "event", event: "terminated" });
  }
}

export function registerAdapter(tools: Tools): vscode.Disposable {
  return vscode.debug.registerDebugAdapterDescriptorFactory("lux", {
    createDebugAdapterDescriptor: (session) => new vscode.DebugAdapterInlineImplementation(new Adapter(tools, session)),
  });
}
