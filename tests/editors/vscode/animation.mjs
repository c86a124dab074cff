// Records a browser's page as an animated PNG, with a pointer drawn where the mouse is.

import { setTimeout as sleep } from "node:timers/promises";
import { requirePackage } from "../../npm.mjs";

const UPNG = requirePackage("upng-js");

/** The fewer pictures and colours, the smaller the file. */
const PICTURE_MILLISECONDS = 80;
const COLOURS = 256;
/** Waiting for a slow machine is cut short. */
const MAX_PICTURE_MILLISECONDS = 640;
const LAST_PICTURE_MILLISECONDS = 3500;

const GLIDE_MILLISECONDS = 500;

export class Recording {
  #page;
  #devTools;
  #pictures = [];
  #place;

  /** A picture of a page has no pointer, so this adds one. */
  async start(page, pointerPlace) {
    this.#page = page;
    await page.evaluate(() => {
      const { document } = globalThis;
      const pointer = document.body.appendChild(document.createElement("div"));
      pointer.id = "recorded-pointer";
      pointer.style.cssText = `position: fixed; z-index: 9999; pointer-events: none; box-sizing: border-box;
        width: 22px; height: 22px; margin: -11px; border: 2px solid white; border-radius: 50%; outline: 1px solid black`;
    });
    await this.#movePointer(pointerPlace);
    this.#devTools = await page.context().newCDPSession(page);
    this.#devTools.on("Page.screencastFrame", ({ data, metadata, sessionId }) => {
      this.#pictures.push({ png: Buffer.from(data, "base64"), time: 1000 * metadata.timestamp });
      this.#devTools.send("Page.screencastFrameAck", { sessionId }).catch(() => undefined);
    });
    await this.#devTools.send("Page.startScreencast", { format: "png", everyNthFrame: 2 });
  }

  /** Moves the mouse slowly enough for the eye to follow. */
  async glide([x, y], milliseconds = GLIDE_MILLISECONDS) {
    const [fromX, fromY] = this.#place;
    const start = performance.now();
    for (let share = 0; share < 1;) {
      await sleep(20);
      share = Math.min(1, (performance.now() - start) / milliseconds);
      await this.#movePointer([fromX + (x - fromX) * share, fromY + (y - fromY) * share]);
    }
  }

  /** Gives the file's bytes. */
  async finish() {
    await this.#devTools.send("Page.stopScreencast");
    this.#pictures.push({ png: await this.#page.screenshot(), time: Date.now() });
    await this.#page.evaluate(() => globalThis.document.getElementById("recorded-pointer").remove());

    // The pictures may arrive out of order. Of those within one interval, the last is kept.
    this.#pictures.sort((a, b) => a.time - b.time);
    const intervalOf = (picture) => Math.floor(picture?.time / PICTURE_MILLISECONDS);
    const kept = this.#pictures.filter((picture, index, all) => intervalOf(picture) !== intervalOf(all[index + 1]));
    const delays = kept.map((picture, index) =>
      index + 1 < kept.length
        ? Math.min((intervalOf(kept[index + 1]) - intervalOf(picture)) * PICTURE_MILLISECONDS, MAX_PICTURE_MILLISECONDS)
        : LAST_PICTURE_MILLISECONDS,
    );
    const { width, height } = this.#page.viewportSize();
    const pixels = kept.map(({ png }) => UPNG.toRGBA8(UPNG.decode(png))[0]);
    return Buffer.from(UPNG.encode(pixels, width, height, COLOURS, delays));
  }

  async #movePointer([x, y]) {
    this.#place = [x, y];
    await this.#page.mouse.move(x, y);
    await this.#page.evaluate(
      (style) => Object.assign(globalThis.document.getElementById("recorded-pointer").style, style),
      { left: `${x}px`, top: `${y}px` },
    );
  }
}
