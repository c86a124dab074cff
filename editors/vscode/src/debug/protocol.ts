// The parts of the Debug Adapter Protocol, and of lux-dap's additions to it, that the extension reads.

import * as vscode from "vscode";

/** A request that never reaches lux-dap: adapter.ts answers it, and makes VS Code ask for all values again. */
export const REDRAW_VALUES = "lux/redrawValues";

/** The requests that set the program running. */
export const MOVES = new Set(["continue", "reverseContinue", "next", "stepIn", "stepOut", "stepBack"]);

export interface Source {
  name?: string;
  path?: string;
  sourceReference?: number;
  origin?: string;
}

/** Lines and columns count from 1. */
export interface Place {
  source?: Source;
  line?: number;
  column?: number;
  endLine?: number;
  endColumn?: number;
}

export interface Frame extends Place {
  id: number;
  instructionPointerReference?: string;
}

/** The answer to `lux/listing`. The place of an instruction is the word that it came from. */
export interface Listing {
  title: string;
  lines: (Place & { text: string; address?: string })[];
}

/** The event `lux/position`, in instructions. */
export interface Position {
  step: number;
  furthest: number;
}

export interface Message {
  type: "request" | "response" | "event";
  seq?: number;
  command?: string;
  arguments?: Record<string, unknown>;
  request_seq?: number;
  success?: boolean;
  message?: string;
  event?: string;
  body?: unknown;
}

/** Where a path is expected, a document that is no file stands as its URI. */
export function uriOfPath(path: string): vscode.Uri {
  return /^(file|untitled):/.test(path) ? vscode.Uri.parse(path) : vscode.Uri.file(path);
}

export function locationOf(place: Place, session?: vscode.DebugSession): vscode.Location | undefined {
  const { source, line, column = 1, endColumn = column } = place;
  const path = source?.path ?? source?.name;
  if (!path || !line) {
    return undefined;
  }
  const uri = source?.sourceReference ? vscode.debug.asDebugSourceUri({ ...source, path }, session) : uriOfPath(path);
  return new vscode.Location(uri, new vscode.Range(line - 1, column - 1, (place.endLine ?? line) - 1, endColumn - 1));
}
