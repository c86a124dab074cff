// A file that is saved during a run: breakpoints and frames follow their lines through the edit.

import assert from "node:assert/strict";
import fs from "node:fs";
import { lines, scenario, SQUARE } from "./session.mjs";

/** Each further stop, as its line and word; in brackets if it is shown in the launched copy. */
async function stops(s) {
  const seen = [];
  while (await s.move("continue")) {
    const { source, line } = await s.frame();
    const text = `${line}:${await s.word()}`;
    seen.push(source.sourceReference ? `[${text}]` : text);
  }
  return seen.join(" ");
}

const copyOf = async (s) => (await s.ask("loadedSources")).sources.find(({ sourceReference }) => sourceReference);
const placed = (breakpoints) => breakpoints.map(({ verified, line }) => verified && line);

for (const [subject, options, words, comment] of [
  ["300K", { dialect: "300k" }, ["10", "20", "30", "40"], "//"],
  ["the current dialect", { dialect: "current" }, ["10", "20", "30", "40"], "//"],
  ["an assembler", { name: "main.cha" }, ["push 10", "push 20", "push 30", "hal"], ";"],
]) {
  const [first, second, third, fourth] = words;
  const save = (s, ...texts) => fs.writeFileSync(s.program, lines(...texts));

  scenario(`breakpoints move with their lines, and keep their ids (${subject})`, async (s) => {
    await s.debug(lines(...words), options);
    const before = await s.breakAt([2, 3]);
    save(s, `${comment} new`, ...words);
    const after = await s.breakAt([3, 4]);
    assert.deepEqual(placed(after), [3, 4]);
    assert.deepEqual([after[0].id, after[1].id], [before[0].id, before[1].id]);
    assert.equal(await stops(s), `3:${second} 4:${third}`);
  });

  scenario(`breakpoints work on, though the editor does not send them again (${subject})`, async (s) => {
    await s.debug(lines(...words), options);
    await s.breakAt([2, 3, 4]);
    save(s, first, `${comment} ${second}`, `   ${second} ${comment} why`, fourth);
    assert.equal(await stops(s), `3:${second} [3:${third}] 4:${fourth}`);
  });

  scenario(`a file and its launched copy each have their own breakpoints (${subject})`, async (s) => {
    await s.debug(lines(...words), options);
    await s.breakAt([2]);
    save(s, ...words, `${comment} new`);
    const copy = await copyOf(s);
    await s.breakAt([3, 4], copy);
    await s.breakAt([4], { path: `dap-src://1/${copy.sourceReference}/${copy.path}` });
    await s.breakAt([2]);
    assert.equal(await stops(s), `2:${second} 4:${fourth}`);
  });
}

scenario("a new line takes no breakpoint until a restart, and a rewritten one keeps its own", async (s) => {
  await s.debug(lines("10", "20", "30", "40"));
  s.write("main.lux", lines("10", "200", "30", "7 7", "", "40"));
  const set = await s.breakAt([2, 4, 5]);
  assert.deepEqual(placed(set), [2, false, 6]);
  assert.match(set[1].message, /changed since the launch/);
  assert.equal(await stops(s), "[2:20] 6:40");
  await s.restartRequest({});
  await s.rest();
  assert.equal(await stops(s), "2:200 4:7 6:40");
});

scenario("a moved breakpoint keeps its count of hits", async (s) => {
  const source = lines("0 [", "inc ] 9 #:");
  await s.debug(source, { breakpoints: [{ line: 2, hitCondition: "% 3" }] });
  await s.move("next");
  s.write("main.lux", "\n" + source);
  await s.breakAt([{ line: 3, hitCondition: "% 3" }]);
  await s.move("continue");
  assert.deepEqual(await s.stack(), [5]);
});

scenario("columns follow an edit within the line", async (s) => {
  await s.debug(lines("@sq dup * ;", "1", "2 sq 3 sq"));
  s.write("main.lux", lines("", "@sq dup * ;", "1", "( é😀 )  2 sq   3 sq"));
  const { breakpoints } = await s.ask("breakpointLocations", { source: { path: s.program }, line: 4 });
  assert.deepEqual(
    breakpoints.map(({ line, column }) => `${line}:${column}`),
    ["4:10", "4:12", "4:17", "4:19"],
  );
  assert.equal((await s.breakAt([{ line: 4, column: 17 }]))[0].column, 17);
  await s.move("continue");
  assert.equal(await s.word(), "3");
  const [target] = (await s.ask("stepInTargets", { frameId: await s.frameId() })).targets;
  assert.deepEqual([target.line, target.column], [4, 19]);
  const [named] = (await s.ask("setFunctionBreakpoints", { breakpoints: [{ name: "sq" }] })).breakpoints;
  assert.deepEqual([named.source, named.line], [{ name: "main.lux", path: s.program }, 2]);
  const listed = (await s.ask("lux/listing")).lines.find(({ text, source }) => source && /MUL/.test(text));
  assert.deepEqual([listed.source.sourceReference, listed.line, await s.marked(listed)], [undefined, 2, "*"]);
});

scenario("only a frame whose word is gone is shown in the copy, which has a name and a path", async (s) => {
  await s.debug(SQUARE, { breakpoints: [2] });
  s.write("main.lux", SQUARE.replace("    dup * ;", "    2 pow ;\n"));
  const [inner, outer] = await s.frames();
  const { sourceReference, ...copy } = inner.source;
  assert.deepEqual(copy, { name: "main.lux (as launched)", path: s.program, origin: "as it was launched" });
  assert.equal((await s.ask("source", { sourceReference })).content, SQUARE);
  assert.deepEqual([outer.source, outer.line], [{ name: "main.lux", path: s.program }, 6]);
  assert.equal(await s.evaluate("square ."), "9");
  assert.equal(s.output("console").match(/changed or deleted/g).length, 1);
});

scenario("a deleted file is shown as it was launched, until it is back", async (s) => {
  await s.debug(SQUARE, { breakpoints: [2] });
  fs.rmSync(s.program);
  const { source } = await s.frame();
  assert.equal(source.origin, "as it was launched");
  assert.equal(await s.trail("continue", 1), "dup");
  assert.equal(await s.evaluate("square ."), "16");
  assert.match((await s.breakAt([4]))[0].message, /changed since the launch/);
  assert.equal((await s.breakAt([6], source))[0].verified, true);
  s.write("main.lux", SQUARE);
  assert.deepEqual((await s.frame()).source, { name: "main.lux", path: s.program });
});

scenario("after a restart, the old copy neither stops the run nor clears the file's breakpoints", async (s) => {
  await s.debug(lines("10", "20", "30"));
  s.write("main.lux", lines("10", "20", "30", "40"));
  const copy = await copyOf(s);
  await s.breakAt([2], copy);
  await s.breakAt([3]);
  await s.restartRequest({});
  await s.rest();
  await s.breakAt([], copy);
  assert.equal(await stops(s), "3:30");
});

scenario("a fault's backtrace leads to the lines as they now are", async (s) => {
  await s.debug(lines("1 0", "/"));
  fs.writeFileSync(s.program, lines("// new", "1 0", "/"));
  await s.move("continue");
  assert.match((await s.ask("exceptionInfo", { threadId: 1 })).details.stackTrace, /main\.lux:3:1\)/);
});
