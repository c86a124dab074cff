// Shows a paused program's stack, locals and calls, and the bytecode around the instruction that runs next.

import type { DebugProtocol } from "@vscode/debugprotocol";
import { button, element } from "../../vscode/screen/elements";
import type { DebugClient } from "./debug-client";
import { part } from "./page";

const MAX_VALUES = 100;
const MAX_CALLS = 20;
/** A listing may have a million lines, so only this many are shown on each side of the current one. */
const LINES_AROUND = 150;

/** A line of the answer to `lux/listing`. */
export interface ListingLine {
  text: string;
  address?: string;
}

export interface PausedState {
  /** The innermost is first. */
  calls: DebugProtocol.StackFrame[];
  stack: DebugProtocol.Variable[];
  locals: DebugProtocol.Variable[];
}

export async function readPausedState(client: DebugClient): Promise<PausedState> {
  type Body<Response extends DebugProtocol.Response> = Response["body"];
  const trace = await client.request<Body<DebugProtocol.StackTraceResponse>>("stackTrace", {
    threadId: 1,
    levels: MAX_CALLS,
  });
  const calls = trace.stackFrames;
  const { scopes } = await client.request<Body<DebugProtocol.ScopesResponse>>("scopes", { frameId: calls[0]?.id });
  const read = async (name: string): Promise<DebugProtocol.Variable[]> => {
    const { variablesReference } = scopes.find((scope) => scope.name === name) ?? {};
    // The one beyond the limit tells that there are more.
    const args = { variablesReference, start: 0, count: MAX_VALUES + 1 };
    return variablesReference
      ? (await client.request<Body<DebugProtocol.VariablesResponse>>("variables", args)).variables
      : [];
  };
  const [stack, locals] = await Promise.all([read("Data stack"), read("Locals")]);
  return { calls, stack, locals };
}

function showValues(list: HTMLElement, variables: DebugProtocol.Variable[]): void {
  const rows = variables.slice(0, MAX_VALUES).map(({ name, value }) => {
    // A value is a number, and then perhaps what else it may stand for.
    const [, number = "", meaning = ""] = /^(\S*)(.*)$/s.exec(value) ?? [];
    const row = element(
      "li",
      "",
      element("b", "", number),
      element("span", "meaning", meaning),
      element("i", "", name),
    );
    row.title = value;
    return row;
  });
  list.replaceChildren(...rows, ...(variables.length > MAX_VALUES ? [element("li", "quiet", "and more")] : []));
}

/** A halted machine stands after its last instruction, and then no line is marked. */
function showBytecode(listing: ListingLine[], address: string | undefined, hasHalted: boolean): void {
  const current = listing.findLastIndex((line) => Number(line.address) <= Number(address));
  const first = Math.max(0, current - LINES_AROUND);
  const rows = listing.slice(first, current + LINES_AROUND + 1).map(({ text }) => {
    const [, code = "", comment = ""] = /^([^;]*)(.*)$/s.exec(text) ?? [];
    return element("div", "", code, element("span", "quiet", comment));
  });
  const root = part("bytecode");
  root.replaceChildren(...rows);
  const row = rows[current - first];
  if (row) {
    row.ariaCurrent = hasHalted ? null : "step";
    root.scrollTop = row.offsetTop - (root.clientHeight - row.offsetHeight) / 2;
  }
}

function show({ calls, stack, locals }: PausedState, listing: ListingLine[], hasHalted: boolean): void {
  part("inspector").hidden = false;
  showValues(part("stack"), stack);
  showValues(part("locals"), locals);
  part("locals-section").hidden = hasHalted || locals.length === 0;
  part("calls-section").hidden = hasHalted || calls.length < 2;
  showBytecode(listing, calls[0]?.instructionPointerReference, hasHalted);
}

export function showPause(
  state: PausedState,
  listing: ListingLine[],
  onChooseCall: (call: DebugProtocol.StackFrame) => void,
): void {
  const rows = state.calls.map((call) => {
    const row = button("call", () => {
      onChooseCall(call);
    });
    return Object.assign(row, { textContent: call.name, title: `Show where ${call.name} stands` });
  });
  part("calls").replaceChildren(...rows);
  show(state, listing, false);
}

/** After a plain run the output gets all the room, unless the program has left something on the stack. */
export function showEnd(state: PausedState, listing: ListingLine[]): void {
  if (state.stack.length > 0 || !part("inspector").hidden) {
    show(state, listing, true);
  }
}

export function hideInspector(): void {
  part("inspector").hidden = true;
}
