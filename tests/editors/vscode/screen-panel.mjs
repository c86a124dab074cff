// A Screen panel as a person sees and uses it, for the tests, the benchmark and the README's animation.

import assert from "node:assert/strict";
import { BRIEFLY, eventually } from "./workbench.mjs";

/** Half of the timeline's handle, by which its way is shorter than the slider at each end. */
const HANDLE_RADIUS = 6;

export class ScreenPanel {
  /** `index` counts the panels that can be seen. */
  constructor(code, index = 0) {
    this.code = code;
    this.index = index;
  }

  get page() {
    return this.code.page.frameLocator("iframe.webview:visible").nth(this.index).frameLocator("#active-frame");
  }

  get canvas() {
    return this.page.locator("canvas");
  }

  button(name) {
    return this.page.getByRole("button", { name, exact: true });
  }

  says(pattern) {
    return eventually(async () => assert.match(await this.page.locator("body").innerText(BRIEFLY), pattern));
  }

  takesKeys() {
    return this.says(/Keys and the mouse go to the program/);
  }

  /** The numbers of `Frame 20 of 90`. */
  async position() {
    const text = await this.page.locator(".screen-counter").innerText(BRIEFLY);
    const [frame, lastFrame = frame] = text.replaceAll(",", "").match(/\d+/g).map(Number);
    return { frame, lastFrame };
  }

  passes(frame) {
    return eventually(async () => assert.ok((await this.position()).frame > frame));
  }

  hasInk(x, y, ink) {
    const read = (canvas, [x, y]) => [...canvas.getContext("2d").getImageData(x, y, 1, 1).data];
    return eventually(async () => {
      const [red, green, blue] = await this.canvas.evaluate(read, [x, y], BRIEFLY);
      assert.equal(((red << 16) | (green << 8) | blue).toString(16), ink.toString(16));
    });
  }

  /** Where the middle of a pixel of the picture is in the window. */
  async placeOfPixel(x, y) {
    const box = await this.canvas.boundingBox();
    const scale = box.width / (await this.canvas.evaluate(({ width }) => width));
    return [box.x + (x + 0.5) * scale, box.y + (y + 0.5) * scale];
  }

  /** Where the timeline's handle is in the window when it stands at `frame`. */
  async placeOfFrame(frame) {
    const box = await this.page.getByRole("slider").boundingBox();
    const share = (frame - 1) / ((await this.position()).lastFrame - 1);
    return [box.x + HANDLE_RADIUS + share * (box.width - 2 * HANDLE_RADIUS), box.y + box.height / 2];
  }
}
