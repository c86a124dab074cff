// Run File: runs a program in the terminal. A file's name is never read as a command or a variable.

import { createHash } from "node:crypto";
import * as vscode from "vscode";
import { labelOf, workspaceFolderOf, type Program } from "./programs";
import type { Invocation, Tools } from "./tools";

/** VS Code says that a process "failed to launch" if it fails within half a second, so a failed run lasts longer. */
const SECONDS_AFTER_FAILURE = "0.6";

/** The command goes into a script, because VS Code expands `${…}` anywhere in a task, and has no escape for it. */
function scriptedExecution(tools: Tools, { command, args, cwd }: Invocation): vscode.ProcessExecution {
  const quoted = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;
  const run = `cd ${quoted(cwd)} && ${[command, ...args].map(quoted).join(" ")}`;
  const script = [
    // With the trap, Ctrl+C stops only the program.
    "trap : INT",
    `${run} && exit`,
    "status=$?",
    "printf '\\nThe run ended with status %d.\\n' $status",
    `sleep ${SECONDS_AFTER_FAILURE}`,
    "exit $status\n",
  ].join("\n");
  const name = `${createHash("sha256").update(script).digest("hex")}.sh`;
  return new vscode.ProcessExecution("/bin/sh", [tools.scratch.write(name, script)], { cwd: "/" });
}

/** Runs the program in the terminal, which takes the focus so that what is typed goes to the program. */
export async function runProgram(tools: Tools, program: Program): Promise<void> {
  const task = new vscode.Task(
    { type: "lux", action: "run", file: program.uri.toString() },
    workspaceFolderOf(program.uri) ?? vscode.TaskScope.Workspace,
    `run ${labelOf(program)}`,
    "lux",
    scriptedExecution(tools, await tools.invocation("run", program)),
    [],
  );
  task.presentationOptions = { clear: true, echo: false, focus: true, showReuseMessage: false };
  await vscode.tasks.executeTask(task);
}
