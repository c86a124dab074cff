// Building, checking and running as tasks. A file's name is never read as a command or a variable.

import { createHash } from "node:crypto";
import * as vscode from "vscode";
import { labelOf, workspaceFolderOf, type Program } from "./programs";
import { compilerOptions, type Invocation, type Tools } from "./tools";

const ACTIONS = {
  build: { options: ["-g"], file: "${file}" },
  check: { options: ["--check"], file: "${workspaceFolder}" },
  run: { options: undefined, file: "${file}" },
};

/** `$luxc` asks the disk what kind each path is, and VS Code waits only 100 ms for that once a task has ended. */
const MATCHERS = ["$luxc-relative", "$luxc-absolute"];

/** While the language server reports on the files that are not open, a matcher would show each problem again. */
const matchers = (): string[] =>
  vscode.workspace.getConfiguration("lux").get("diagnostics.workspace") === false ? MATCHERS : [];

type Action = keyof typeof ACTIONS;

interface Definition extends vscode.TaskDefinition {
  action: Action;
  file?: string;
  args?: string[];
}

async function taskOf(tools: Tools, definition: Definition, scope: vscode.Task["scope"]): Promise<vscode.Task> {
  const { options = await tools.luxcOptions("run"), file } = ACTIONS[definition.action];
  const settings = compilerOptions(typeof scope === "object" ? scope.uri : undefined);
  const args = [...options, ...settings, ...(definition.args ?? []), definition.file ?? file];
  const execution = new vscode.ProcessExecution(tools.find("luxc"), args);
  const task = new vscode.Task(
    definition,
    scope ?? vscode.TaskScope.Workspace,
    definition.action,
    "lux",
    execution,
    matchers(),
  );
  if (definition.action === "build") {
    task.group = vscode.TaskGroup.Build;
  }
  return task;
}

export function registerTasks(tools: Tools): vscode.Disposable {
  return vscode.tasks.registerTaskProvider("lux", {
    provideTasks: () =>
      Promise.all(
        (Object.keys(ACTIONS) as Action[]).map((action) =>
          taskOf(tools, { type: "lux", action }, vscode.TaskScope.Workspace),
        ),
      ),
    resolveTask: ({ definition, scope }) =>
      Object.hasOwn(ACTIONS, String(definition.action)) ? taskOf(tools, definition as Definition, scope) : undefined,
  });
}

/**
 * A run is a script, for two reasons. VS Code expands `${…}` anywhere in a task, and has no escape for it. And it says
 * that a process "failed to launch" if that fails within half a second, so the script reports the status itself.
 */
function scriptedExecution(tools: Tools, { command, args, cwd }: Invocation): vscode.ProcessExecution {
  const quoted = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;
  const run = `cd ${quoted(cwd)} && ${[command, ...args].map(quoted).join(" ")}`;
  // With the trap, Ctrl+C stops only the program.
  const script = `trap : INT\n${run} || printf '\\nThe run ended with status %d.\\n' $?\n`;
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
