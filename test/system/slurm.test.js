import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { MAIN, succeed, until } from "../support/command.js";
import { fileWith, scratch } from "../support/data.js";
import { startSlurm } from "../support/slurm.js";

const STUDY = `[ensemble]
events = 5
[grid]
spacing = [0.25, 0.25, 1]
[time]
step_scale = 0.04
[initial]
type = "glauber"
projectile = "O"
target = "O"
impact_parameter = [0, 3]
[spectra]
species = ["pion"]
[output]
checkpoint_seconds = 0.2
`;

test("an ensemble through a real Slurm, with one task requeued and one warned of its time limit, gives the local table", async () => {
  const { env, stop } = await startSlurm();
  onTestFinished(stop);
  const config = fileWith(STUDY);
  const out = join(scratch(), `a "study" of Jo's $HOME`);
  const { stderr } = await succeed(
    process.execPath,
    [
      MAIN,
      "ensemble",
      config,
      "--out",
      out,
      "--slurm",
      "--shard-size",
      "2",
      "--partition",
      "main",
      "--time",
      "10",
      "--sbatch=--comment=two words",
    ],
    { env },
  );
  // Three tasks do not fit this cluster's arrays of two.
  const [, first, second] = /job array\(s\) (\d+), (\d+);/.exec(stderr);

  const midway = (event) =>
    until(
      () =>
        existsSync(join(out, `events/${event}`)) &&
        readdirSync(join(out, `events/${event}`)).some((name) => /^checkpoint.*bin$/.test(name)),
      `event ${event}`,
    );
  await midway(0);
  await succeed("scontrol", ["requeue", `${first}_0`], { env });
  await midway(4);
  await succeed("scancel", ["--batch", "--signal=USR1", `${second}_0`], { env });
  await until(async () => (await succeed("squeue", ["-h"], { env })).stdout === "", "the queue to empty", 400);

  for (const task of [first, second])
    expect(readFileSync(join(out, `slurm/${task}_0.log`), "utf8")).toMatch(/resuming .* from its checkpoint/);
  const local = scratch();
  await succeed(process.execPath, [MAIN, "ensemble", config, "--out", local]);
  expect(readFileSync(join(out, "events.csv"), "utf8")).toBe(readFileSync(join(local, "events.csv"), "utf8"));
});

test("the user's options win over a site's variables, and the merge takes no whole node", async () => {
  const { env, stop } = await startSlurm();
  onTestFinished(stop);
  const site = {
    ...env,
    SBATCH_PARTITION: "absent",
    SBATCH_TIMELIMIT: "2",
    SBATCH_ACCOUNT: "site",
    SBATCH_EXCLUSIVE: "exclusive",
  };
  const options = ["--partition", "main", "--time", "7", "--sbatch=-A qgp", "--sbatch=--exclusive", "--sbatch=--hold"];
  await succeed(process.execPath, [MAIN, "ensemble", fileWith(STUDY), "--out", scratch(), "--slurm", ...options], {
    env: site,
  });
  const { stdout } = await succeed("squeue", ["-h", "-S", "j", "-o", "%j %P %l %a %h"], { env });
  expect(stdout).toBe("ahydro main 7:00 qgp NO\nahydro-merge main 7:00 qgp OK\n");
});
