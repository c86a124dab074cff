// In each kind of expression, a name means what it would if it were written where the selected frame stands.

import assert from "node:assert/strict";
import { lines, scenario } from "./session.mjs";

const number = async (s, expression, context) => parseInt(await s.evaluate(expression, context));

const LAYERS = lines(
  "MODULE A  @k 1 ;", //        1
  "@inner ( n -- ) k + . ;", // 2
  "MODULE B  @k 2 ;", //        3
  "@outer A::inner k . ;", //   4
  "10 outer", //                5
);

const VOLUME = lines("@volume ( d w h -- n )", "* * ;", "2 3 4 volume", ".");

for (const dialect of ["300k", "current"]) {
  const each = (name, body) => scenario(`${name} (${dialect})`, body);

  each("only a name that is no word can be a slot", async (s) => {
    const source = lines("@size 100 ;", "@f ( size n -- r )", "+ ;", "3 4 f .");
    await s.debug(source, { dialect, breakpoints: [{ line: 3, condition: "size n + 104 =" }] });
    assert.deepEqual([await number(s, "size"), await number(s, "n"), await number(s, "size n +")], [100, 4, 104]);
    assert.equal(parseInt(await s.set("Data stack", "n", "size n +")), 104);
  });

  each("a word that fails does not give way to a slot of its name", async (s) => {
    await s.debug(lines("@size 0 / ;", "@f ( size -- )", "drop ;", "3 f"), { dialect, breakpoints: [3] });
    await assert.rejects(s.evaluate("size"), /division by zero/);
  });

  each("a condition and a log message are read afresh at each place", async (s) => {
    const source = lines("MODULE A @limit 1 ; @go drop ;", "MODULE B @limit 2 ; @go drop ;", "1 A::go 2 B::go 1 B::go");
    await s.debug(source, { dialect });
    await s.ask("setFunctionBreakpoints", {
      breakpoints: [
        { name: "go", condition: "dup limit =" },
        { name: "go", logMessage: "{limit}" },
      ],
    });
    const stops = [];
    while (await s.move("continue")) stops.push([await s.line(), ...(await s.stack())]);
    assert.deepEqual(stops, [
      [1, 1],
      [2, 2],
    ]);
    assert.equal(s.output("console"), "1\n2\n2\n");
  });

  each("names are those of the selected frame", async (s) => {
    await s.debug(LAYERS, { dialect, breakpoints: [2] });
    const [inner, outer] = await s.frames();
    assert.deepEqual([await number(s, "k"), await number(s, "n")], [1, 10]);
    const innerStack = await s.reference("Data stack");
    s.level = 1;
    assert.equal(await number(s, "k"), 2);
    assert.equal(await number(s, "k 0 +", "hover"), 2);
    await assert.rejects(s.evaluate("n"), /unknown word `n`/);
    assert.equal(parseInt(await s.set("Data stack", "n", "k")), 2);
    const { value } = await s.ask("setVariable", { variablesReference: innerStack, name: "n", value: "k" });
    assert.equal(parseInt(value), 1);
    assert.equal(await s.evaluate("k +", "repl"), "[3]");

    const offers = async ({ id }) => (await s.ask("completions", { text: "inn", column: 4, frameId: id })).targets;
    assert.deepEqual([(await offers(inner)).map(({ label }) => label), await offers(outer)], [["inner"], []]);
  });

  each("a word from the console keeps the names of where it was typed", async (s) => {
    await s.debug(LAYERS, { dialect, breakpoints: [2] });
    await s.evaluate("@tenfold k 10 * ; @nested inner ;", "repl");
    assert.equal(await number(s, "tenfold k + n +"), 21);
    s.level = 1;
    assert.equal(await number(s, "tenfold k +"), 12);
    assert.equal(await s.evaluate("nested"), "11");
  });

  each("a misspelt word of the frame's module gets a suggestion", async (s) => {
    await s.debug(LAYERS, { dialect, breakpoints: [2] });
    await assert.rejects(s.evaluate("iner"), /unknown word `iner`; did you mean `inner`/);
  });

  each("a brace in a string or comment does not end an expression", async (s) => {
    const dot = dialect === "300k" ? "" : " drop"; // the current dialect pushes a string, and does not print it
    const logMessage = `log: {"{"${dot} dup . "}"${dot}} on top, {dup ( } ( } ) ) inc}, {"\\"}"${dot}}, {dup // x}, "{dup}"`;
    await s.debug(lines("5", "drop"), { dialect, breakpoints: [{ line: 2, logMessage }] });
    const logged = { "300k": 'log: {5} on top, 6, "}, 5, "5"\n', current: 'log: 5 on top, 6, 5, 5, "5"\n' };
    assert.equal(s.output("console"), logged[dialect]);
  });

  each("a lone name in the console only prints", async (s) => {
    await s.debug(VOLUME, { dialect, breakpoints: [2], client: { supportsInvalidatedEvent: true } });
    assert.equal(await s.evaluate(" w ", "repl"), "3 (0x3)");
    assert.match(await s.evaluate("pc", "repl"), /in volume/);
    assert.deepEqual([await s.stack(), s.events("invalidated")], [[2, 3, 4], []]);
  });

  each("names stay with their slots while the console pushes and drops", async (s) => {
    await s.debug(VOLUME, { dialect, breakpoints: [2] });
    const slots = async () => (await s.variables("Data stack")).map(({ name, value }) => `${name}=${parseInt(value)}`);
    await s.evaluate("w h +", "repl");
    assert.deepEqual(await slots(), ["[0]=7", "h=4", "w=3", "d=2"]);
    assert.equal(await number(s, "w h *"), 12);
    await s.set("Data stack", "d", "5");
    await s.evaluate("drop drop", "repl");
    assert.deepEqual(await slots(), ["w=3", "d=5"]);
    await assert.rejects(s.evaluate("h"), /`h`/);
    await s.evaluate("8 9", "repl");
    await s.move("next");
    await s.move("stepBack");
    assert.deepEqual(await slots(), ["[0]=9", "h=8", "w=3", "d=5"]);

    await s.move("stepBack");
    await s.evaluate("1 1", "repl");
    await s.move("stepIn");
    assert.deepEqual((await slots()).slice(0, 3), ["h=1", "w=1", "d=4"]);
  });

  each("an edit refreshes the variables alone, unless it moves a frame", async (s) => {
    await s.debug(VOLUME, { dialect, breakpoints: [2], client: { supportsInvalidatedEvent: true } });
    await s.evaluate("1 2 +", "repl");
    assert.deepEqual(await s.event("invalidated"), { areas: ["variables"] });
    await s.set("Data stack", "w", "7");
    assert.deepEqual(await s.event("invalidated"), { areas: ["variables"] });
    await s.set("Registers", "pc", "pc 1 +");
    assert.deepEqual(await s.event("invalidated"), { areas: ["all"] });
    assert.equal(s.events("stopped").length, 1);
  });

  each("a hover shows values and selections, and leaves words to the editor", async (s) => {
    await s.debug(VOLUME, { dialect, breakpoints: [2] });
    assert.deepEqual([await number(s, "w", "hover"), await number(s, "w h *", "hover")], [3, 12]);
    assert.match(await s.evaluate("pc", "hover"), /in volume/);
    for (const expression of ["drop", "volume", "*", "4", '"a b"', "nothing", "@volume", "$volume", ""]) {
      const { success, body } = await s.raw({ command: "evaluate", arguments: { expression, context: "hover" } });
      assert.deepEqual([success, body.error?.showUser], [false, false], expression);
    }
  });
}

scenario("a redefined word is the one that the code there calls", async (s) => {
  await s.debug(lines("@k 1 ;", "@f", "k dup . drop ;", "@k 2 ; @dup 9 ;", "f", "k ."), { breakpoints: [3, 6] });
  assert.deepEqual([await number(s, "k"), await number(s, "k dup +")], [1, 2]);
  s.level = 1;
  assert.deepEqual([await number(s, "k"), await number(s, "k dup +")], [2, 11]);
  s.level = 0;
  await s.move("continue");
  assert.equal(await number(s, "k"), 2);
});

scenario("a module's own imports, aliases and global words are seen from inside it", async (s) => {
  s.write("one.lux", "MODULE ONE @id 1 ;");
  s.write("two.lux", "MODULE TWO @id 2 ;");
  const geo = s.write(
    "geo.lux",
    lines("@hidden 30 ;", "MODULE GEO IMPORT ONE AS N", "@area ( w -- n )", "N::id * ;", "IMPORT TWO AS N"),
  );
  await s.debug(lines("IMPORT GEO @w 1000 ; @hidden 0 ; @extra 500 ;", "4 GEO::area ."));
  await s.breakAt([4], { path: geo });
  await s.move("continue");
  assert.equal(await number(s, "N::id hidden + w + extra +"), 535);
});

scenario("an included file has its module, and a later global word hides nothing in it", async (s) => {
  const library = s.write("lib.lux", lines("MODULE A @k 1 ;", "@f { n -- }", "k n + . ;"));
  await s.debug(lines('INCLUDE "lib.lux"', "MODULE B @.k 2 ;", "RESERVE SCORE 4 ;", "5 A::f k ."));
  await s.breakAt([3], { path: library });
  await s.move("continue");
  assert.equal(await number(s, "k n +"), 6);
  assert.equal(await s.evaluate("n", "repl"), "5 (0x5)");
  assert.match(await s.evaluate("B::SCORE", "repl"), /SCORE holds 0/);
  assert.deepEqual(await s.stack(), []);
  s.level = 1;
  assert.equal(await number(s, "k"), 2);
  await s.move("continue");
  assert.equal(s.output(), "62");
});

scenario("an expression's own local hides a slot", async (s) => {
  await s.debug(VOLUME, { dialect: "current", breakpoints: [2] });
  assert.equal(await number(s, "10 { w } w h + UNGIRD"), 14);
});

scenario("in assembly, a label comes before a built-in, and looking at it changes nothing", async (s) => {
  const source = lines("subleq dec, n", "halt", "n: .word 67", "dec: .word 2");
  await s.debug(source, { name: "main.mux", breakpoints: [{ line: 2, condition: "n dec + 67 =" }] });
  for (const context of ["watch", "hover", "repl"]) assert.equal(await number(s, "dec", context), 2);
  assert.equal(await number(s, "n dec *"), 130);
  await assert.rejects(s.evaluate("halt", "hover"), /names no value/);
});

scenario("a register of another machine is only printed by the console", async (s) => {
  await s.debug(lines("mov r1, $0x5", "halt"), { name: "main.s", breakpoints: [2] });
  assert.deepEqual([await number(s, "r1", "repl"), await number(s, "r1", "hover"), await s.stack()], [5, 5, []]);
});
