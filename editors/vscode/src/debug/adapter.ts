// Runs lux-dap and passes messages to and from it. A few change on the way: an untitled buffer becomes a file, a failed
// launch becomes a notification, a late question from the Variables view gets an answer (earlier-answers.ts), a call
// stack follows unsaved edits (unsaved-edits.ts), and pictures go to the Screen panel (../screen/session.ts).

import { spawn, type ChildProcessByStdio } from "node:child_process";
import * as path from "node:path";
import type { Readable, Writable } from "node:stream";
import * as vscode from "vscode";
import { StreamMessageReader, StreamMessageWriter } from "vscode-languageclient/node";
import { report, withoutLinks } from "../report";
import type { Screens } from "../screen/screens";
import type { SessionScreen } from "../screen/session";
import type { Tools } from "../tools";
import { EarlierAnswers } from "./earlier-answers";
import { locationOf, REDRAW_VALUES, type Message, type Place } from "./protocol";
import { UnsavedEdits } from "./unsaved-edits";

/** The extension numbers its own requests from here, where VS Code's never get to. */
const FIRST_OWN_SEQ = 1_000_000_000;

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
  private readonly screen: SessionScreen;
  private readonly ownRequests = new Map<number | undefined, (response: Message) => void>();
  private nextOwnSeq = FIRST_OWN_SEQ;
  private untitled: { uri: string; copy: string } | undefined;
  private runsToCursor = false;
  private firstError: vscode.Location | undefined;

  constructor(
    private readonly tools: Tools,
    private readonly session: vscode.DebugSession,
    private readonly unsavedEdits: UnsavedEdits,
    screens: Screens,
  ) {
    super(() => {
      this.process.kill();
      this.sent.dispose();
    });
    const cwd = session.workspaceFolder?.uri.fsPath;
    this.process = spawn(tools.find("lux-dap"), { cwd, stdio: ["pipe", "pipe", "ignore"] });
    this.screen = screens.create(session, this.request.bind(this), this.passToEditor.bind(this));
    // The two protocols frame their messages alike.
    this.writer = new StreamMessageWriter(this.process.stdin);
    new StreamMessageReader(this.process.stdout).listen((message) => {
      this.receive(message as unknown as Message);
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
    this.screen.noteRequest(message);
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

  /** Asks the adapter something without VS Code's knowledge. Once the adapter has ended, there is no answer. */
  private request(command: string, args: object): Promise<unknown> {
    const seq = this.nextOwnSeq++;
    return new Promise((resolve, reject) => {
      this.ownRequests.set(seq, ({ success, body, message }) => {
        if (success) {
          resolve(body);
        } else {
          reject(new Error(message));
        }
      });
      this.writer.write({ type: "request", seq, command, arguments: args } as never).catch(() => undefined);
    });
  }

  private receive(message: Message): void {
    const answerOwnRequest = this.ownRequests.get(message.request_seq);
    if (answerOwnRequest) {
      this.ownRequests.delete(message.request_seq);
      answerOwnRequest(message);
    } else {
      this.screen.handleAdapterMessage(message);
    }
  }

  /** Names each file as the Explorer does: from the workspace's folder, or for a file outside any, from its own. */
  private withShortPaths(text: string): string {
    const { workspaceFolder, configuration } = this.session;
    const folder = workspaceFolder?.uri.fsPath ?? path.dirname(String(configuration.program));
    const short = this.tools.scratch.withoutFolder(text);
    return path.isAbsolute(folder) && folder !== path.sep ? short.replaceAll(folder + path.sep, "") : short;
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
      const output = message.body as Place & { category?: string; output: string };
      // These are the adapter's own words. What the program prints or logs has no source, and stays as it is.
      if (output.category === "console" || (output.category === "stderr" && output.source)) {
        output.output = this.withShortPaths(output.output);
      }
      this.firstError ??= output.category === "stderr" ? locationOf(output, this.session) : undefined;
    } else if (message.event === "stopped" && this.runsToCursor) {
      // At an instruction breakpoint, VS Code would open its Disassembly view over the source.
      const stop = message.body as { reason: string };
      stop.reason = stop.reason === "instruction breakpoint" ? "breakpoint" : stop.reason;
    } else if (message.command === "stackTrace" && message.success) {
      const stack = message.body as { stackFrames: Place[] };
      stack.stackFrames = stack.stackFrames.map((frame) => this.unsavedEdits.follow(frame));
    } else if (message.command === "restart" && !message.success) {
      message.message &&= this.withShortPaths(message.message);
      delete message.body;
    } else if (message.command === "launch" && !message.success) {
      // VS Code's own report is a modal dialog that offers to open launch.json, even where there is none.
      const format = this.withShortPaths(message.message ?? "The program could not be started.");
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

export function registerAdapter(tools: Tools, screens: Screens): vscode.Disposable {
  const unsavedEdits = new UnsavedEdits();
  return vscode.Disposable.from(
    unsavedEdits,
    vscode.debug.registerDebugAdapterDescriptorFactory("lux", {
      createDebugAdapterDescriptor: (session) =>
        new vscode.DebugAdapterInlineImplementation(new Adapter(tools, session, unsavedEdits, screens)),
    }),
  );
}
