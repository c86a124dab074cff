// A breakpoint never stays in a listing, whose lines change with each edit. It goes to the source, or is refused.

import * as vscode from "vscode";
import { COMPILED_SCHEME, RUNNING_SCHEME } from "../programs";
import type { Links } from "./links";

const NOT_RUNNING =
  "This listing is not running, so a breakpoint here would never be hit. " +
  "Set it in the source, or in the listing of LUX: Step Through Bytecode.";
const NO_WORD = "A breakpoint needs an instruction that comes from a word of the source, and this line has none.";

function sourceBreakpoints(breakpoints: readonly vscode.Breakpoint[]): vscode.SourceBreakpoint[] {
  return breakpoints.filter((breakpoint) => breakpoint instanceof vscode.SourceBreakpoint);
}

/** A breakpoint on a whole line has column 0, and stops at the line's first word. */
function breakpointsOn(word: vscode.Location, links: Links): vscode.SourceBreakpoint[] {
  const { start } = word.range;
  const places = links.isFirstOnItsLine(word) ? [start, start.with({ character: 0 })] : [start];
  return sourceBreakpoints(vscode.debug.breakpoints).filter(
    ({ location: { uri, range } }) =>
      uri.toString() === word.uri.toString() && places.some((place) => place.isEqual(range.start)),
  );
}

/** A plain breakpoint toggles the word's own, and one with a condition or a message replaces it. */
function toggleOn(word: vscode.Location, links: Links, wanted: vscode.Breakpoint): void {
  const { enabled, condition, hitCondition, logMessage } = wanted;
  // VS Code drops a second breakpoint on one place, but goes on listing it to extensions for ever.
  const existing = breakpointsOn(word, links);
  vscode.debug.removeBreakpoints(existing);
  if (existing.length === 0 || [condition, hitCondition, logMessage].some(Boolean)) {
    vscode.debug.addBreakpoints([new vscode.SourceBreakpoint(word, enabled, condition, hitCondition, logMessage)]);
  }
}

/** `linksOf` gives the links of a listing whose code is running. */
export function registerListingBreakpoints(linksOf: (listing: vscode.Uri) => Links | undefined): vscode.Disposable {
  return vscode.debug.onDidChangeBreakpoints(({ added }) => {
    for (const breakpoint of sourceBreakpoints(added)) {
      const { uri, range } = breakpoint.location;
      if (![RUNNING_SCHEME, COMPILED_SCHEME].includes(uri.scheme)) {
        continue;
      }
      vscode.debug.removeBreakpoints([breakpoint]);
      const links = linksOf(uri);
      const word = links?.wordOfLine(range.start.line);
      if (links && word) {
        toggleOn(word, links, breakpoint);
      } else {
        void vscode.window.showInformationMessage(links ? NO_WORD : NOT_RUNNING);
      }
    }
  });
}
