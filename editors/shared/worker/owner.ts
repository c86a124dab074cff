// The owner, as a worker sees it: a source of input and of files, and a place for output.

import { FileError, type Files } from "../files";
import type { OwnerHandle, Stream, ToWorker } from "../messages";

interface OpenCall {
  resolve(value: unknown): void;
  reject(error: Error): void;
}

export class Owner {
  /** What has arrived and was not yet read, oldest first. */
  readonly input: Uint8Array[] = [];
  hasEndedInput = false;
  /** Output that was posted, and that the owner has not yet said it has taken. */
  untakenBytes = 0;
  /** Set whenever it takes some, for the server's loop to clear. */
  hasTakenOutput = false;

  readonly files: Required<Files> = {
    stat: (...args) => this.call("stat", args),
    read: (...args) => this.call("read", args),
    list: (...args) => this.call("list", args),
    write: (...args) => this.call("write", args),
    rename: (...args) => this.call("rename", args),
    remove: (...args) => this.call("remove", args),
    realUri: (...args) => this.call("realUri", args),
  };

  private readonly openCalls = new Map<number, OpenCall>();
  private lastCallId = 0;
  private wakeWaiter: (() => void) | undefined;

  constructor(private readonly handle: OwnerHandle) {}

  receive(message: Exclude<ToWorker, { kind: "start" }>): void {
    if (message.kind === "file-answer") {
      const call = this.openCalls.get(message.id);
      this.openCalls.delete(message.id);
      if (message.errorCode) {
        call?.reject(new FileError(message.errorCode));
      } else {
        call?.resolve(message.value);
      }
      return;
    }
    if (message.kind === "output-taken") {
      this.untakenBytes -= message.size;
      this.hasTakenOutput = true;
    } else if (message.kind === "end-input") {
      this.hasEndedInput = true;
    } else if (message.bytes.length > 0) {
      this.input.push(message.bytes);
    }
    this.wake();
  }

  write(stream: Stream, bytes: Uint8Array): void {
    this.untakenBytes += bytes.length;
    this.handle.post({ kind: "output", stream, bytes });
  }

  /** Waits until input arrives, output is taken, `wake` is called, or any time that is given has passed. */
  async waitForNews(milliseconds?: number): Promise<void> {
    const timer = milliseconds === undefined ? undefined : setTimeout(this.wake, milliseconds);
    await new Promise<void>((resolve) => (this.wakeWaiter = resolve));
    clearTimeout(timer);
  }

  readonly wake = (): void => this.wakeWaiter?.();

  /** Lets in the messages that arrived while the program was busy. */
  takeMessages(): Promise<void> {
    return new Promise((resolve) => {
      this.handle.afterMessages(resolve);
    });
  }

  private call<T>(method: keyof Files, args: unknown[]): Promise<T> {
    const id = ++this.lastCallId;
    this.handle.post({ kind: "file-call", id, method, args });
    return new Promise<T>((resolve, reject) => this.openCalls.set(id, { resolve, reject }));
  }
}
