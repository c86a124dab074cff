// A breakpoint never stays in a listing, whose lines change with each edit. It goes to the source, or is refused.

import * as vscode from "vscode";
import { isListing } from "../programs";
import { registerCommand } from "../report";
import type { Links } from "./links";
import type { RunningListing } from "./running";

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
function toggleOn(word: vscode.Location, links: Links, wanted: Partial<vscode.Breakpoint>): void {
  const { enabled, condition, hitCondition, logMessage } = wanted;
  // VS Code drops a second breakpoint on one place, but goes on listing it to extensions for ever.
  const existing = breakpointsOn(word, links);
  vscode.debug.removeBreakpoints(existing);
  if (existing.length === 0 || [condition, hitCondition, logMessage].some(Boolean)) {
    vscode.debug.addBreakpoints([new vscode.SourceBreakpoint(word, enabled, condition, hitCondition, logMessage)]);
  }
}

export function registerListingBreakpoints(running: RunningListing): vscode.Disposable {
  let queue: Thenable<unknown> = Promise.resolve();
  const toggle = ({ uri, range }: vscode.Location, wanted: Partial<vscode.Breakpoint> = {}): void => {
    const links = running.linksOf(uri);
    const word = links?.wordOfLine(range.start.line);
    if (!links || !word) {
      void vscode.window.showInformationMessage(links ? NO_WORD : NOT_RUNNING);
      return;
    }
    // The window echoes each change to the list of breakpoints, and a late echo would undo the next toggle. So that
    // waits for the answer to a command that does nothing, which comes after the echo.
    queue = queue.then(() => {
      toggleOn(word, links, wanted);
      return vscode.commands.executeCommand("noop");
    });
  };
  return vscode.Disposable.from(
    // F9. VS Code's own command puts a breakpoint in the listing, and a quick second press would only remove that.
    registerCommand("lux.toggleListingBreakpoint", () => {
      const editor = vscode.window.activeTextEditor;
      if (editor) {
        toggle(new vscode.Location(editor.document.uri, editor.selection.active));
      }
    }),
    // Every other way to set one, such as a click in the margin.
    vscode.debug.onDidChangeBreakpoints(({ added }) => {
      for (const breakpoint of sourceBreakpoints(added).filter(({ location }) => isListing(location.uri))) {
        vscode.debug.removeBreakpoints([breakpoint]);
        toggle(breakpoint.location, breakpoint);
      }
    }),
  );
}
