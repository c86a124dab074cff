// The script of the Screen panel. It puts a ScreenView into VS Code's webview, and carries its messages.

import type { FromView, ToView } from "./messages";
import { ScreenView } from "./view";

declare function acquireVsCodeApi(): { postMessage: (message: FromView) => void };

/** With Ctrl or Cmd, these lead out of the panel: to the palette, another file or group, the terminal, or closing it. */
const WAYS_OUT = /^(KeyP|KeyW|Tab|Backquote|Digit\d)$/;

const vscode = acquireVsCodeApi();
const view = new ScreenView(document.body, {
  send: (message) => {
    vscode.postMessage(message);
  },
  isReservedKey: ({ ctrlKey, metaKey, code }) => (ctrlKey || metaKey) && WAYS_OUT.test(code),
});

function reportFocus(): void {
  vscode.postMessage({ kind: "focus", hasFocus: document.hasFocus() });
  // VS Code gives the focus to the page as a whole.
  if (document.hasFocus() && document.activeElement === document.body) {
    view.receive({ kind: "takeFocus" });
  }
}

addEventListener("message", ({ data }: MessageEvent<ToView>) => {
  view.receive(data);
});
addEventListener("focus", reportFocus);
addEventListener("blur", reportFocus);
// In a browser, VS Code gets a copy of the key, and the browser would act on it as well: F6 and F11 have meanings there.
addEventListener("keydown", (event) => {
  if (/^F(5|6|10|11)$/.test(event.key)) {
    event.preventDefault();
  }
});
vscode.postMessage({ kind: "ready" });
reportFocus();
