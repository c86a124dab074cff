// Runs each function that the test sends over its socket, and sends back the result.

const net = require("node:net");
const readline = require("node:readline");
const vscode = require("vscode");

/** What a test's function receives: the whole API, and shorthands for what most tests do. */
const tools = {
  vscode,
  command: vscode.commands.executeCommand,
  /** What debug adapters have sent, oldest first. */
  adapterMessages: [],
  /** The commands that VS Code has sent to debug adapters, oldest first. */
  adapterRequests: [],
  get editor() {
    return vscode.window.activeTextEditor;
  },
  uri: (file) => vscode.Uri.joinPath(vscode.workspace.workspaceFolders[0].uri, file),
  /** The position of the last character of the first place that reads `text`. */
  at(text) {
    const { document } = tools.editor;
    const offset = document.getText().indexOf(text);
    if (offset < 0) {
      throw new Error(`the file does not hold ${text}`);
    }
    return document.positionAt(offset + text.length - 1);
  },
  ask: (provider, ...rest) => tools.command(`vscode.execute${provider}Provider`, tools.editor.document.uri, ...rest),
};

exports.activate = () => {
  vscode.debug.registerDebugAdapterTrackerFactory("*", {
    createDebugAdapterTracker: () => ({
      onWillReceiveMessage: ({ command }) => tools.adapterRequests.push(command),
      onDidSendMessage: (message) => tools.adapterMessages.push(message),
    }),
  });

  const socket = net.connect(process.env.LUX_DRIVER_SOCKET);
  readline.createInterface({ input: socket }).on("line", async (line) => {
    const { id, source, args } = JSON.parse(line);
    let reply;
    try {
      reply = JSON.stringify({ id, value: await new Function(`return ${source}`)()(tools, ...args) });
    } catch (error) {
      reply = JSON.stringify({ id, error: String(error.stack ?? error) });
    }
    socket.write(`${reply}\n`);
  });
};
