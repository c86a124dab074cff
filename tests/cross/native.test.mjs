// The story of both servers, told by the native programs in LUX_BIN_DIR. tests/cross/run has them emulated.

import { test } from "node:test";
import { diskWorkspace } from "../wasm/disk.mjs";
import { startNative } from "../wasm/native.mjs";
import { tellStory } from "../wasm/story.mjs";

test("the story", (t) => tellStory(diskWorkspace(t, startNative)));
