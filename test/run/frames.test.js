import { appendFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { gubserFlow } from "../../src/initial/gubser-flow.js";
import { HBARC } from "../../src/kinetic/statistics.js";
import { range, sum } from "../../src/math/numerics.js";
import { Random } from "../../src/math/random.js";
import { ahydro, run, start, until } from "../support/command.js";
import { fieldsOn, figure, fileWith, hdf5With, readHdf5, relative, scratch, worst } from "../support/data.js";
import { SMALL_EVENT } from "../support/events.js";
import { simulate } from "../support/gpu.js";
import { expectSameResults } from "../support/results.js";

/** Ideal flow from a state that is linear in x, y and eta, on a grid whose axes all differ. */
const TILTED = { cells: [14, 11, 6], spacing: [0.5, 0.5, 0.4] };
const temperatureAt = (x, y, eta) => 0.3 + 0.01 * x - 0.02 * y + 0.03 * eta;
const velocityAt = (x, y, eta) => [0.05 * y, 0.1 + 0.03 * x, 0.1 * eta - 0.02 * x];
const energyAt = (T) => (3 * 40 * T ** 4) / (Math.PI ** 2 * HBARC ** 3);
const fields = fieldsOn(TILTED, (...r) => ({ E: energyAt(temperatureAt(...r)), u: velocityAt(...r) }));
const input = hdf5With({
  energy_density: { data: fields.energyDensity, shape: [6, 11, 14] },
  velocity: { data: fields.velocity, shape: [3, 6, 11, 14] },
});
const TOML = `[grid]
cells = [${TILTED.cells}]
spacing = [${TILTED.spacing}]
[time]
start = 1.0
end = 1.6
[medium]
eos = "conformal"
[initial]
type = "fields"
file = ${JSON.stringify(input)}
[output]
snapshots = [1.4]
distribution = true
`;
const FRAMES =
  '[output.evolution]\nformats = ["hdf5", "music", "jetscape"]\ninterval = 0.2\ndistribution = true\nleast_temperature = 0.23\n';
const { out, stderr } = await run(TOML + FRAMES);
const snapshots = readHdf5(join(out, "fields.h5"));
const snapshot = (name) => snapshots[`snapshots/0/${name}`];

test("frames change no step, and evolution.h5 has the cells of a snapshot at the same time, down to the least temperature", async () => {
  expectSameResults(out, (await run(TOML)).out, ["history.csv", "fields.h5", "surface.h5"]);
  expect(stderr).toMatch(/evolution: about 4 frames.* MiB/);
  const file = readHdf5(join(out, "evolution.h5"));
  expect(range(5).map((n) => file[`frames/${n}@time`])).toEqual([1, 1.2, 1.4, 1.6, undefined]);
  const hot = Array.from(snapshot("temperature"), (T) => Number(T > 0.23));
  const n = hot.length;
  expect(new Set(hot).size).toBe(2);
  const pairs = [
    [file["frames/2/temperature"], snapshot("temperature")],
    [file["frames/2/velocity"].filter((_, i) => i % 3 === 2), snapshot("velocity").subarray(2 * n)],
    [file["frames/2/pressure_xz"], snapshot("pressure").subarray(4 * n)],
    [file["frames/2/lambda"], snapshot("lambda")],
    [file["frames/2/kappa_zz"], snapshot("kappa").subarray(2 * n)],
  ];
  for (const [frame, cells] of pairs)
    expect(
      worst(
        frame,
        hot.map((kept, i) => kept * cells[i]),
      ),
    ).toBeLessThan(1e-5);
});

test("MUSIC's form is square, starts eta at -n/2 steps, and has the lab's u", () => {
  const values = new Float32Array(new Uint8Array(readFileSync(join(out, "evolution_all_xyeta.dat"))).buffer);
  expect(
    worst(values.subarray(0, 16), [1, 0.2, 14, 0.5, -3.25, 14, 0.5, -3.25, 6, 0.4, -1.2, 0, 1, 1, 0, 17]),
  ).toBeLessThan(1e-6);
  const rows = range((values.length - 16) / 17).map((n) => values.subarray(16 + 17 * n, 33 + 17 * n));
  const keys = rows.map(([frame, i, j, k]) => ((frame * 6 + k) * 14 + j) * 14 + i);
  expect(keys).toEqual(keys.toSorted((a, b) => a - b));
  const inner = rows.filter(([frame, , j, k]) => frame === 0 && j > 1 && j < 12 && k > 0);
  expect(inner.length).toBeGreaterThan(500);
  for (const [, i, j, k, E, P, T, soundSquared, ...u] of inner) {
    const r = [0.5 * i - 3.25, 0.5 * j - 3.25, 0.4 * k - 1.2];
    const [ux, uy, uz] = velocityAt(...r);
    const lab = [ux, uy, Math.hypot(1, ux, uy, uz) * Math.sinh(r[2]) + uz * Math.cosh(r[2])];
    expect(worst([T, P / E, soundSquared, ...u.slice(0, 3)], [temperatureAt(...r), 1 / 3, 1 / 3, ...lab])).toBeLessThan(
      1e-5,
    );
  }
});

test("JetData.h5 is the plane eta = 0, indexed [x][y] from XL DX", () => {
  const file = readHdf5(join(out, "JetData.h5"));
  expect(["XL", "XH", "YL", "DX", "Tau0", "dTau"].map((name) => file[`Event@${name}`])).toEqual([
    -7, 7, -5, 0.5, 1, 0.2,
  ]);
  const u = velocityAt(1.5, -1, 0);
  const found = ["Temp", "Vx", "Vy"].map((name) => file[`Event/Frame_0000/${name}`][10 * 11 + 3]);
  expect(
    worst(found, [temperatureAt(1.5, -1, 0), u[0] / Math.hypot(1, ...u), u[1] / Math.hypot(1, ...u)]),
  ).toBeLessThan(1e-5);
});

test("a run with frames and sources that is killed ends with the same bytes, and not with other deposits", async () => {
  const deposits = fileWith(
    range(40)
      .map((n) => `${0.6 + 0.06 * n} ${0.05 * n} 0.3 0 0.3 0.2 0 0`)
      .join("\n"),
  );
  const toml = `${SMALL_EVENT}checkpoint_seconds = 0\n${FRAMES.replace("0.23", "0.1\nstride = 2")}[source]\nfile = ${JSON.stringify(deposits)}`;
  const unbroken = await run(toml);
  const folder = scratch();
  const running = start(["run", fileWith(toml), "--out", folder]);
  await until(() => readdirSync(folder).some((name) => /^checkpoint-0+[12]\d\.bin$/.test(name)), "a checkpoint");
  running.child.kill("SIGKILL");
  await running.done;
  const original = readFileSync(deposits);
  appendFileSync(deposits, "\n1 0 0 0 1 0 0 0");
  expect((await ahydro("resume", folder)).stderr).toMatch(/input.dat: has changed since the run began/);
  writeFileSync(deposits, original);
  expect(await ahydro("resume", folder)).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("from its checkpoint"),
  });
  expectSameResults(folder, unbroken.out, readdirSync(unbroken.out));
});

describe("the medium at lab-frame points is Gubser's", () => {
  const parameters = { q: 1, t_hat: 0.04, rho: -5 };
  const config = {
    grid: { cells: [120, 120, 1], spacing: [0.06, 0.06, 1] },
    time: { start: 1, end: 1.53 },
    medium: { eos: "conformal" },
    initial: { type: "gubser", ...parameters },
  };
  const random = new Random(3);
  const points = range(2000).map(() => ({
    tau: random.uniform(1, 1.53),
    x: random.uniform(-1.4, 1.4),
    y: random.uniform(-1.4, 1.4),
    eta: random.uniform(-3, 3),
  }));
  const nowhere = [
    [0.9, 0, 0, 0],
    [1.2, 0, 0, 1.3],
    [1.2, 5, 0, 0],
    [9, 0, 0, 0],
  ];
  const lab = [
    ...points.map(({ tau, x, y, eta }) => [tau * Math.cosh(eta), x, y, tau * Math.sinh(eta)]),
    ...nowhere,
  ].flat();
  const exact = gubserFlow(parameters, 0.2);

  test.each([
    ["as the run goes", undefined],
    ["afterwards, from frames", { interval: 0.05, least_temperature: 0 }],
  ])("%s", async (name, evolution) => {
    const simulation = await simulate({ ...config, output: { evolution } });
    if (evolution) await simulation.run();
    const { inside, temperature, velocity } = await simulation.mediumAt(lab);
    const errors = points.flatMap(({ tau, x, y, eta }, i) => {
      const r = Math.hypot(x, y);
      const rapidity = Math.atanh((2 * tau * r) / (1 + tau * tau + r * r));
      const u = [(Math.sinh(rapidity) * x) / r, (Math.sinh(rapidity) * y) / r, Math.cosh(rapidity) * Math.sinh(eta)];
      const found = range(3).map((k) => velocity[k * inside.length + i]);
      return [relative(temperature[i], exact(tau, r).temperature), worst(found, u) / Math.hypot(1, ...u)];
    });
    expect(figure(`point queries, ${name}`, Math.max(...errors))).toBeLessThan(5e-3);
    expect([sum(inside), ...temperature.subarray(points.length)]).toEqual([points.length, 0, 0, 0, 0]);
    if (!evolution) await expect(simulation.mediumAt([1.1, 0, 0, 0])).rejects.toThrow(/has passed/);
  });
});
