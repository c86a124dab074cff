// Programs of the current dialect that use their host: frames, events, the screen and the disk.
import assert from "node:assert/strict";
import fs from "node:fs";
import { lines, scenario, SYSTEM } from "./session.mjs";

function debug(s, source, options) {
  s.write("lib/system.lux", SYSTEM);
  return s.debug(`INCLUDE "lib/system.lux" ${source}`, options);
}

const frameNumber = async (s) => parseInt((await s.values("Registers")).frame);

// Prints the key of each frame, or a dash.
const KEYS = lines(
  "RESERVE KBD 4 ; RESERVE KEY 8 ;", //                                1
  "@next-key KBD LOADI KEY 8 poll [ KEY LOADI 8 SHR ] [ 45 ] ?: ;", // 2
  '"/dev/kbd" 0 open KBD STOREI [', //                                 3
  "    next-key EMIT YIELD ] 5 #:", //                                 4
  "0 drop", //                                                         5
);
const EVENTS = lines("2 key down 97", "3 key down 98", "5 key down 99");

scenario("events arrive in their frames, and again in a replay", async (s) => {
  s.write("keys", EVENTS);
  await debug(s, KEYS, { events: "keys", breakpoints: [5] });
  s.write("keys", "");
  await s.breakAt([4]);
  const seen = [];
  while ((await s.move("reverseContinue")).reason === "breakpoint") {
    await s.move("next");
    seen.unshift(String.fromCharCode(...(await s.stack())) + (await frameNumber(s)));
    await s.move("stepBack");
  }
  assert.deepEqual([seen.join(" "), s.output()], ["-1 a2 b3 -4 c5", "-ab-c"]);
});

for (const [events, printed] of [
  [undefined, "-ab-c"],
  ["other", "z----"],
  ["", "-----"],
]) {
  scenario(`with main.events beside the program, the option ${JSON.stringify(events)} gives ${printed}`, async (s) => {
    s.write("main.events", EVENTS);
    s.write("other", lines("1 key down 122"));
    await debug(s, KEYS, { events, breakpoints: [5] });
    assert.equal(s.output(), printed);
    assert.equal(s.output("console").includes("main.events"), events === undefined);
  });
}

scenario("a mistake in the program's own events file fails the launch, and names its line", async (s) => {
  s.write("main.events", lines("1 key down 97", "2 kye down 97"));
  await s.initializeRequest({ adapterID: "lux" });
  const error = await s.refusal({ program: s.write("main.lux", "VERSION 399000") });
  assert.match(JSON.stringify(error), /main\.events:2:/);
});

scenario("an edit in the past starts a future that still gets the later events", async (s) => {
  s.write("keys", EVENTS);
  await debug(s, KEYS, { events: "keys", breakpoints: [5] });
  await s.breakAt([{ line: 4, condition: "frame 2 =" }]);
  await s.move("reverseContinue");
  await s.evaluate("YIELD YIELD 1 KEY STOREI", "repl");
  assert.equal(await frameNumber(s), 2);
  await s.move("continue");
  assert.equal(s.output(), "-ab-c" + "ab-c");
});

scenario("a watch takes no event from the program, and the console does", async (s) => {
  s.write("keys", lines("1 key down 97", "1 key down 98"));
  await debug(s, KEYS, { events: "keys", breakpoints: [{ line: 4, hitCondition: "1" }] });
  for (let i = 0; i < 2; i++) assert.equal(await s.evaluate("YIELD next-key EMIT"), "a");
  await s.evaluate("next-key drop", "repl");
  await s.move("continue");
  assert.equal(s.output(), "b----");
});

scenario("an expression that halts, returns or never ends is refused, and changes nothing", async (s) => {
  await debug(s, lines("RESERVE N 4 ; @quit HALT ; @f", "N LOADI . ;", "f 0 drop"), { breakpoints: [2] });
  for (const [text, cause] of [
    ["HALT", /would end the program/],
    ["quit", /would end the program/],
    ["EXIT", /return stack underflow/],
    ["[ 1 ] [ YIELD ] |:", /gave up/],
    ["1 0x600000 STOREI", /image/],
  ]) {
    await assert.rejects(s.evaluate(`5 N STOREI ${text}`, "repl"), cause);
  }
  await s.move("continue");
  assert.equal(s.output(), "0");
});

scenario("a bad events file fails the launch, and names its line", async (s) => {
  s.write("keys", lines("2 key down 97", "3 key sideways 98"));
  const program = s.write("main.lux", "VERSION 399000");
  assert.match(await s.refusal({ program, events: "keys" }), /^`events`: .*keys:2: .*sideways/);
  assert.match(await s.refusal({ program, events: "missing" }), /^`events`: .*missing/);
  assert.equal(await s.refusal({ program, events: [] }), "`events` must be a string.");
});

const FILES = lines(
  'RESERVE TEXT 4 ; @save "/sys/file/out" 6 open "ab" 2 write drop "saved" log ;',
  'save "/sys/file/in" 0 open TEXT 4 poll drop',
  "TEXT LOADI .",
);

scenario("a replay reads what was read, and neither it nor an expression writes or logs", async (s) => {
  s.write("disk/in", "\0\0\0\x07");
  await debug(s, FILES, { allowFiles: "disk", breakpoints: [3] });
  assert.equal(fs.readFileSync(s.path("disk/out"), "utf8"), "ab");
  fs.rmSync(s.path("disk"), { recursive: true });
  await s.move("reverseContinue");
  await s.move("continue");
  for (const context of ["watch", "repl"]) await s.evaluate("save", context);
  await s.move("continue");
  assert.deepEqual([s.output(), s.output("stderr")], ["7", "[LUX-DEBUG] saved\n"]);
  assert.ok(!fs.existsSync(s.path("disk")) && !fs.existsSync(s.path("out")));
});

scenario("the first refusal of a file is told once, in the launch option's terms", async (s) => {
  await debug(s, FILES, { breakpoints: [3] });
  await s.move("reverseContinue");
  await s.move("continue");
  assert.equal(s.output("console").match(/`allowFiles`/g).length, 1);
  assert.doesNotMatch(s.output("console"), /--allow-files/);
  assert.ok(!fs.existsSync(s.path("out")));
});

const SCREEN = lines(
  "@WIN_W 320 ; @WIN_H 200 ; RESERVE SIZE 4 ;",
  '[ "/dev/draw" 0 open SIZE 4 poll drop YIELD ] 2 #: SIZE LOADI .',
  '"/sys/launch" 0 open "next.lux" 8 write drop',
);

scenario(
  "the window has the size that the source asks for, and the console says that none is shown",
  async (s, start) => {
    await debug(s, SCREEN, { noDebug: true });
    s.tool("luxc", "main.lux");
    const image = start();
    await image.open("main.bin", { noDebug: true });
    for (const each of [s, image]) {
      assert.equal(each.output(), `${0x4001c800}`);
      assert.equal(each.output("console").match(/\(320 by 200\).*no window.*`events`/g).length, 1);
      assert.match(each.output("console"), /`next.lux` to be launched next/);
    }
  },
);

scenario("a program that only yields can be paused", async (s) => {
  await s.debug("VERSION 399000 [ 1 ] [ YIELD ] |:");
  await s.continueRequest({ threadId: 1 });
  assert.equal((await s.move("pause")).reason, "pause");
  assert.ok((await frameNumber(s)) > 1);
});

scenario("launching a library runs the program that includes it, from the folder in `cwd`", async (s) => {
  const library = s.write("game/lib/count.lux", lines("RESERVE N 4 ;", "@bump { by }", "N LOADI by + N STOREI ;"));
  const program = s.write("game/apps/main.lux", lines('VERSION 399000 INCLUDE "lib/count.lux"', "4 bump N LOADI ."));
  await s.open("game/lib/count.lux", { cwd: "game", breakpoints: [3] });
  assert.equal(s.output("console"), `count.lux is a library. Running ${program}, which includes it.\n`);
  assert.deepEqual(
    (await s.frames()).map(({ source }) => source.path),
    [library, program],
  );
  assert.equal(await s.evaluate("by N LOADI +"), "4 (0x4)");
  await s.restartRequest({});
  await s.rest();
  await s.move("continue");
  assert.equal(s.output(), "4");
});
