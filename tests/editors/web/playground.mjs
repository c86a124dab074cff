// Starts the playground as a user does, with `editors/try --web`, and drives its page in Chromium.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import path from "node:path";
import readline from "node:readline";
import { BRIEFLY, eventually } from "../vscode/workbench.mjs";

export const TRY = path.join(import.meta.dirname, "../../../editors/try");

/** Gives the page's address, and a function that stops the server. */
export async function servePlayground() {
  const env = { ...process.env, LUX_WEB_PORT: "0" };
  const server = spawn(TRY, ["--web"], { env, stdio: ["ignore", "pipe", "inherit"] });
  for await (const line of readline.createInterface({ input: server.stdout })) {
    const url = /http:\S+/.exec(line)?.[0];
    if (url) {
      return { url, stop: () => server.kill() };
    }
  }
  throw new Error("editors/try --web ended, and gave no address");
}

export class Playground {
  /** Errors in the page, which include what its content policy refuses, and requests to any other address. */
  complaints = [];

  constructor(page, url) {
    this.page = page;
    this.url = url;
    this.editor = page.locator(".cm-content:visible");
    page.on("pageerror", (error) => this.complaints.push(error.stack));
    page.on("console", (message) => message.type() === "error" && this.complaints.push(message.text()));
    page.on("request", (request) => {
      if (!request.url().replace("blob:", "").startsWith(url)) {
        this.complaints.push(`a request for ${request.url()}`);
      }
    });
  }

  async open(address = this.url) {
    await this.page.goto(address);
    await this.isChecked();
  }

  async reload() {
    await this.page.reload();
    await this.isChecked();
  }

  isChecked() {
    return this.page.locator('#problems[aria-busy="false"]').waitFor();
  }

  async choose(label) {
    await this.page.getByLabel("Program", { exact: true }).selectOption({ label });
    await this.isChecked();
  }

  /** Replaces the text of the file that is shown. */
  async write(text) {
    await this.editor.press("ControlOrMeta+a");
    await this.page.keyboard.insertText(text);
  }

  click(name) {
    return this.page.locator("header").getByRole("button", { name, exact: true }).click();
  }

  /** Waits until the texts of all that `selector` finds, joined by spaces, equal or match `expected`. */
  shows(selector, expected) {
    return eventually(async () => {
      const text = (await this.page.locator(selector).allTextContents()).join(" ");
      (typeof expected === "string" ? assert.equal : assert.match)(text, expected);
    });
  }

  /** `stack` has its top first. */
  async isPausedAt(word, stack) {
    await this.shows(".paused-word", word);
    await this.shows("#stack b", stack);
  }

  /** The editor drops a hover that is on its way when the colours of the last edit arrive. */
  explainWord() {
    return eventually(async () => {
      await this.page.keyboard.press("ControlOrMeta+i");
      await this.page.locator(".cm-lsp-hover-tooltip").waitFor(BRIEFLY);
    });
  }

  async share() {
    await this.click("Share");
    return this.page.getByLabel("Link", { exact: true }).inputValue();
  }

  /** Gives the tooltip's text. Newer diagnostics close a tooltip, so the mouse may have to come again. */
  pointAtMistake() {
    return eventually(async () => {
      await this.page.mouse.move(0, 0);
      await this.page.locator(".cm-lintRange-error").hover(BRIEFLY);
      return this.page.locator(".cm-diagnostic").textContent(BRIEFLY);
    });
  }

  /** Presses Tab until the text fits, since a menu takes no key in its first moment. */
  completeTo(pattern) {
    return eventually(async () => {
      await this.page.keyboard.press("Tab");
      assert.match(await this.editor.textContent(), pattern);
    });
  }

  /** Saves a picture if LUX_TEST_PICTURES names a folder. */
  async photograph(name) {
    if (process.env.LUX_TEST_PICTURES) {
      // Playwright would hide the caret with a style that the page's content policy forbids.
      await this.page.screenshot({
        path: path.join(process.env.LUX_TEST_PICTURES, `web-${name}.png`),
        caret: "initial",
      });
    }
  }
}
