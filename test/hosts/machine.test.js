import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { CHECKS } from "../../bench/verdict.js";
import { cardSelection, listCards, usableCards } from "../../src/hosts/node/cards.js";
import { allottedCores } from "../../src/hosts/node/limits.js";
import { ahydro, launch, MAIN } from "../support/command.js";
import { fileWith, scratch } from "../support/data.js";
import { SMALL_EVENT } from "../support/events.js";

test.each([
  ["nothing", {}, {}, 64],
  ["Slurm", { SLURM_CPUS_PER_TASK: "4", SLURM_CPUS_ON_NODE: "8" }, {}, 4],
  [
    "a parent's quota",
    {},
    {
      "/proc/self/cgroup": "0::/a/b",
      "/sys/fs/cgroup/a/b/cpu.max": "max 100000",
      "/sys/fs/cgroup/a/cpu.max": "250000 100000",
    },
    3,
  ],
  [
    "a container of the first cgroup version",
    {},
    {
      "/proc/self/cgroup": "5:cpuset:/x\n4:cpu,cpuacct:/docker/1",
      "/sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us": "200000",
      "/sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us": "100000",
    },
    2,
  ],
])("of 64 cores, llvmpipe gets those left by %s", (_, environment, files, cores) => {
  expect(allottedCores(environment, (path) => files[path] ?? "", 64)).toBe(cores);
});

/** A node with a management controller's display, a network card and two identical GPUs. */
function nodeWithCards({ layer }) {
  const top = scratch();
  const devices = {
    "0000:03:00.0": "0x1a03 0x030000",
    "0000:c1:00.0": "0x10de 0x030200",
    "0000:41:00.0": "0x10de 0x030200",
    "0000:21:00.0": "0x8086 0x020000",
  };
  const files = Object.entries(devices).flatMap(([address, ids]) =>
    ["vendor", "class"].map((name, n) => [`sys/bus/pci/devices/${address}/${name}`, ids.split(" ")[n]]),
  );
  if (layer) files.push(["usr/share/vulkan/implicit_layer.d/VkLayer_MESA_device_select.json", ""]);
  for (const [path, text] of files) {
    mkdirSync(dirname(join(top, path)), { recursive: true });
    writeFileSync(join(top, path), `${text}\n`);
  }
  return top;
}

test("identical cards are told apart by their address, by gpu:N or by Slurm's allotment", () => {
  const top = nodeWithCards({ layer: true });
  expect(listCards(top).map(({ address }) => address)).toEqual(["0000:41:00.0", "0000:c1:00.0"]);
  expect(cardSelection("gpu:1", { SLURM_JOB_GPUS: "0" }, top).DRI_PRIME).toBe("pci-0000_c1_00_0");
  expect(cardSelection("hardware", { SLURM_JOB_GPUS: "0,1" }, top).DRI_PRIME).toBe("pci-0000_41_00_0");
  expect(cardSelection(undefined, {}, top)).toEqual({});
  expect(() => cardSelection("gpu:2", {}, top)).toThrow(/has 2 GPUs/);
  expect(() => cardSelection("gpu:1", {}, nodeWithCards({ layer: false }))).toThrow(/install mesa-vulkan-drivers/);
});

test("doctor passes on the default adapter, and Dawn's warnings are not shown", async () => {
  const { status, stdout, stderr } = await ahydro("doctor");
  expect(status, stdout).toBe(0);
  expect(stdout.match(/^ok /gm)).toHaveLength(CHECKS.length);
  expect(stderr).not.toMatch(/maxDynamic/);
});

/** The command, after `code` has changed Dawn's classes. The command's own modules are bundled, and out of reach. */
function sabotaged(code, ...args) {
  const dawn = JSON.stringify(pathToFileURL(createRequire(MAIN).resolve("webgpu")));
  const first = fileWith(`import { globals } from ${dawn}; ${code}`, "sabotage.mjs");
  return launch(process.execPath, ["--import", pathToFileURL(first), MAIN, ...args]).done;
}

test("doctor fails on an adapter that computes wrongly", async () => {
  const code = `const { createShaderModule } = globals.GPUDevice.prototype;
    globals.GPUDevice.prototype.createShaderModule = function (shader) {
      return createShaderModule.call(this, { ...shader, code: shader.code.replace("1.7320508 +", "1.5 +") });
    };`;
  expect(await sabotaged(code, "doctor")).toMatchObject({ status: 3, stdout: expect.stringContaining("FAILED eigen") });
});

test("doctor goes on after a driver that never returns, and after one that crashes", async () => {
  const code = `const { createShaderModule } = globals.GPUDevice.prototype;
    globals.GPUDevice.prototype.createShaderModule = function (shader) {
      if (shader.code.includes("fn sumSpins")) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
      if (shader.code.includes("fn eigenAlone")) process.kill(process.pid, "SIGKILL");
      return createShaderModule.call(this, shader);
    };`;
  const { status, stdout } = await sabotaged(code, "doctor", "--timeout", "20");
  expect(stdout).toMatch(/FAILED eigen.*crashed[\s\S]*ok +QCD Bjorken[\s\S]*FAILED the polarisation.*hangs/);
  expect([status, stdout.match(/^(ok|FAILED) /gm).length]).toEqual([3, CHECKS.length]);
});

test("all cards are those that Slurm allots, or else those of the machine", () => {
  const top = nodeWithCards({ layer: true });
  expect([usableCards({}, top), usableCards({ SLURM_JOB_GPUS: "1" }, top)]).toEqual([[0, 1], [1]]);
});

test.each([
  ["in the run", "throw new TypeError('odd')"],
  ["in a timer", "setTimeout(() => { throw new TypeError('odd'); }); return new Promise(() => {})"],
  ["in a stray promise", "Promise.reject(new TypeError('odd')); return new Promise(() => {})"],
])("an unforeseen error %s gives one line and leaves no lock", async (_, fault) => {
  const out = scratch();
  const code = `globals.GPUDevice.prototype.popErrorScope = () => { ${fault} };`;
  const { status, stderr } = await sabotaged(code, "run", fileWith(SMALL_EVENT), "--out", out);
  expect([status, stderr]).toEqual([
    3,
    expect.stringMatching(/^adapter: .*\nerror: ahydro did not foresee this: odd.*\n$/),
  ]);
  expect(readdirSync(out)).toEqual(["run.json"]);
});
