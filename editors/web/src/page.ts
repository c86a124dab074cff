// The parts of index.html that several files use.

import { button, element } from "../../vscode/screen/elements";

export function part(id: string): HTMLElement {
  const found = document.getElementById(id);
  if (!found) {
    throw new Error(`index.html has no element #${id}`);
  }
  return found;
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** Shows a line under the toolbar, in place of the last. */
export function showNotice(kind: "note" | "error", ...content: (Node | string)[]): void {
  const close = button("", hideNotice);
  close.textContent = "Close";
  part("notice").replaceChildren(element("div", `notice ${kind}`, element("p", "", ...content), close));
}

export function hideNotice(): void {
  part("notice").replaceChildren();
}
