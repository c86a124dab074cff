// Runs the programs of the WebAssembly module, each in a worker of its own. This is the owner's side.

import { codeOf, type Files } from "./files";
import { CONGESTED_BYTES, STATUS_CRASHED, STATUS_STOPPED } from "./messages";
import type { Ending, FileCall, ProgramName, ServerName, Stream, WorkerHandle } from "./messages";

export type { Ending, ProgramName, ServerName, Stream, WorkerHandle };

export interface Runtime {
  /** lux.wasm, compiled once for all workers. */
  module: WebAssembly.Module;
  startWorker(): WorkerHandle;
  files: Files;
}

export interface ProgramOptions {
  args?: string[];
  /** The URI of the folder where relative paths start. */
  cwd?: string | undefined;
  /** Output then comes line by line, as a person expects it. */
  isTerminal?: boolean;
  /** If this gives a promise, the output counts as taken once that settles. Until then the program is held back. */
  onOutput(stream: Stream, bytes: Uint8Array): void | Promise<void>;
}

export interface RunningProgram {
  write(bytes: Uint8Array): void;
  endInput(): void;
  /** Ends it at once, whatever it is doing. */
  stop(): void;
  /** Never rejects. No output comes after it. */
  readonly ended: Promise<Ending>;
}

async function answerFileCall(worker: WorkerHandle, files: Files, { id, method, args }: FileCall): Promise<void> {
  try {
    const methods = files as Partial<Record<keyof Files, (...values: unknown[]) => Promise<unknown>>>;
    worker.post({ kind: "file-answer", id, value: await methods[method]?.(...args) });
  } catch (error) {
    worker.post({ kind: "file-answer", id, errorCode: codeOf(error) });
  }
}

/** Starts any of the programs, with bytes for its input and output. */
export function startProgram(runtime: Runtime, name: ProgramName, options: ProgramOptions): RunningProgram {
  const worker = runtime.startWorker();
  let hasEnded = false;
  let resolveEnded: (ending: Ending) => void;
  const ended = new Promise<Ending>((resolve) => (resolveEnded = resolve));
  const end = (ending: Ending): void => {
    hasEnded = true;
    worker.terminate();
    resolveEnded(ending);
  };

  // The worker only needs to know whether we have fallen behind, so small amounts are reported together.
  let takenBytes = 0;
  const takeOutput = async (stream: Stream, bytes: Uint8Array): Promise<void> => {
    try {
      await options.onOutput(stream, bytes);
    } finally {
      takenBytes += bytes.length;
      if (takenBytes >= CONGESTED_BYTES / 4) {
        worker.post({ kind: "output-taken", size: takenBytes });
        takenBytes = 0;
      }
    }
  };

  worker.listen(
    (message) => {
      if (hasEnded) {
        return;
      }
      if (message.kind === "output") {
        void takeOutput(message.stream, message.bytes);
      } else if (message.kind === "file-call") {
        void answerFileCall(worker, runtime.files, message);
      } else {
        end(message.ending);
      }
    },
    (reason) => {
      end({ status: STATUS_CRASHED, crash: reason });
    },
  );
  const { args = [], cwd, isTerminal = false } = options;
  worker.post({ kind: "start", module: runtime.module, name, args, cwd, isTerminal });

  return {
    write: (bytes) => {
      worker.post({ kind: "input", bytes });
    },
    endInput: () => {
      worker.post({ kind: "end-input" });
    },
    stop: () => {
      end({ status: STATUS_STOPPED });
    },
    ended,
  };
}

/** Runs a command with no input, and collects its output. A crash is also told in `stderr`. */
export async function runProgram(
  runtime: Runtime,
  name: "luxc" | "nux",
  options: Pick<ProgramOptions, "args" | "cwd">,
): Promise<Ending & Record<Stream, string>> {
  const decoders = { stdout: new TextDecoder(), stderr: new TextDecoder() };
  const texts = { stdout: "", stderr: "" };
  const program = startProgram(runtime, name, {
    ...options,
    onOutput: (stream, bytes) => {
      texts[stream] += decoders[stream].decode(bytes, { stream: true });
    },
  });
  program.endInput();
  const ending = await program.ended;
  return { ...ending, stdout: texts.stdout, stderr: texts.stderr + (ending.crash ? `${name}: ${ending.crash}\n` : "") };
}

export interface ServerOptions {
  cwd?: string | undefined;
  /** Gets each message of LSP or DAP. A promise holds the server back, as for `onOutput`. */
  onMessage(message: object): void | Promise<void>;
}

export interface RunningServer extends Pick<RunningProgram, "stop" | "ended"> {
  send(message: object): void;
}

/** Starts a server. After a crash nothing of it is left, so the owner may simply start another. */
export function startServer(runtime: Runtime, name: ServerName, options: ServerOptions): RunningServer {
  const encoder = new TextEncoder();
  const decoder = new TextDecoder();
  // A server writes to stderr only as it fails, such as that it is out of memory.
  let lastWords = "";
  const program = startProgram(runtime, name, {
    cwd: options.cwd,
    onOutput: (stream, bytes) => {
      const text = decoder.decode(bytes);
      if (stream === "stdout") {
        return options.onMessage(JSON.parse(text.slice(text.indexOf("\r\n\r\n"))) as object);
      }
      lastWords += text;
      return undefined;
    },
  });
  return {
    send: (message) => {
      const body = JSON.stringify(message);
      program.write(encoder.encode(`Content-Length: ${String(encoder.encode(body).length)}\r\n\r\n${body}`));
    },
    stop: () => {
      program.stop();
    },
    ended: program.ended.then((ending) => (ending.crash ? { ...ending, crash: lastWords + ending.crash } : ending)),
  };
}
