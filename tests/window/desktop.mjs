// A desktop of the tests' own: an Xvfb display, with real keys and clicks from xdotool.
// Importing this starts one, which every program that the test file starts will use.

import assert from "node:assert/strict";
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { after } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { requirePackage } from "../npm.mjs";

const { PNG } = requirePackage("playwright-core/lib/utilsBundle");

// Long enough for a sanitized build on a busy machine. Nothing waits this long unless it is about to fail.
const PATIENCE_MILLISECONDS = 30_000;

// Xvfb keeps its pixels in a file there, picks a free display number, and writes that once it is ready.
const folder = fs.mkdtempSync(path.join(os.tmpdir(), "lux-desktop-"));
// Keys start to repeat late, so that none does just because the computer is busy.
const options = "-displayfd 1 -screen 0 1600x1200x24 -nocursor -noreset -nolisten tcp -ardelay 1500".split(" ");
const server = spawn("Xvfb", [...options, "-fbdir", folder], { stdio: ["ignore", "pipe", "ignore"] });
process.on("exit", () => server.kill());
after(async () => {
  server.kill();
  await once(server, "close");
  fs.rmSync(folder, { recursive: true, force: true });
});
process.env.DISPLAY = `:${parseInt(await once(server.stdout, "data"))}`;
process.env.SDL_AUDIODRIVER = "dummy";
// SDL would tell the real desktop's services of the window.
process.env.DBUS_SESSION_BUS_ADDRESS = process.env.DBUS_SYSTEM_BUS_ADDRESS = "disabled:";

/** Gives what `probe` gives, once that is true. */
export async function waitFor(what, probe) {
  for (const deadline = Date.now() + PATIENCE_MILLISECONDS; Date.now() < deadline; await sleep(10)) {
    const value = await probe();
    if (value) return value;
  }
  assert.fail(`gave up waiting for ${what}`);
}

export const xdotool = (...words) => execFileSync("xdotool", words.map(String), { encoding: "utf8" });

/** A picture is `{ width, height, colour(x, y) }`, where a colour is 0xRRGGBB. */
export function decodePng(bytes) {
  const { width, height, data } = PNG.sync.read(bytes);
  return { width, height, colour: (x, y) => data.readUIntBE(4 * (y * width + x), 3) };
}

/** The first pixel of that colour, as `[x, y]`. */
export function findColour(picture, colour) {
  for (let y = 0; y < picture.height; y++) {
    for (let x = 0; x < picture.width; x++) if (picture.colour(x, y) === colour) return [x, y];
  }
}

export function windowsOf(child) {
  const search = ["search", "--onlyvisible", "--pid", String(child.pid)];
  return spawnSync("xdotool", search, { encoding: "utf8" }).stdout.match(/\d+/g) ?? [];
}

export class DesktopWindow {
  /** Waits for the window that a process opens, and gives it the keyboard. */
  static async of(child, title = /./) {
    const window = new DesktopWindow();
    await waitFor(`a window named ${title}`, () => (window.id = windowsOf(child)[0]) && title.test(window.title()));
    xdotool("windowfocus", "--sync", window.id);
    return window;
  }

  /** It is empty if the window has just gone. */
  title() {
    return spawnSync("xdotool", ["getwindowname", this.id], { encoding: "utf8" }).stdout.replace(/\n$/, "");
  }

  /** What is on the desktop where the window is. */
  picture() {
    const geometry = xdotool("getwindowgeometry", "--shell", this.id);
    const [left, top, width, height] = ["X", "Y", "WIDTH", "HEIGHT"].map((name) =>
      Number(new RegExp(`^${name}=(.*)`, "m").exec(geometry)[1]),
    );
    // The file is in the XWD format: a header, a colour map of 12 bytes an entry, and then the rows.
    const bytes = fs.readFileSync(path.join(folder, "Xvfb_screen0"));
    const start = bytes.readUInt32BE(0) + 12 * bytes.readUInt32BE(76);
    const rowBytes = bytes.readUInt32BE(48);
    return { width, height, colour: (x, y) => bytes.readUIntLE(start + (top + y) * rowBytes + 4 * (left + x), 3) };
  }

  /** Waits until every pixel of the window is that of `expected`, scaled and in the middle, or else black. */
  async shows(expected, scale) {
    await waitFor(`the picture at scale ${scale}`, () => {
      const shown = this.picture();
      const left = (shown.width - expected.width * scale) >> 1;
      const top = (shown.height - expected.height * scale) >> 1;
      for (let y = 0; y < shown.height; y++) {
        for (let x = 0; x < shown.width; x++) {
          const column = Math.floor((x - left) / scale);
          const row = Math.floor((y - top) / scale);
          const isInside = column >= 0 && column < expected.width && row >= 0 && row < expected.height;
          if (shown.colour(x, y) !== (isInside ? expected.colour(column, row) : 0)) return false;
        }
      }
      return left >= 0 && top >= 0;
    });
  }

  /** Moves the mouse to a pixel of the window, and then does what the words tell xdotool. */
  point(x, y, ...words) {
    xdotool("mousemove", "--window", this.id, x, y, ...words);
  }

  close() {
    execFileSync(path.resolve(process.env.LUX_BIN_DIR, "../tests/bin/close-window"), [this.id]);
  }
}
