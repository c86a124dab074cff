// Keeps the rows of the Variables view open from step to step.
//
// VS Code fills that view 400 ms after a stop. If the next step is under way by then, it asks about a stop that is
// over, and lux-dap refuses. The view would show the refusal in place of its rows, and so forget which were open.
// It gets the last answer about the same rows instead, which is what it shows already, until the new stop fills it.

import type { Message } from "./protocol";

interface Row {
  name: string;
  variablesReference: number;
}

/** A row's number changes at each stop, so it is known here by its path: the names from its scope down to it. */
export class EarlierAnswers {
  private readonly pathByReference = new Map<unknown, string>();
  private readonly pathByRequest = new Map<number | undefined, string>();
  private readonly answerByPath = new Map<string, unknown>();

  noteRequest({ seq, command, arguments: { variablesReference, filter, start, count } = {} }: Message): void {
    const parent = this.pathByReference.get(variablesReference);
    if (command === "scopes") {
      this.pathByRequest.set(seq, "");
    } else if (command === "variables" && parent !== undefined) {
      this.pathByRequest.set(seq, parent + JSON.stringify({ filter, start, count }));
    }
  }

  /** Gives the message itself, unless it refuses to list rows that have been listed before. */
  replaceRefusal(message: Message): Message {
    const path = this.pathByRequest.get(message.request_seq);
    if (path === undefined) {
      return message;
    }
    this.pathByRequest.delete(message.request_seq);
    if (!message.success) {
      const body = this.answerByPath.get(path);
      return body ? { ...message, success: true, message: undefined, body } : message;
    }
    this.answerByPath.set(path, message.body);
    const { scopes, variables } = message.body as { scopes?: Row[]; variables?: Row[] };
    for (const { name, variablesReference } of scopes ?? variables ?? []) {
      this.pathByReference.set(variablesReference, `${path}/${name}`);
    }
    return message;
  }
}
