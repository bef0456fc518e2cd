import { expect, test } from "vitest";
import { GLAUBER_DEFAULTS } from "../../src/config/initial.js";
import { readNucleons } from "../../src/formats/initial-states/nucleon-configurations.js";
import { beamsOf } from "../../src/initial/glauber/beams.js";
import { monteCarlo } from "../../src/initial/glauber/monte-carlo.js";
import { sampleNucleons } from "../../src/initial/glauber/nucleons.js";
import { NUCLEUS } from "../../src/initial/glauber/nucleus.js";
import { range, sum } from "../../src/math/numerics.js";
import { Random } from "../../src/math/random.js";
import { fileWith, hdf5With, relative, worst } from "../support/data.js";

const nucleiOf = (nucleus, count, distance = 0) => {
  const random = new Random(7);
  return range(count).map(() => {
    const positions = sampleNucleons(nucleus, distance, random);
    return range(nucleus.nucleons).map((n) => [...positions.subarray(3 * n, 3 * n + 3)]);
  });
};
const mean = (values) => sum(values) / values.length;
const dot3 = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);

test("a least distance is kept, and leaves the rms radius that of Woods and Saxon", () => {
  const nuclei = nucleiOf(NUCLEUS.Cu, 400, 1.2);
  const tooNear = nuclei.flatMap((points) =>
    points.filter((a, n) => points.slice(0, n).some((b) => apart(a, b) < 1.2)),
  );
  expect(tooNear.length / (400 * 63)).toBeLessThan(1e-3);
  const exact = 0.6 * 4.2 ** 2 + 1.4 * (Math.PI * 0.596) ** 2;
  expect(relative(mean(nuclei.flat().map((r) => dot3(r, r))), exact)).toBeLessThan(0.015);
});

test.each([
  [2, { beta2: 0.15, gamma: 0.5 }, (c) => (3 * c * c - 1) / 2],
  [3, { beta3: 0.15 }, (c) => (5 * c ** 3 - 3 * c) / 2],
  [4, { beta4: 0.15 }, (c) => (35 * c ** 4 - 30 * c * c + 3) / 8],
])("a deformation of order %i shows in the angles between nucleons", (order, deformation, legendre) => {
  // For a sharp surface <Y_lm> = 3 beta_lm / 4 pi, so <P_l> over pairs is 9 beta^2 / (4 pi (2l + 1)).
  const pairs = nucleiOf({ nucleons: 200, radius: 6, skin: 0.05, ...deformation }, 500).map((points) => {
    const units = points.map((r) => r.map((x) => x / Math.hypot(...r)));
    let total = 0;
    for (let n = 0; n < units.length; n++) for (let m = 0; m < n; m++) total += legendre(dot3(units[n], units[m]));
    return total / (100 * 199);
  });
  expect(relative(mean(pairs), (9 * 0.15 ** 2) / (4 * Math.PI * (2 * order + 1)))).toBeLessThan(0.15);
});

test("the deuteron has Hulthen's size", () => {
  const [a, b] = [0.228, 1.18];
  const moment = (k, factorial) => factorial * ((2 * a) ** -(k + 1) - 2 * (a + b) ** -(k + 1) + (2 * b) ** -(k + 1));
  expect(
    relative(mean(nucleiOf(NUCLEUS.d, 20_000).map(([p, n]) => apart(p, n))), moment(1, 1) / moment(0, 1)),
  ).toBeLessThan(0.02);
});

test("configurations from text or HDF5 are the same, and are turned rigidly", async () => {
  const triangle = [
    [0, 0, 0],
    [3, 0, 0],
    [0, 4, 0],
  ];
  const files = [
    fileWith(triangle.map((r) => r.join(" ")).join("\n")),
    fileWith(triangle.flat().join(" ")),
    hdf5With({ nucleon_positions: { data: Float32Array.from(triangle.flat()), shape: [1, 3, 3] } }),
  ];
  for (const file of files) {
    const model = await readNucleons(file, 3, []);
    const [[p, q, r], [other]] = nucleiOf({ nucleons: 3, radius: 4, skin: 0, model }, 2).map((points) =>
      points.toReversed(),
    );
    expect(worst([apart(p, q), apart(q, r), apart(p, r)], [5, 3, 4])).toBeLessThan(1e-9);
    expect(apart(p, other)).toBeGreaterThan(0.1);
  }
});

test.each([{}, { constituents: 3, constituent_width: 0.3 }])(
  "two nucleons %j collide with the cross section",
  async (more) => {
    const beams = await beamsOf(
      { ...GLAUBER_DEFAULTS, projectile: "p", target: "p", nucleon_width: 0.6, ...more },
      "test",
      [],
    );
    const collide = monteCarlo(beams);
    const random = new Random(8);
    const hits = range(40_000).filter((n) => collide(4 * Math.sqrt((n + 0.5) / 40_000), random)).length;
    expect(relative((16 * Math.PI * hits) / 40_000, 7)).toBeLessThan(0.03);
  },
);
