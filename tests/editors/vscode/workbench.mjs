// Starts a real VS Code with the packaged extension installed, and drives it from both sides: `page` is the window
// as a person sees it, and `inside` runs a function in the extension host.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { EventEmitter, once } from "node:events";
import fs from "node:fs";
import net from "node:net";
import os from "node:os";
import path from "node:path";
import readline from "node:readline";
import { setTimeout as pause } from "node:timers/promises";
import { requirePackage } from "../../npm.mjs";

const { chromium } = requirePackage("playwright-core");

const PATIENCE_MS = 60_000;

const QUIET = {
  "workbench.startupEditor": "none",
  "workbench.tips.enabled": false,
  "workbench.welcomePage.walkthroughs.openOnInstall": false,
  "files.autoSave": "off",
  "git.enabled": false,
  "telemetry.telemetryLevel": "off",
  "json.schemaDownload.enable": false,
  "security.workspace.trust.startupPrompt": "never",
  "chat.commandCenter.enabled": false,
  // Otherwise the terminal is drawn on a canvas, whose text cannot be read.
  "terminal.integrated.gpuAcceleration": "off",
  "workbench.editor.restoreViewState": false,
  "workbench.reduceMotion": "on",
  "editor.cursorBlinking": "solid",
  "editor.minimap.enabled": false,
};

const SERVER_FLAGS = "--bind-addr 127.0.0.1:0 --auth none --disable-telemetry --disable-update-check --disable-proxy";

const BROWSER_FLAGS = [
  ...["gpu", "quic", "background-networking", "component-update", "sync"].map((part) => `--disable-${part}`),
  "--no-first-run",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

/** For an action inside `eventually`. With Playwright's own timeout, the first try would use up all of the time. */
export const BRIEFLY = { timeout: 3000 };

/** Repeats `check` until it stops throwing, and returns its result. */
export async function eventually(check, { timeout = PATIENCE_MS / 2 } = {}) {
  const deadline = Date.now() + timeout;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) {
        throw error;
      }
      await pause(100);
    }
  }
}

export function launchBrowser() {
  const executablePath = execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
  return chromium.launch({ executablePath, args: BROWSER_FLAGS });
}

async function urlOf(server) {
  let output = "";
  for await (const line of readline.createInterface({ input: server.stdout })) {
    output += `${line}\n`;
    const url = /HTTP server listening on (http:\S+)/.exec(line)?.[1];
    if (url) {
      server.stdout.resume();
      return url;
    }
  }
  throw new Error(`code-server did not start:\n${output}`);
}

function callsOver(socket) {
  const replies = new EventEmitter();
  let sent = 0;
  readline
    .createInterface({ input: socket })
    .on("error", () => socket.destroy())
    .on("line", (line) => {
      const reply = JSON.parse(line);
      replies.emit(reply.id, reply);
    });
  return async (action, ...args) => {
    const id = String(sent++);
    socket.write(`${JSON.stringify({ id, source: String(action), args })}\n`);
    const [{ value, error }] = await once(replies, id, { signal: AbortSignal.timeout(PATIENCE_MS) });
    if (error) {
      throw new Error(error);
    }
    return value;
  };
}

export class Workbench {
  #cleanUps = [];
  #settings = {};

  /** Opens a copy of the folder `project`, under the given name. `prepare` may change the copy first. */
  async start({ project, name, prepare, trusted = true, settings = {}, pageOptions = {} }) {
    const home = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "lux-vscode-")));
    this.#cleanUps.push(() => fs.rmSync(home, { recursive: true, force: true, maxRetries: 10 }));
    this.#settings = settings;
    this.folder = path.join(home, name);
    fs.cpSync(project, this.folder, { recursive: true });
    prepare?.(this.folder);

    const data = path.join(home, "code-server");
    fs.cpSync(path.join(import.meta.dirname, "driver"), path.join(data, "extensions/driver"), { recursive: true });
    fs.mkdirSync(path.join(data, "User"));
    fs.writeFileSync(path.join(data, "User/settings.json"), JSON.stringify({ ...QUIET, ...settings }));

    const env = {
      ...process.env,
      XDG_DATA_HOME: home,
      XDG_CONFIG_HOME: home,
      XDG_CACHE_HOME: home,
      EXTENSIONS_GALLERY: "{}",
      LUX_DRIVER_SOCKET: path.join(home, "driver.socket"),
    };
    execFileSync(path.join(import.meta.dirname, "../../../editors/try"), ["--vscode"], { env, stdio: "pipe" });

    const listener = net.createServer().listen(env.LUX_DRIVER_SOCKET);
    this.#cleanUps.push(() => listener.close());
    const flags = [...SERVER_FLAGS.split(" "), ...(trusted ? ["--disable-workspace-trust"] : [])];
    const server = spawn(env.VSCODE_BIN, flags, { env, detached: true, stdio: ["ignore", "pipe", "ignore"] });
    // The server has children, so its whole group is ended.
    this.#cleanUps.push(() => server.exitCode === null && process.kill(-server.pid, "SIGKILL"));
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
      process.once(signal, () => this.stop().finally(() => process.exit(1)));
    }
    const url = await urlOf(server);

    const browser = await launchBrowser();
    this.#cleanUps.push(() => browser.close());
    this.page = await browser.newPage({ viewport: { width: 1200, height: 800 }, locale: "en-US", ...pageOptions });
    const [[socket]] = await Promise.all([
      once(listener, "connection", { signal: AbortSignal.timeout(3 * PATIENCE_MS) }),
      this.page.goto(`${url}?folder=${encodeURIComponent(this.folder)}`, { timeout: 3 * PATIENCE_MS }),
    ]);
    this.#cleanUps.push(() => socket.destroy());
    this.inside = callsOver(socket);
  }

  async stop() {
    for (const cleanUp of this.#cleanUps.splice(0).reverse()) {
      await cleanUp();
    }
  }

  async command(name, ...args) {
    await this.inside(({ command }, ...call) => command(...call).then(() => null), name, ...args);
  }

  open(file, language) {
    return this.inside(
      async ({ vscode, uri }, file, language) => {
        const { document } = await vscode.window.showTextDocument(uri(file), { preview: false });
        return (language ? await vscode.languages.setTextDocumentLanguage(document, language) : document).languageId;
      },
      file,
      language,
    );
  }

  /** Puts the cursor before the last character of the first place that reads `text`. */
  pointAt(text) {
    return this.inside(async ({ vscode, editor, at }, text) => {
      const selection = new vscode.Range(at(text), at(text));
      await vscode.window.showTextDocument(editor.document, { selection, viewColumn: editor.viewColumn });
    }, text);
  }

  /** Lets the window draw after each key, as a person does: VS Code indents only lines that it has coloured. */
  async type(text) {
    for (const key of text) {
      await this.page.keyboard.type(key);
      await this.page.evaluate("new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn)))");
    }
  }

  /** VS Code refuses an edit if the text has changed since the extension host last heard of it. */
  replace(text, replacement) {
    const tryOnce = () =>
      this.inside(
        ({ vscode, editor, at }, text, replacement) => {
          const end = at(text).translate(0, 1);
          return editor.edit((edit) =>
            edit.replace(new vscode.Range(end.translate(0, -text.length), end), replacement),
          );
        },
        text,
        replacement,
      );
    return eventually(async () => assert.ok(await tryOnce(), "the edit was refused"));
  }

  text() {
    return this.inside(({ editor }) => editor.document.getText());
  }

  /** The errors and warnings of the open file, each as `line: code`. */
  problems() {
    return this.inside(({ vscode, editor }) =>
      vscode.languages
        .getDiagnostics(editor.document.uri)
        .filter(({ severity }) => severity <= vscode.DiagnosticSeverity.Warning)
        .map(({ range, code }) => `${range.start.line + 1}: ${code?.value ?? code}`),
    );
  }

  /** Does `action`, waits for the debugger to stop, and gives the place and the data stack, top first. */
  async stopAfter(action) {
    await this.inside(({ adapterMessages }) => (adapterMessages.length = 0));
    await action();
    // VS Code has taken the stop in once it has selected the new frame, and asked for its scopes.
    await eventually(() =>
      this.inside(({ vscode, adapterMessages, adapterRequests }) => {
        const stop = adapterMessages.findLastIndex(({ event }) => event === "stopped");
        const since = stop < 0 ? [] : adapterMessages.slice(stop);
        const frames = since.flatMap(({ body }) => body?.stackFrames ?? []);
        const isSelected = frames.some(({ id }) => id === vscode.debug.activeStackItem?.frameId);
        if (!isSelected || !since.some(({ command, success }) => command === "scopes" && success)) {
          const received = adapterMessages.slice(-20).map(({ event, command }) => event ?? command);
          throw new Error(`no stop; last sent: ${adapterRequests.slice(-5)}; last received: ${received}`);
        }
      }),
    );
    return this.inside(async ({ vscode }) => {
      const { session, threadId } = vscode.debug.activeStackItem;
      const [frame] = (await session.customRequest("stackTrace", { threadId })).stackFrames;
      const { scopes } = await session.customRequest("scopes", { frameId: frame.id });
      const scope = scopes.find(({ name }) => name === "Data stack") ?? scopes[0];
      const { variables } = await session.customRequest("variables", { variablesReference: scope.variablesReference });
      return {
        place: `${frame.source.name}:${frame.line}:${frame.column}`,
        stack: variables.map(({ value }) => parseInt(value)),
        address: Number(frame.instructionPointerReference),
      };
    });
  }

  /** Saves a picture of the window, if LUX_TEST_PICTURES names a folder for it. */
  async photograph(name) {
    const folder = process.env.LUX_TEST_PICTURES;
    if (folder) {
      await this.page.screenshot({ path: path.join(folder, `${name.replace(/\W+/g, "-").slice(0, 40)}.png`) });
    }
  }

  /** Closes every editor without saving. */
  closeEditors() {
    return this.inside(async ({ vscode, command }) => {
      for (const document of vscode.workspace.textDocuments.filter(({ isDirty }) => isDirty)) {
        await vscode.window.showTextDocument(document);
        await command("workbench.action.revertAndCloseActiveEditor");
      }
      await command("workbench.action.closeAllGroups");
    });
  }

  /** Leaves nothing for the next test to meet: no run, editor, terminal, breakpoint, setting, popup or panel. */
  async reset() {
    await this.page.mouse.move(0, 0);
    await this.page.keyboard.press("Escape");
    await this.command("workbench.action.closeQuickOpen");
    await eventually(() =>
      this.inside(async ({ vscode }) => {
        // One at a time: if two sessions end at once, VS Code may leave an ended one active.
        if (vscode.debug.activeDebugSession) {
          await vscode.debug.stopDebugging(vscode.debug.activeDebugSession);
        }
        vscode.window.terminals.forEach((terminal) => terminal.dispose());
        if (vscode.debug.activeDebugSession || vscode.window.terminals.length || vscode.tasks.taskExecutions.length) {
          throw new Error("a program is still running");
        }
      }),
    );
    await this.closeEditors();
    await this.inside(async ({ vscode, command }, kept) => {
      await command("workbench.debug.viewlet.action.removeAllBreakpoints");
      const settings = vscode.workspace.getConfiguration();
      const { properties } = vscode.extensions.getExtension("lux.lux").packageJSON.contributes.configuration;
      for (const key of Object.keys(properties)) {
        if (settings.inspect(key).globalValue !== kept[key]) {
          await settings.update(key, kept[key], true);
        }
      }
      await command("workbench.action.closePanel");
      await command("workbench.action.closeSidebar");
      await command("notifications.clearAll");
    }, this.#settings);
  }
}
