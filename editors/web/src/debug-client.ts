// Talks to one lux-dap, which runs in a worker of its own.

import type { DebugProtocol } from "@vscode/debugprotocol";
import { startServer, type RunningServer, type Runtime } from "../../shared/programs";
import { FOLDER_URI } from "./programs";

export interface DebugListener {
  onEvent: (event: string, body: unknown) => void;
  onCrash: (reason: string) => void;
}

export class DebugClient {
  private readonly server: RunningServer;
  private readonly waiting = new Map<number, (response: DebugProtocol.Response) => void>();
  private lastSeq = 0;

  constructor(runtime: Runtime, listener: DebugListener) {
    this.server = startServer(runtime, "lux-dap", {
      cwd: FOLDER_URI,
      onMessage: (received) => {
        const message = received as DebugProtocol.Event | DebugProtocol.Response;
        if ("event" in message) {
          listener.onEvent(message.event, message.body);
        } else {
          this.waiting.get(message.request_seq)?.(message);
          this.waiting.delete(message.request_seq);
        }
      },
    });
    void this.server.ended.then(({ crash }) => {
      if (crash) {
        listener.onCrash(crash);
      }
    });
  }

  /** Gives the response's body, or rejects with the adapter's message. After `stop` it never settles. */
  request<Body>(command: string, args: object = {}): Promise<Body> {
    return new Promise((resolve, reject) => {
      this.waiting.set(++this.lastSeq, ({ success, body, message }) => {
        if (success) {
          resolve(body as Body);
        } else {
          reject(new Error(message));
        }
      });
      this.server.send({ type: "request", seq: this.lastSeq, command, arguments: args });
    });
  }

  /** Ends the worker, whatever the program is doing. */
  stop(): void {
    this.server.stop();
  }
}
