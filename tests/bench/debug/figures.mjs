// Takes and prints the figures of the debugger's benchmarks.
import { execFileSync } from "node:child_process";
import fs from "node:fs";

export function report(work, figure, unit, goal) {
  const verdict = goal === undefined ? "" : `goal ${goal}: ${figure <= goal ? "met" : "MISSED"}`;
  console.log(`  ${work.padEnd(58)}${figure.toFixed(2).padStart(9)} ${unit.padEnd(3)} ${verdict}`.trimEnd());
}

export async function milliseconds(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

export const median = (figures) => figures.toSorted((a, b) => a - b)[figures.length >> 1];

// The peak where the system tells it, else the present.
export function megabytes({ pid }) {
  const status = `/proc/${pid}/status`;
  if (fs.existsSync(status)) return /VmHWM:\s*(\d+)/.exec(fs.readFileSync(status, "utf8"))[1] / 1024;
  return execFileSync("ps", ["-o", "rss=", "-p", `${pid}`], { encoding: "utf8" }) / 1024;
}
