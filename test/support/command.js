import { spawn } from "node:child_process";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect } from "vitest";
import { fileWith, readJson, root, scratch } from "./data.js";

export const MAIN = join(root, "dist/src/cli/main.js");

/** Starts a program; `done` gives its status and its output. */
export function launch(program, args, options = {}) {
  const child = spawn(program, args, options);
  const output = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"]) {
    child[stream].on("data", (data) => {
      output[stream] += data;
    });
  }
  const done = new Promise((resolve, reject) =>
    child.on("error", reject).on("close", (status) => resolve({ status, ...output })),
  );
  return { child, output, done };
}

export async function succeed(program, args, options) {
  const result = await launch(program, args, options).done;
  expect(result.status, result.stderr + result.stdout).toBe(0);
  return result;
}

export const start = (args, options) => launch(process.execPath, [MAIN, ...args], options);
export const ahydro = (...args) => start(args).done;
export const sets = (...assignments) => assignments.flatMap((assignment) => ["--set", assignment]);

/** Runs the text of a configuration to its end. */
export async function run(toml, ...assignments) {
  const out = join(scratch(), "out");
  const { stderr } = await succeed(process.execPath, [
    MAIN,
    "run",
    fileWith(toml, "run.toml"),
    "--out",
    out,
    ...sets(...assignments),
  ]);
  return { out, stderr, summary: readJson(join(out, "summary.json")) };
}

export async function until(condition, what, seconds = 120) {
  for (const end = Date.now() + 1000 * seconds; !(await condition()); await sleep(10)) {
    if (Date.now() > end) throw new Error(`gave up waiting for ${what}`);
  }
}
