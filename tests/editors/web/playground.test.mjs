// The playground in Chromium. Each test has a browser profile of its own.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import http from "node:http";
import path from "node:path";
import { after, before, test } from "node:test";
import { deflateSync } from "node:zlib";
import { eventually, launchBrowser } from "../vscode/workbench.mjs";
import { Playground, servePlayground, TRY } from "./playground.mjs";

const checkout = path.join(import.meta.dirname, "../../..");
const WIDE = { viewport: { width: 1280, height: 760 } };

let server, browser;
before(async () => {
  server = await servePlayground();
  browser = await launchBrowser();
});
after(async () => {
  server?.stop();
  await browser?.close();
});

function story(name, body, options = {}) {
  test(name, async () => {
    const context = await browser.newContext({ ...WIDE, ...options });
    try {
      const web = new Playground(await context.newPage(), server.url);
      await web.open();
      await body(web, web.page);
      assert.deepEqual(web.complaints, []);
    } finally {
      await context.close();
    }
  });
}

const linkTo = (value) => `${server.url}#code=${deflateSync(JSON.stringify(value)).toString("base64url")}`;

// ---- Editing and running

story("a mistake is typed, seen and mended, and the program is run and stepped back", async (web, page) => {
  await web.shows(".hint", "→ x y*y → y*y x*x → y*y+x*x");
  await web.photograph("start");
  await web.write("@square ( n -- n*n ) dup * ;\n");
  await page.keyboard.type("1 7 sqare + .");
  await web.shows(".cm-lintRange-error", "sqare");
  await web.shows(".problem", /main\.lux:2 .*sqare/);
  assert.match(await web.pointAtMistake(), /square/);
  await web.photograph("mistake");

  await page.locator(".problem").click();
  await page.keyboard.type("square");
  await web.shows(".problem", "");
  await web.click("Run");
  await web.shows("#output", "50");
  await web.shows("#status", /^Finished/);

  await web.click("Back");
  await web.isPausedAt(".", "50");
  await web.click("Back");
  await web.isPausedAt("+", "49 1");
  await web.shows("#bytecode [aria-current]", /ADD/);
  await web.click("Back");
  await web.isPausedAt("square", "7 1");
  await web.click("Into");
  await web.isPausedAt("dup", "7 1");
  await web.shows("#stack li:first-child i", "n");
  await web.photograph("stepping");
  await web.click("Out");
  await web.isPausedAt("+", "49 1");
  await web.click("Continue");
  await web.shows("#status", /^Finished/);
  await web.shows("#output", "50");
});

story("it works by keyboard alone, and with no network once loaded", async (web, page) => {
  const { keyboard } = page;
  await page.context().setOffline(true);
  await eventually(async () => {
    await keyboard.press("Tab");
    assert.equal(await page.locator(".cm-content:focus").count(), 1);
  });
  await keyboard.press("ControlOrMeta+a");
  await keyboard.type("( Doubles. ) @twice-as-much 2 * ; 4 twice-a");
  await web.shows(".cm-tooltip-autocomplete [aria-selected]", /twice-as-much/);
  await web.photograph("completion");
  await web.completeTo(/4 twice-as-much$/);
  await web.explainWord();
  await web.shows(".cm-lsp-hover-tooltip", /stack before: +4/);
  await web.photograph("hover");
  await keyboard.press("Escape");
  await web.shows(".cm-lsp-hover-tooltip", "");
  await web.shows(".token-comment", "( Doubles. )");
  await web.shows(".token-number", "2 4");

  for (const [key, word, stack] of [
    ["F10", "4", ""],
    ["F10", "twice-as-much", "4"],
    ["F9", "2", "4"],
    ["Shift+F10", "twice-as-much", "4"],
  ]) {
    await keyboard.press(key);
    await web.isPausedAt(word, stack);
  }
  await keyboard.press("ControlOrMeta+Enter");
  await web.isPausedAt("", "8");
  await keyboard.press("Tab");
  await page.locator(".cm-content:focus").waitFor({ state: "detached" });
});

story("a completion brings its import, and Enter starts a line even while the menu is open", async (web, page) => {
  await web.write("// Twelve and eighteen.\n12 18 ");
  await page.keyboard.type("gc");
  await web.shows(".cm-tooltip-autocomplete [aria-selected]", /gcd/);
  await web.completeTo(/IMPORT MATH.*12 18 MATH::gcd$/);
  await page.keyboard.type(" du");
  await web.shows(".cm-tooltip-autocomplete [aria-selected]", /dup/);
  await page.keyboard.press("Enter");
  await web.shows(".cm-line", /MATH::gcd du $/);
});

story("a fault stops on its word, a step may be one instruction, and an edit ends the run", async (web, page) => {
  await web.write("@share ( a b -- n ) / ;\n[ 1 drop ] 2 #: 6 0 share .");
  await web.click("Run");
  await web.isPausedAt("/", "0 6");
  await web.shows("#output", /division by zero/i);
  await web.photograph("fault");
  await page.getByLabel("Step by instruction").check();
  await web.click("Back");
  await web.shows("#bytecode [aria-current]", /CALL/);
  await web.write("nonsense");
  await web.shows("#status", "Stopped by an edit");
  await web.shows(".paused-word", "");
  await web.click("Run");
  await web.shows("#status", "Could not start");
  await web.shows("#output", /^main\.lux:1:1: error: unknown word `nonsense`[^`]*$/);
  await web.photograph("refused");
});

story("an endless loop and endless output can be paused, taken back and stopped", async (web, page) => {
  for (const body of ["", '"more and more\\n"', '"no end of line "']) {
    await web.write(`1 [ drop 1 ] [ ${body} ] |:`);
    await web.click("Step");
    await web.shows(".paused-word", "1");
    await web.click("Step");
    await web.shows("#stack b", "1");
    await web.click("Continue");
    await web.shows("#status", "Running…");
    await web.shows("#output", body ? /^Earlier output is not shown/ : "");
    await web.click("Pause");
    await web.shows("#status", /^Paused after \S+ instruction/);
    assert.ok((await page.locator("#output").textContent()).length < 21_000);
    await web.click("Back");
    await web.shows("#status", /^Paused after \S+ of /);
    await web.click("Continue");
    await web.click("Stop");
    await web.shows("#status", "Stopped");
  }
  // The language server's is the one that is left.
  await eventually(() => assert.equal(page.workers().length, 1));
});

story("a step leads into a bundled module, which cannot be edited", async (web, page) => {
  await web.write("IMPORT MATH\n12 18 MATH::gcd .");
  for (const word of ["12", "18", "MATH::gcd"]) {
    await web.click("Step");
    await web.shows(".paused-word", word);
  }
  await web.click("Into");
  await web.shows('.tab[aria-current="true"]', "math.lux (bundled)");
  await page.locator('.cm-content[aria-readonly="true"] .paused-word').waitFor();
  await web.click("Out");
  await web.isPausedAt(".", "6");
});

story("markup in a program's comments, strings and mistakes stays text", async (web, page) => {
  const markup = "<img src=x> <u>under</u> ![a](b) [c](d)";
  await web.write(`// ${markup}\n@shout "${markup}" ;\nshout`);
  await web.explainWord();
  await web.shows(".cm-lsp-hover-tooltip", /<img src=x> <u>under<\/u> !\[a\]\(b\) \[c\]\(d\)/);
  assert.equal(await page.locator(".cm-tooltip :is(img, u, a)").count(), 0);
  await web.click("Run");
  await web.shows("#output", markup);
  await web.write("<u>");
  await web.shows(".problem", /<u>/);
});

story("the language server starts again after a crash", async (web, page) => {
  const restarted = page.waitForEvent("worker");
  // The worker may be gone before it can answer.
  page
    .workers()[0]
    .evaluate(() => globalThis.reportError(new Error("planted")))
    .catch(() => {});
  await restarted;
  await web.write("3 dupp");
  await web.shows(".problem", /dupp/);
  await web.shows(".token-number", "3");
  web.complaints = web.complaints.filter((complaint) => !complaint.includes("planted"));
});

// ---- The examples

story("every example is in the menu, has no problems, and prints what luxc prints", async (web, page) => {
  const examples = await page.locator('optgroup[label^="Examples"] option').evaluateAll((options) => {
    return options.map(({ value, text }) => [value, text]);
  });
  const readme = fs.readFileSync(path.join(checkout, "examples/README.md"), "utf8");
  const listed = Array.from(readme.matchAll(/^\| \[(\S+\.lux)\]/gm), (match) => match[1]);
  assert.deepEqual(examples.map(([file]) => file).sort(), listed.sort());
  for (const [file, title] of examples.filter(([file]) => !file.startsWith("lander"))) {
    await web.choose(title);
    await web.click("Run");
    await web.shows("#status", /^Finished/);
    const luxc = path.join(process.env.LUX_BIN_DIR, "luxc");
    const { stdout } = spawnSync(luxc, ["--run", file], { cwd: path.join(checkout, "examples"), encoding: "utf8" });
    await web.shows("#output", stdout);
    await web.shows(".problem", "");
  }
  await web.photograph("maze");
});

story("an edit to one file shows in those that use it, and is run", async (web, page) => {
  await web.choose("Mandelbrot");
  await page.getByRole("button", { name: "mandelbrot/fixed.lux" }).click();
  await web.write("MODULE FIXED");
  await web.shows(".problem", /mandelbrot\/complex\.lux:\d+/);
  await web.click("Run");
  await web.shows("#status", "Could not start");
  page.once("dialog", (dialog) => dialog.accept());
  await web.click("Reset");
  await web.shows(".problem", "");
});

story(
  "the game takes keys, and a pixel leads back to the code that drew it",
  async (web, page) => {
    await web.choose("Lander (a game)");
    await web.click("Run");
    await web.shows(".screen-hint", "Keys and the mouse go to the program.");
    await page.keyboard.down("Space");
    await page.locator(".screen-mark").first().waitFor();
    await page.keyboard.up("Space");
    await web.photograph("game");
    await page.keyboard.press("ControlOrMeta+Enter");
    await web.shows("#status", /^Paused/);
    await page.locator("canvas").click();
    await web.shows("#status", /^Paused after \S+ of /);
    await web.shows('.tab[aria-current="true"]', "lib/screen.lux");
    await web.photograph("pixel");
    await page.locator(".call").last().click();
    await web.shows('.tab[aria-current="true"]', "lander/main.lux");
    await web.click("Continue");
    await web.shows("#status", "Running…");
    await page.keyboard.press("Tab");
    assert.equal(await page.locator("canvas:focus").count(), 0);
  },
  { colorScheme: "dark" },
);

story(
  "a narrow, dark window shows the source, the stack and the bytecode with no scrolling sideways",
  async (web, page) => {
    await web.click("Run");
    await web.shows("#status", /^Finished/);
    await web.click("Back");
    await web.isPausedAt(".", "25");
    await web.photograph("narrow");
    for (const shown of await page.locator("header button, .paused-word, #stack, #bytecode, #output").all()) {
      const { x, y, width } = await shown.boundingBox();
      assert.ok(x >= 0 && x + width <= 360 && y < 740, await shown.textContent());
    }
    const colour = await page.locator("body").evaluate((body) => globalThis.getComputedStyle(body).backgroundColor);
    assert.ok(Math.max(...colour.match(/\d+/g)) < 64, colour);
  },
  { viewport: { width: 360, height: 740 }, colorScheme: "dark" },
);

// ---- Keeping and sharing

story("each program keeps its text across a reload, and another tab follows it", async (web, page) => {
  await web.write('"mine"');
  await web.choose("Hello");
  await web.write('"changed"');
  await web.reload();
  await web.shows(".cm-content", '"changed"');
  await web.choose("My program");
  await web.shows(".cm-content", '"mine"');

  const other = new Playground(await page.context().newPage(), server.url);
  await other.open();
  await other.write('"newer"');
  await web.shows(".cm-content", '"newer"');
});

story("a link opens without running, and costs nobody their text", async (web, page) => {
  await web.write('"é € 😀 shared"');
  const link = await web.share();
  await web.photograph("share");
  await web.write('"mine"');
  await web.open(link);
  await web.reload();
  await web.shows(".cm-content", '"é € 😀 shared"');
  await web.shows("#notice", /runs only if you ask/);
  await web.shows("#status, #output", " ");
  await eventually(() => assert.equal(page.workers().length, 1));
  await web.click("Run");
  await web.shows("#output", "é € 😀 shared");

  await web.write('"an edited link"');
  await page.waitForURL(server.url);
  await web.reload();
  await web.shows(".cm-content", '"an edited link"');
  await web.open(link);
  await web.shows(".cm-content", '"é € 😀 shared"');
  await web.choose(await page.locator('option[value^="copy"]').textContent());
  await web.shows(".cm-content", '"an edited link"');
  page.once("dialog", (dialog) => dialog.accept());
  await web.click("Delete");
  await web.shows('option[value^="copy"]', "");
  await web.shows(".cm-content", '"mine"');
});

story("a link carries all of a program's files", async (web) => {
  await web.choose("Maze");
  await web.open(await web.share());
  await web.shows("option:checked", "From a link");
  await web.click("Run");
  await web.shows("#status", /^Finished/);
});

story("a broken or oversized link says so, and leaves the user's text", async (web, page) => {
  await web.write('"mine"');
  const file = { path: "main.lux", text: "1 ." };
  for (const [link, error] of [
    [linkTo([file]).slice(0, -3), /broken/],
    [`${server.url}#code=%%%`, /broken/],
    [`${server.url}#code=`, /broken/],
    [linkTo([]), /broken/],
    [linkTo([null]), /broken/],
    [linkTo([file, file]), /broken/],
    [linkTo([{ ...file, path: "../main.lux" }]), /broken/],
    [linkTo([{ ...file, text: " ".repeat(5_000_000) }]), /too large to open/],
    [`${server.url}#code=${"A".repeat(70_000)}`, /too large to open/],
  ]) {
    await page.goto(link);
    await web.shows(".notice.error", error);
    await web.shows(".cm-content", '"mine"');
    await page.getByRole("button", { name: "Close" }).click();
  }
  await page.goto("about:blank");
  await web.open(`${server.url}#code=x`);
  await web.shows(".notice.error", /broken/);
  await web.shows(".cm-content", '"mine"');
  await web.photograph("broken-link");

  const noise = Array.from({ length: 2000 }, (_, line) => createHash("sha256").update(`${line}`).digest("hex"));
  await web.write(`( ${noise.join("\n")} )`);
  await web.click("Share");
  await web.shows(".notice.error", /too large to share/);
});

story("with its storage full it says so, and still runs", async (web, page) => {
  await page.evaluate(() => {
    for (let size = 1 << 23, key = 0; size >= 1; key++) {
      try {
        globalThis.localStorage.setItem(key, "x".repeat(size));
      } catch {
        size /= 2;
      }
    }
  });
  await web.write("6 7 * .");
  await web.shows(".notice.error", /storage is full/);
  await web.click("Run");
  await web.shows("#output", "42");
});

// ---- The folder and its server

test("the server is on loopback, and gives the built files and no others", async () => {
  const { hostname, port } = new URL(server.url);
  assert.equal(hostname, "127.0.0.1");
  for (const name of ["/../lux.wasm", "/%2e%2e/lux.wasm", "/missing.js"]) {
    const response = await new Promise((resolve) => http.get({ hostname, port, path: name, agent: false }, resolve));
    assert.equal(response.resume().statusCode, 404, name);
  }
  const licences = await (await fetch(`${server.url}licenses.txt`)).text();
  for (const name of [/^==== @codemirror\/view/m, /^==== marked/m, /^==== dompurify/m, /^==== cjson/im]) {
    assert.match(licences, name);
  }
});

test("a port that is taken, or is no number, is named", () => {
  const serve = path.join(TRY, "../web/tools/serve.mjs");
  const errorFor = (port) => spawnSync(process.execPath, [serve, ".", port], { encoding: "utf8" }).stderr;
  assert.match(errorFor(new URL(server.url).port), /already in use.*LUX_WEB_PORT/);
  assert.match(errorFor("eighty"), /'eighty' is not/);
});
