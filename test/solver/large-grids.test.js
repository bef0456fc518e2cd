import fc from "fast-check";
import { expect, test } from "vitest";
import { surfaceOfWhole } from "../../bench/fluid.js";
import { checkConfig } from "../../src/config/parse.js";
import { Evolution } from "../../src/evolution/evolution.js";
import { rowLayout } from "../../src/formats/surface-rows.js";
import { buildMatter } from "../../src/setup/matter.js";
import { prepare } from "../../src/setup/setup.js";
import { closeBatches } from "../../src/solver/batch-allocator.js";
import { deviceBytes, sharedCells } from "../../src/solver/footprint.js";
import { device, evolve, gpu } from "../support/gpu.js";
import { probe } from "../support/probe.js";

const halves = (n) => [n % 65536, Math.floor(n / 65536)];

test.each([
  [512, 512, 512],
  [1000, 1000, 1000],
  [3, 16383, 16381],
  [16383, 16381, 3],
])("the shaders' indices are exact on %i x %i x %i cells", async (nx, ny, nz) => {
  const count = nx * ny * nz;
  const indices = [0, count - 1, ...fc.sample(fc.noBias(fc.nat(count - 1)), { seed: 1, numRuns: 2000 })];
  const body = `grid = Grid(vec3i(${nx}, ${ny}, ${nz}), 0u, vec3f(1.0), ${count}u, vec2f(${1 / nx}, ${1 / ny}), 15u);
    let index = u32(given(0u).x) + (u32(given(0u).y) << 16u);
    let run = withSlot(63u, index / 16u);
    put(0u, vec3f(cellOf(index)));
    put(1u, vec3f(vec2f(texel(cellOf(itemIn(run) * 16u + index % 16u))), f32(slotIn(run))));`;
  const constants = { HAS_Z: true, PERIODIC: false, MILNE: false };
  const found = await probe(
    device,
    "grid",
    body,
    indices.map((n) => [...halves(n), 0]),
    2,
    { constants },
  );
  const exact = indices.map((n) => [
    n % nx,
    Math.floor(n / nx) % ny,
    Math.floor(n / (nx * ny)),
    n % 2 ** 15,
    Math.floor(n / 2 ** 15),
    63,
  ]);
  expect(found).toEqual(exact);
});

test.each([
  [false, {}],
  [true, { source: {}, polarisation: {} }],
])("the estimate of memory is what a grid takes, with baryons = %s", async (baryons, more) => {
  const grid = { cells: [100, 100, 60], spacing: [1, 1, 1] };
  const { solver } = await evolve({ grid, medium: { baryons }, initial: { type: "bjorken" }, ...more });
  const { memory, rows, problem } = solver.context;
  const taken = memory.bytes - problem.medium.table.byteLength;
  expect(Math.abs(deviceBytes(6e5, { rows, sources: problem.sources }) / taken - 1)).toBeLessThan(0.005);
});

test("512^3 fits a card of 24 GB, and a batch grows with the card's limits", () => {
  expect(deviceBytes(512 ** 3, { rows: rowLayout() })).toBeLessThan(21e9);
  const card = (binding, memory) => ({
    memory,
    device: { limits: { maxStorageBufferBindingSize: binding, maxTextureDimension2D: 16384 } },
  });
  const cells = [card(2 ** 27), card(2 ** 31), card(2 ** 31, 24e9)].map((one) =>
    sharedCells(one, { rows: rowLayout() }),
  );
  expect(cells.map((n) => Math.round(n / 1e6))).toEqual([1, 8, 20]);
});

const EVENT = {
  grid: { spacing: [0.5, 0.5, 1] },
  initial: { type: "glauber", projectile: "O", target: "O", impact_parameter: 2 },
};

async function heldSurface(evolution) {
  const parts = [];
  while (!evolution.done) parts.push(...(await evolution.advance(undefined, { hold: true })));
  return { left: parts.length, rows: [...parts, ...(await evolution.solver.takeSurface())] };
}

test("a surface stays on the device as far as there is room, and is the same either way", async () => {
  const results = [];
  for (const tuning of [{}, { surfaceCapacity: 100 }, { surfaceCapacity: 100, heldBytes: 20_000 }])
    results.push(await heldSurface(await evolve(EVENT, { tuning })));
  expect(results.map(({ left }) => left > 0)).toEqual([false, false, true]);
  for (const { rows } of results) expect(rows).toEqual(results[0].rows);
});

test("events of a batch keep apart where a row of the textures holds several sectors", async () => {
  const matter = await buildMatter(checkConfig(EVENT, "test", "."), "test");
  const run = async (event, tuning) => {
    const config = checkConfig({ ...EVENT, initial: { ...EVENT.initial, event } }, "test", ".");
    return surfaceOfWhole(await Evolution.start(await prepare(config, "test", matter), gpu, tuning));
  };
  const together = await Promise.all([0, 1, 2, 3].map((event) => run(event, { batch: 3, rowCells: 2048 })));
  closeBatches(device);
  for (const [event, rows] of together.entries()) expect(Buffer.from(rows).equals(await run(event))).toBe(true);
});
