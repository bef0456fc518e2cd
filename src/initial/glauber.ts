import type { InitialSettings } from "../config/initial.js";
import { clamp, findRoot, range, sum } from "../math/numerics.js";
import { Random } from "../math/random.js";
import type { Vec3 } from "../math/tensor.js";
import { fromProfile, toEnergyDensity } from "./from-profile.js";
import { DEFAULT_START, type Ingredients, type InitialState, withDefaults } from "./initial-state.js";
import { extentOf, meanThickness, NUCLEUS, type Nucleus, sampleNucleons } from "./nucleus.js";
import { centredOrigin } from "./remap.js";

interface Beams {
  nuclei: Nucleus[];
  /** The inelastic nucleon-nucleon cross section, fm^2. */
  crossSection: number;
  width: number;
  fluctuation: number;
}

/** One encounter: the participant thickness of the projectile and the target, which vanish beyond `extent`. */
interface Encounter {
  participants: number;
  extent: number;
  thickness(axis: Float64Array): Float64Array[];
}

/** Nucleon profiles end here, in widths. */
const TRUNCATION = 5;
/** After this many misses at the given impact parameter the event is empty. */
const ATTEMPTS = 1000;

/** The c for which collisions of probability 1 - exp(-c exp(-d^2 / 4 w^2)) have the cross section. */
function opacity({ crossSection, width }: Beams): number {
  const area = (logC: number): number =>
    4 * Math.PI * width ** 2 * 0.02 * sum(range(4000).map((i) => -Math.expm1(-Math.exp(logC - 0.02 * (i + 0.5)))));
  return Math.exp(findRoot((logC) => area(logC) - crossSection, 1, 5));
}

function monteCarlo(beams: Beams, random: Random): (b: number) => Encounter | undefined {
  const { nuclei, width, fluctuation } = beams;
  const c = opacity(beams);
  return (b) => {
    const [A, B] = nuclei.map((nucleus, side) =>
      sampleNucleons(nucleus, random).map(([x, y]) => ({ x: x + (side ? -b : b) / 2, y, struck: false })),
    );
    for (const p of A) {
      for (const q of B) {
        const overlap = c * Math.exp(-((p.x - q.x) ** 2 + (p.y - q.y) ** 2) / (4 * width ** 2));
        if (overlap > 1e-6 && random.uniform() < -Math.expm1(-overlap)) p.struck = q.struck = true;
      }
    }
    const sides = [A, B].map((side) =>
      side.filter((p) => p.struck).map((p) => ({ ...p, weight: random.gamma(fluctuation) / fluctuation })),
    );
    const all = sides.flat();
    if (all.length === 0) return undefined;
    const x0 = sum(all.map((p) => p.x)) / all.length;
    const y0 = sum(all.map((p) => p.y)) / all.length;
    const thickness = (axis: Float64Array): Float64Array[] =>
      sides.map((side) => {
        const field = new Float64Array(axis.length ** 2);
        for (const p of side) {
          const [dx, dy] = [p.x - x0, p.y - y0].map((centre) => axis.map((x) => ((x - centre) / width) ** 2));
          for (let j = 0; j < axis.length; j++) {
            for (let i = 0; i < axis.length && dy[j] < TRUNCATION ** 2; i++) {
              if (dx[i] + dy[j] < TRUNCATION ** 2)
                field[j * axis.length + i] += (p.weight * Math.exp(-(dx[i] + dy[j]) / 2)) / (2 * Math.PI * width ** 2);
            }
          }
        }
        return field;
      });
    return {
      participants: all.length,
      extent: Math.max(...all.flatMap((p) => [Math.abs(p.x - x0), Math.abs(p.y - y0)])) + 3 * width,
      thickness,
    };
  };
}

function optical(
  { nuclei, crossSection, width }: Beams,
  random: Random,
  sampled: boolean,
): (b: number) => Encounter | undefined {
  const [A, B] = nuclei.map((nucleus) => meanThickness(nucleus, width));
  const sizes = nuclei.map((nucleus) => Math.max(extentOf(nucleus), TRUNCATION * width));
  const extent = Math.min(...sizes);
  return (b) => {
    // The grid is centred on the smaller nucleus, or between equal ones.
    const shift = (b / 2) * Math.sign(sizes[1] - sizes[0]);
    const over = (axis: Float64Array, value: (a: number, b: number) => number): Float64Array =>
      Float64Array.from({ length: axis.length ** 2 }, (_, n) => {
        const x = axis[n % axis.length] + shift;
        const y = axis[Math.floor(n / axis.length)];
        return value(A(Math.hypot(x - b / 2, y)), B(Math.hypot(x + b / 2, y)));
      });
    const thickness = (axis: Float64Array): Float64Array[] => [
      over(axis, (a, b) => -a * Math.expm1(-crossSection * b)),
      over(axis, (a, b) => -b * Math.expm1(-crossSection * a)),
    ];
    const coarse = Float64Array.from(range(81), (i) => ((i - 40) * extent) / 40);
    const area = (extent / 40) ** 2;
    if (sampled && random.uniform() > -Math.expm1(-crossSection * area * sum(over(coarse, (a, b) => a * b))))
      return undefined;
    return { participants: area * sum(thickness(coarse).map(sum)), extent, thickness };
  };
}

/** The generalised mean ((a^p + b^p) / 2)^(1/p). */
function reduced(a: number, b: number, p: number): number {
  if (p <= 0 && a * b === 0) return 0;
  return Math.abs(p) < 1e-6 ? Math.sqrt(a * b) : ((a ** p + b ** p) / 2) ** (1 / p);
}

export function glauber(ingredients: Ingredients<InitialSettings<"glauber">>): InitialState {
  const { config, settings } = ingredients;
  const { quantity = "entropy" } = settings;
  const initial = withDefaults(settings, {
    model: "monte-carlo",
    projectile: "Pb",
    target: "Pb",
    seed: 0,
    event: 0,
    cross_section: 7,
    nucleon_width: 0.5,
    reduced_thickness: 0,
    fluctuation: 1.4,
    quantity,
    normalization: quantity === "entropy" ? 55 : 15,
  });
  const nuclei = [NUCLEUS[initial.projectile], NUCLEUS[initial.target]];
  const beams = {
    nuclei,
    crossSection: initial.cross_section,
    width: initial.nucleon_width,
    fluctuation: initial.fluctuation,
  };
  const random = new Random(initial.seed, initial.event);

  const given = initial.impact_parameter ?? [
    0,
    sum(nuclei.map((n) => n.radius * (1 + (n.beta2 ?? 0)) + 4 * n.skin)) + 6 * beams.width,
  ];
  const collide =
    initial.model === "optical" ? optical(beams, random, Array.isArray(given)) : monteCarlo(beams, random);
  let b: number = 0;
  let encounter: Encounter | undefined;
  for (let attempt = 0; attempt < ATTEMPTS && !encounter; attempt++) {
    b = Array.isArray(given) ? Math.sqrt(random.uniform(given[0] ** 2, given[1] ** 2)) : given;
    encounter = collide(b);
  }

  // The profile has the grid's own cells where those resolve a nucleon.
  const step = clamp(
    config.grid.spacing?.[0] ?? (nuclei.some((n) => n.nucleons < 20) ? 0.2 : 0.3) * beams.width,
    0.02,
    0.6 * beams.width,
  );
  const n = 2 * Math.ceil(((encounter?.extent ?? 0) + beams.width) / step) + ((config.grid.cells?.[0] ?? 0) % 2);
  const cells: Vec3 = [n, n, 1];
  const spacing: Vec3 = [step, step, 1];
  const origin = centredOrigin(cells, spacing);
  const [A, B] = encounter?.thickness(Float64Array.from(range(n), (i) => origin[0] + i * step)) ?? [
    new Float64Array(n * n),
    new Float64Array(n * n),
  ];
  const start = config.time.start ?? DEFAULT_START;
  const density = toEnergyDensity(
    A.map((a, i) => reduced(a, B[i], initial.reduced_thickness)),
    ingredients,
    start,
  );
  const asymmetry = A.map((a, i) => (a + B[i] > 0 ? (a - B[i]) / (a + B[i]) : 0));
  const state = fromProfile(
    { cells, spacing, origin, density, carried: [asymmetry] },
    ingredients,
    start,
    (plane, eta) => ({
      energy: plane.density.map((E, i) => E * (1 + plane.carried[0][i] * clamp((initial.tilt ?? 0) * eta, -1, 1))),
    }),
  );
  return { ...state, collision: { impact_parameter: b, participants: encounter?.participants ?? 0 } };
}
