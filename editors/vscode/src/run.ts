// Run File: runs a program in the terminal, or if it draws, in the Screen panel.
// Invariant: a file's name is never read as a command or a variable.

import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import * as fs from "node:fs/promises";
import { promisify } from "node:util";
import * as vscode from "vscode";
import { runInDebugger } from "./debug/launch";
import { isLuxSource, labelOf, workspaceFolderOf, type Program } from "./programs";
import type { Invocation, Tools } from "./tools";

/** The screen's path, as a string in an image or in its listing. A comment in the source is in neither. */
const SCREEN_IN_IMAGE = /\/(dev|sys)\/draw\0/;
const SCREEN_IN_LISTING = /^ *\d+ +; \d+ bytes: "\/(dev|sys)\/draw"$/m;

/** A program that does not compile counts as not drawing, so that the terminal shows its errors. */
async function draws(tools: Tools, program: Program): Promise<boolean> {
  if (!program.document) {
    return SCREEN_IN_IMAGE.test(await fs.readFile(program.uri.fsPath, "latin1"));
  }
  if (!isLuxSource(program)) {
    return false;
  }
  const { command, args, cwd } = await tools.invocation("list", program);
  const listing = await promisify(execFile)(command, args, { cwd, maxBuffer: Infinity }).catch(() => undefined);
  return SCREEN_IN_LISTING.test(listing?.stdout ?? "");
}

/** The command goes into a script, because VS Code expands `${…}` anywhere in a task, and has no escape for it. */
function scriptedExecution(tools: Tools, { command, args, cwd }: Invocation): vscode.ProcessExecution {
  const quoted = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;
  const run = `cd ${quoted(cwd)} && ${[command, ...args].map(quoted).join(" ")}`;
  const script = [
    // With the trap, Ctrl+C stops only the program.
    "trap : INT",
    `${run} && exit`,
    // The script itself succeeds, or VS Code would add a line of its own that names the script.
    "printf '\\n\\033[1;31mThe run ended with status %d.\\033[0m\\n' $?\n",
  ].join("\n");
  const name = `${createHash("sha256").update(script).digest("hex")}.sh`;
  return new vscode.ProcessExecution("/bin/sh", [tools.scratch.write(name, script)], { cwd: "/" });
}

/** The terminal takes the focus, so that what is typed goes to the program. */
async function runInTerminal(tools: Tools, program: Program): Promise<void> {
  const task = new vscode.Task(
    { type: "lux", action: "run", file: program.uri.toString() },
    workspaceFolderOf(program.uri) ?? vscode.TaskScope.Workspace,
    `run ${labelOf(program)}`,
    "lux",
    scriptedExecution(tools, await tools.invocation("run", program)),
    [],
  );
  // VS Code would put a tick on the tab of any other task that succeeds, and the script always does.
  task.isBackground = true;
  task.presentationOptions = { clear: true, echo: false, focus: true, showReuseMessage: false };
  await vscode.tasks.executeTask(task);
}

export async function runProgram(tools: Tools, program: Program): Promise<void> {
  await ((await draws(tools, program)) ? runInDebugger(program) : runInTerminal(tools, program));
}
