// What a worker and its owner post to each other. A worker runs one program, once.

import type { Files } from "./files";

export type ServerName = "lux-lsp" | "lux-dap";
export type ProgramName = ServerName | "luxc" | "nux";
export type Stream = "stdout" | "stderr";

export interface Ending {
  status: number;
  /** Why, if the program neither ended by itself nor was stopped. */
  crash?: string;
}

export interface Start {
  kind: "start";
  module: WebAssembly.Module;
  name: ProgramName;
  args: string[];
  cwd: string | undefined;
  isTerminal: boolean;
}

export interface FileCall {
  kind: "file-call";
  id: number;
  method: keyof Files;
  args: unknown[];
}

export type ToWorker =
  | Start
  | { kind: "input"; bytes: Uint8Array }
  | { kind: "end-input" }
  | { kind: "output-taken"; size: number }
  | { kind: "file-answer"; id: number; value?: unknown; errorCode?: string };

export type ToOwner =
  /** Each output of a server is one whole frame. */
  { kind: "output"; stream: Stream; bytes: Uint8Array } | FileCall | { kind: "ended"; ending: Ending };

/** As a shell reports Ctrl+C and an abort. */
export const STATUS_STOPPED = 130;
export const STATUS_CRASHED = 134;

/** Above this much output that the owner has not taken, a program waits. It is CONNECTION_CONGESTED_BYTES. */
export const CONGESTED_BYTES = 256 * 1024;

/** The owner's end of a worker. node.ts and browser.ts make one. */
export interface WorkerHandle {
  post(message: ToWorker): void;
  listen(onMessage: (message: ToOwner) => void, onFailure: (reason: string) => void): void;
  terminate(): void;
}

/** The worker's end. */
export interface OwnerHandle {
  post(message: ToOwner): void;
  listen(onMessage: (message: ToWorker) => void): void;
  /** Calls back as soon as the messages that are waiting have been delivered. A timer would take milliseconds. */
  afterMessages(callback: () => void): void;
}
