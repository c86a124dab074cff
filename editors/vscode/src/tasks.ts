// The tasks `lux: build`, `lux: check` and `lux: run`, which call luxc.

import * as vscode from "vscode";
import { compilerOptions } from "./settings";
import type { Tools } from "./tools";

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
