// Plays the example game with real keys.

import path from "node:path";
import { findColour, waitFor, xdotool } from "./desktop.mjs";

export const LANDER = path.resolve(import.meta.dirname, "../../examples/lander/main.lux");

// Only the ship has this colour. Before the flight, the first such pixel is at this x.
export const PORTHOLE = 0x3fa9f5;
export const PORTHOLE_START_X = 70;

/** Starts a flight, and steers to the right until the window, at twice the game's size, shows that it has worked. */
export async function flyRight(window) {
  xdotool("keydown", "Right", "keydown", "space");
  await waitFor("the ship to move", () => findColour(window.picture(), PORTHOLE)?.[0] > 2 * (PORTHOLE_START_X + 8));
  xdotool("keyup", "space", "keyup", "Right");
}
