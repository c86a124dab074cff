// Makes the pictures in docs/images from the examples, in a real VS Code, and the extension's icon from its drawing.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { eventually, Workbench } from "./workbench.mjs";

const checkout = path.join(import.meta.dirname, "../../..");
const WIDE = { width: 1120, height: 620 };
const code = new Workbench();

const visible = (selector, hasText) => code.page.locator(`${selector}:visible`, { hasText }).first().waitFor();
const save = (name) => code.page.screenshot({ path: path.join(checkout, "docs/images", name), animations: "disabled" });
const scrollTo = (text) =>
  code.inside(({ command, at }, text) => command("revealLine", { lineNumber: at(text).line, at: "top" }), text);

async function icon() {
  const images = path.join(checkout, "editors/vscode/images");
  const page = await code.page
    .context()
    .browser()
    .newPage({ viewport: { width: 256, height: 256 } });
  await page.setContent(`<body style="margin: 0">${fs.readFileSync(path.join(images, "icon.svg"), "utf8")}`);
  await page.screenshot({ path: path.join(images, "icon.png"), omitBackground: true });
  await page.close();
}

async function hover() {
  await code.page.setViewportSize({ width: 900, height: 510 });
  await code.command("workbench.action.closeSidebar");
  await code.open("mandelbrot/complex.lux");
  await code.replace("dup imaginary -", "dup imaginery -");
  await eventually(async () => assert.equal((await code.problems()).length, 1));
  await code.command("editor.action.marker.next");
  await code.pointAt("swap make");
  await scrollTo("( The real part");
  await visible(".view-line", /→/);
  await code.command("editor.action.showHover");
  await visible(".monaco-hover", /COMPLEX::make/);
  await save("hover.png");
}

async function debuggerView() {
  await code.page.setViewportSize(WIDE);
  await code.open("hanoi.lux");
  await code.command("workbench.view.debug");
  await code.command("workbench.action.focusActiveEditorGroup");
  await code.pointAt("STACK::dup2");
  await code.command("editor.debug.action.toggleBreakpoint");
  await code.stopAfter(() => code.command("lux.debug"));
  for (const action of ["continue", "continue", "continue", "stepOver"]) {
    await code.stopAfter(() => code.command(`workbench.action.debug.${action}`));
  }
  await code.page.locator(".pane-header", { hasText: "Watch" }).click();
  await code.page.locator(".pane-header", { hasText: "Breakpoints" }).click();
  await code.page.mouse.move(900, 5);
  await code.command("workbench.action.focusActiveEditorGroup");
  await scrollTo("@move-disc");
  await visible(".view-line", /stack:/);
  await visible(".debug-call-stack .monaco-list-row", "<main>");
  await save("debugger.png");
}

async function bytecode() {
  await code.page.setViewportSize({ width: 1280, height: 520 });
  await code.page.mouse.move(0, 0);
  await code.open("hanoi.lux");
  await code.pointAt("STACK::dup2");
  await code.command("editor.debug.action.toggleBreakpoint");
  await code.stopAfter(() => code.command("lux.stepBytecode"));
  await visible(".view-line", /CALL/);
  for (const action of ["continue", "stepOver", "stepOver", "stepBack"]) {
    await code.stopAfter(() => code.command(`workbench.action.debug.${action}`));
  }
  await code.command("workbench.action.closeSidebar");
  await code.command("workbench.action.closePanel");
  await scrollTo("@move-disc");
  await visible(".view-line", /stack:/);
  await save("bytecode.png");
}

fs.mkdirSync(path.join(checkout, "docs/images"), { recursive: true });
try {
  await code.start({
    project: path.join(checkout, "examples"),
    name: "examples",
    // The side bar takes a quarter of the first width, and must hold the whole debug toolbar.
    pageOptions: { viewport: { ...WIDE, width: 1200 }, deviceScaleFactor: 1.5 },
    settings: {
      "workbench.colorTheme": "Default Dark Modern",
      "editor.fontFamily": "DejaVu Sans Mono",
      "editor.fontSize": 15,
      "editor.hover.above": false,
      "editor.selectionHighlight": false,
      "editor.lightbulb.enabled": "off",
      "editor.occurrencesHighlight": "off",
      "breadcrumbs.enabled": false,
      "lux.codeLens.references": false,
      "workbench.activityBar.location": "hidden",
      "workbench.layoutControl.enabled": false,
      "editor.stickyScroll.enabled": false,
      "window.commandCenter": false,
      "window.title": "${activeEditorShort} - ${rootName}",
      "debug.toolBarLocation": "docked",
    },
  });
  await icon();
  await hover();
  await code.reset();
  await debuggerView();
  await code.reset();
  await bytecode();
} finally {
  await code.stop();
}
