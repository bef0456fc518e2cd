import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { arrayScript } from "../../src/ensemble/slurm-script.js";
import { launch } from "../support/command.js";
import { scratch } from "../support/data.js";

const job = (more) => ({
  launcher: ["sleep-instead"],
  out: "out",
  folder: "out/slurm",
  config: "config.toml",
  options: [],
  ...more,
});

test.each([
  [{ time: "2:00:00" }, 120],
  [{ time: "2" }, 30],
  [{ time: "0-0:2" }, 30],
  [{ time: "60", options: ["-t 2:00"] }, 30],
  [{ siteTime: "3" }, 45],
])("the warning of %j comes %i s before the limit", (more, seconds) => {
  expect(arrayScript(job(more), ["0"]).args).toContain(`--signal=B:USR1@${seconds}`);
});

/** Runs a task that is warned as soon as it starts, with `left` on the clock. */
async function warnedAtOnce(left, restarts) {
  const bin = scratch();
  const programs = {
    "sleep-instead": "kill -USR1 $PPID; exec sleep 30",
    squeue: `echo ${left}`,
    scontrol: 'echo "$@ after $(($(date +%s) - START))"',
  };
  for (const [name, code] of Object.entries(programs))
    writeFileSync(join(bin, name), `#!/bin/sh\n${code}\n`, { mode: 0o755 });
  const env = {
    PATH: `${bin}:${process.env.PATH}`,
    START: Math.floor(Date.now() / 1000),
    SLURM_ARRAY_JOB_ID: 7,
    SLURM_ARRAY_TASK_ID: 0,
    SLURM_RESTART_COUNT: restarts,
  };
  return launch("bash", ["-c", arrayScript(job(), ["0"]).text], { env }).done;
}

test("a task that is warned early keeps three quarters of its time, and does not requeue itself for ever", async () => {
  const [early, hopeless] = await Promise.all([warnedAtOnce("0:04", 0), warnedAtOnce("0:00", 100)]);
  expect(Number(/^requeue 7_0 after (\d+)/.exec(early.stdout)[1])).toBeGreaterThanOrEqual(2);
  expect(hopeless).toEqual({ status: 143, stdout: "", stderr: expect.stringContaining("a longer --time") });
});
