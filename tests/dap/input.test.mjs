import assert from "node:assert/strict";
import { lines, scenario } from "./session.mjs";

const ECHO = lines("next: in ch", "out ch", "subleq zero, zero, next", "ch: .word 0", "zero: .word 0");
const GREET = lines(
  "memory 32 const text",
  "method main {",
  "    7 0 syscall",
  "    text 5 syscall",
  "    text 4 syscall",
  "}",
);

async function waitForInput(s, command = "continue") {
  await s.send(command, { threadId: 1 });
  assert.deepEqual(await s.event("lux/inputWanted"), {});
}

scenario("a program waits for each piece of input, until its end", async (s) => {
  await s.debug(ECHO, { name: "echo.mux", askForInput: true });
  await waitForInput(s);
  await s.ask("lux/input", { text: "ab" });
  await s.event("lux/inputWanted");
  assert.equal(s.output(), "ab");
  await s.ask("lux/input", { text: "é", end: true });
  assert.equal(await s.rest(), undefined);
  assert.deepEqual([s.output(), s.output("console"), s.events("lux/inputWanted").length], ["abé", "", 2]);
  await assert.rejects(s.ask("lux/input", { text: "c" }), /has ended/);
  await assert.rejects(s.ask("lux/input", { text: 5 }), /`text`/);
});

scenario("a waiting program can be paused, and going back gives it the same input", async (s) => {
  await s.debug(ECHO, { name: "echo.mux", askForInput: true });
  await s.ask("lux/input", { text: "ab" });
  await waitForInput(s);
  assert.equal((await s.move("pause")).reason, "pause");
  assert.deepEqual([await s.word(), await s.evaluate("ch .")], ["in ch", "98"]);

  await s.move("reverseContinue");
  await s.move("next");
  assert.equal(await s.evaluate("ch ."), "97");
  await waitForInput(s);
  assert.equal(s.output(), "ab");
  await s.move("pause");
  await waitForInput(s, "next");
  await s.ask("lux/input", { text: "c" });
  assert.equal((await s.rest()).reason, "step");
  assert.deepEqual([await s.word(), await s.evaluate("ch .")], ["out ch", "99"]);
});

scenario("a read of a line waits for all of it, after its prompt, and the console can give it", async (s) => {
  await s.debug(GREET, { name: "greet.vml", askForInput: true });
  await waitForInput(s);
  assert.equal(s.output().trim(), "7");
  await s.ask("lux/input", { text: "An" });
  await s.event("lux/inputWanted");
  await assert.rejects(s.ask("evaluate", { expression: "1", context: "watch" }), /notStopped|not stopped/);
  await s.ask("evaluate", { expression: "na", context: "repl" });
  assert.equal(await s.rest(), undefined);
  assert.match(s.output(), /^7\s*Anna\s*$/);
});

scenario("a restart forgets what was typed", async (s) => {
  await s.debug(ECHO, { name: "echo.mux", askForInput: true });
  await s.ask("lux/input", { text: "a", end: true });
  await s.move("restart");
  await waitForInput(s);
  assert.equal(s.output(), "");
});

scenario("a program that is given no input is told so, and the console says once how to give some", async (s) => {
  await s.debug(GREET.replace("text 4", "text 5"), { name: "greet.vml", stopOnEntry: false });
  assert.match(s.output("console"), /^\n[^\n]*`input`[^\n]*\n$/);
  assert.deepEqual(s.events("lux/inputWanted"), []);
});
