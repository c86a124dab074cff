// What the tests of graphical programs share: a library to draw with, and a client that shows the screen.
import assert from "node:assert/strict";
import zlib from "node:zlib";
import { lines, SYSTEM } from "./session.mjs";

export const SIDE = 100;

// A command is queued cell by cell, and `flush` sends all that are queued.
const DRAW = lines(
  "RESERVE SCREEN 4 ; RESERVE QUEUE 1024 ; RESERVE QUEUED 4 ;",
  '@open-screen "/dev/draw" 0 open SCREEN STOREI ;',
  "@put { cell } cell QUEUE QUEUED LOADI + STOREI QUEUED LOADI 4 + QUEUED STOREI ;",
  "@flush SCREEN LOADI QUEUE QUEUED LOADI write drop 0 QUEUED STOREI ;",
  "@fill { x y w h ink } 0 put x put y put w put h put ink put 0 drop ;",
  "@present 7 put flush ;",
);

/** Launches a program that has those words, on a screen of 100 by 100. Its lines keep their numbers. */
export function debugDrawing(s, source, options) {
  s.write("lib/draw.lux", SYSTEM + DRAW);
  return s.debug(`INCLUDE "lib/draw.lux" @WIN_W ${SIDE} ; @WIN_H ${SIDE} ; ${source}`, options);
}

/** The red, green and blue bytes of a PNG file that has no filters. */
export function decodePng(base64) {
  const file = Buffer.from(base64, "base64");
  assert.equal(file.toString("latin1", 0, 8), "\x89PNG\r\n\x1a\n");
  const chunks = {};
  for (let at = 8, end; at < file.length; at = end + 4) {
    end = at + 8 + file.readUInt32BE(at);
    // A gzip file ends with the same checksum, and then a length.
    const gzipped = zlib.gzipSync(file.subarray(at + 4, end));
    assert.equal(file.readUInt32BE(end), gzipped.readUInt32LE(gzipped.length - 8));
    chunks[file.toString("latin1", at + 4, at + 8)] = file.subarray(at + 8, end);
  }
  assert.deepEqual(Object.keys(chunks), ["IHDR", "IDAT", "IEND"]);
  assert.deepEqual([...chunks.IHDR.subarray(8)], [8, 2, 0, 0, 0]);
  const [rowBytes, height] = [3 * chunks.IHDR.readUInt32BE(0) + 1, chunks.IHDR.readUInt32BE(4)];
  const data = zlib.inflateSync(chunks.IDAT);
  assert.equal(data.length, rowBytes * height);
  const rows = Array.from({ length: height }, (_, y) => data.subarray(y * rowBytes, (y + 1) * rowBytes));
  assert.ok(rows.every((row) => row[0] === 0));
  return Buffer.concat(rows.map((row) => row.subarray(1)));
}

export const colourAt = (rgb, x, y, width = SIDE) => rgb.readUIntBE(3 * (y * width + x), 3);

export const pictureOf = async (s, args) => decodePng((await s.ask("lux/screen", args)).png);

/** Keeps the picture that the session's events describe, as docs/debugging.md says. */
export class Panel {
  acknowledges = true;
  latest; // the last event that completed a picture

  constructor(s) {
    this.s = s;
    s.on("lux/screenOpened", ({ body }) => (this.rgb = Buffer.alloc(3 * body.width * body.height)));
    s.on("lux/picture", ({ body }) => {
      this.#paint(Buffer.from(body.changes, "base64"));
      if (!body.partial) this.latest = body;
      // Once the session is over, nothing would answer.
      if (this.acknowledges && s.child.stdin.writable) s.ask("lux/pictureShown", { id: body.id });
    });
  }

  #paint(runs) {
    let at = 0;
    const readNumber = () => (runs[at] < 128 ? runs[at++] : runs[at++] - 128 + 128 * readNumber());
    for (let pixel = 0; at < runs.length; at += 3) {
      pixel += readNumber();
      const end = pixel + readNumber();
      this.rgb.fill(runs.subarray(at, at + 3), 3 * pixel, 3 * end);
      pixel = end;
    }
  }

  /** Waits until the latest whole picture fits. */
  async until(fits) {
    while (!this.latest || !fits(this.latest)) await this.s.take(({ event }) => event === "lux/picture");
    return this.latest;
  }

  input(...events) {
    return this.s.ask("lux/screenInput", { events });
  }
}
