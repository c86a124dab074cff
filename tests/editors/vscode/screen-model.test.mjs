// The Screen panel's model on its own, for the orders of messages that only a slow view or adapter brings about.

import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";
import { requirePackage } from "../../npm.mjs";

const { outputFiles } = await requirePackage("esbuild").build({
  entryPoints: [path.join(import.meta.dirname, "../../../editors/vscode/screen/model.ts")],
  bundle: true,
  format: "esm",
  write: false,
});
const { ScreenModel } = await import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);

const at = (frame) => ({ frame, firstFrame: 1, lastFrame: 100 });

/** A model whose screen is open and has a view. `sent` gives the arguments of its requests of one kind. */
function openScreen() {
  const requests = [];
  const toView = [];
  const model = new ScreenModel(async (command, args) => {
    requests.push({ command, args });
    return { inputFrames: [] };
  }, true);
  model.handleEvent("lux/screenOpened", { width: 100, height: 100, live: true });
  model.connect((message) => toView.push(message));
  return {
    model,
    toView,
    sent: (wanted) => requests.filter(({ command }) => command === wanted).map(({ args }) => args),
    stopAt(frame) {
      model.handleEvent("lux/position", at(frame));
      model.handleEvent("stopped", { reason: "goto" });
    },
  };
}

test("a view that falls behind holds back acknowledgements, until it catches up or goes", () => {
  const { model, sent } = openScreen();
  let id = 0;
  const sendPictures = (count) => {
    for (let sentSoFar = 0; sentSoFar < count; sentSoFar++) {
      model.handleEvent("lux/picture", { id: ++id, changes: "", ...at(1) });
    }
    return sent("lux/pictureShown").at(-1).id;
  };
  assert.equal(sendPictures(11), 8);
  model.handleViewMessage({ kind: "receipt" });
  assert.equal(sendPictures(0), 11);
  assert.equal(sendPictures(3), 11);
  model.disconnect();
  assert.equal(sendPictures(0), 14);
  assert.equal(sendPictures(20), 34);
});

test("a view that comes later gets the whole picture", () => {
  const { model, toView } = openScreen();
  model.disconnect();
  // Skip 300 pixels and paint 2, then skip 1 and paint 1.
  const changes = Buffer.from([0xac, 0x02, 2, 10, 20, 30, 1, 1, 40, 50, 60]).toString("base64");
  model.handleEvent("lux/picture", { id: 1, changes, ...at(1) });
  model.connect((message) => toView.push(message));
  const { rgba } = toView.findLast(({ kind }) => kind === "wholePicture");
  const black = [0, 0, 0, 255];
  const first = [10, 20, 30, 255];
  const second = [40, 50, 60, 255];
  assert.deepEqual([...rgba.subarray(4 * 299, 4 * 305)], [black, first, first, black, second, black].flat());
});

test("a drag makes one move at a time, and ends at its last frame", () => {
  const { model, sent, stopAt } = openScreen();
  for (const frame of [90, 80, 70]) {
    model.handleViewMessage({ kind: "gotoFrame", frame });
  }
  stopAt(90);
  stopAt(70);
  assert.deepEqual(sent("lux/gotoFrame"), [{ frame: 90 }, { frame: 70 }]);
  assert.equal(model.state.wantedFrame, undefined);
});

test("steps count from the last stop, although its picture has not come", () => {
  const { model, sent, stopAt } = openScreen();
  for (const frame of [50, 49]) {
    stopAt(frame);
    model.handleViewMessage({ kind: "stepFrames", count: -1 });
  }
  assert.deepEqual(sent("lux/gotoFrame"), [{ frame: 49 }, { frame: 48 }]);
});

test("Continue during a move counts as running", () => {
  const { model, stopAt } = openScreen();
  stopAt(50);
  model.handleViewMessage({ kind: "gotoFrame", frame: 10 });
  model.handleEvent("continued", {});
  assert.equal(model.state.phase, "paused");
  model.handleViewMessage({ kind: "continue" });
  model.handleEvent("continued", {});
  assert.equal(model.state.phase, "running");
});
