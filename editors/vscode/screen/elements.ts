// Makes the view's elements.
// Invariant: no text is ever parsed as HTML, so a program's title can only be text.

const SVG = "http://www.w3.org/2000/svg";

/** Each is a filled path in a square of 16. */
const ICONS = {
  continue: "M4 2v12l10-6z",
  pause: "M3 2h3v12H3zM10 2h3v12h-3z",
  runAgain: "M8 2a6 6 0 1 0 6 6h-1.6A4.4 4.4 0 1 1 11 4.8L9 7h5V2l-1.9 1.7A6 6 0 0 0 8 2z",
  previousFrame: "M3 3h2v10H3zM13 3v10L6 8z",
  nextFrame: "M11 3h2v10h-2zM3 3v10l7-5z",
  sound: "M1 6h3l4-3v10l-4-3H1zM10 6h1v4h-1zM12 5h1v6h-1zM14 3h1v10h-1z",
  muted: "M1 6h3l4-3v10l-4-3H1zM10 6.3l.8-.8 4.2 4.2-.8.8zM15 6.3l-.8-.8L10 9.7l.8.8z",
};

export type Icon = keyof typeof ICONS;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/** Setting the same text again would still make the browser lay it out, and a screen reader repeat it. */
export function setText(target: HTMLElement, text: string): void {
  if (target.textContent !== text) {
    target.textContent = text;
  }
}

export function button(className: string, onClick: () => void): HTMLButtonElement {
  const made = element("button", className);
  made.type = "button";
  made.addEventListener("click", onClick);
  return made;
}

/** The label is also the button's tooltip. */
export function setIcon(target: HTMLButtonElement, icon: Icon, label: string): void {
  // A click is lost if what lies under the mouse is replaced between down and up.
  if (target.ariaLabel === label) {
    return;
  }
  const drawing = document.createElementNS(SVG, "svg");
  drawing.setAttribute("viewBox", "0 0 16 16");
  drawing.appendChild(document.createElementNS(SVG, "path")).setAttribute("d", ICONS[icon]);
  target.replaceChildren(drawing);
  target.ariaLabel = label;
  target.title = label;
}
