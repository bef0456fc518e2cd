// From the spin at each momentum to what experiments measure.

import type { PolarisationSettings } from "../../config/polarisation.js";
import { RunError } from "../../errors.js";
import type { Surface } from "../../formats/surface-rows.js";
import type { Memory } from "../../gpu/memory.js";
import { phaseSpaceFactor } from "../../kinetic/statistics.js";
import type { Grid } from "../../math/grid.js";
import { isBoostInvariant } from "../../math/grid.js";
import { gaussLegendre, range, rounded, sum } from "../../math/numerics.js";
import type { Vec3 } from "../../math/tensor.js";
import { dot, vec3 } from "../../math/tensor.js";
import { accountOf, type SurfaceAccount } from "../gas/account.js";
import type { SurfaceIntegral } from "../gas/surface-integral.js";
import type { Momentum, SpinJob, SpinSum } from "./spin-sums.js";
import { AZIMUTHS, LAMBDA_MASS, spinSums } from "./spin-sums.js";

const PT_NODES = 5;
const RAPIDITY_NODES = 3;

/** Means over the hadrons of each bin, which has `weights` of them. */
interface SpinCurve {
  observable: string;
  x: "pT" | "phi";
  edges: number[];
  centres?: number[];
  values: number[];
  weights: number[];
}

export interface PolarisationResults {
  /** As fractions. P_x, P_y and P_z are the Lambda's mean, and `yield` its thermal dN/dy within the cuts. */
  observables: Record<string, number>;
  curves: SpinCurve[];
}

/** A momentum's share of the hadrons, and their polarisation at rest. */
interface Node extends Momentum {
  weight: number;
  polarisation: Vec3;
}

/** Gauss-Legendre in ln p_T and in y; `measure` is p_T dp_T dphi, for each unit of y. */
export function momentaFor(
  { pt: [low, high], rapidity }: PolarisationSettings,
  grid: Grid,
): (Momentum & { measure: number })[] {
  const rapidities = isBoostInvariant(grid) ? [{ x: 0.5, weight: 1 }] : gaussLegendre(RAPIDITY_NODES);
  const span = Math.log(high / low);
  return rapidities.flatMap((along) =>
    gaussLegendre(PT_NODES)
      .toSorted((a, b) => a.x - b.x)
      .flatMap(({ x, weight }) => {
        const pt = low * Math.exp(span * x);
        const measure = (along.weight * weight * span * pt * pt * 2 * Math.PI) / AZIMUTHS;
        return range(AZIMUTHS).map((n) => ({
          pt,
          phi: (2 * Math.PI * n) / AZIMUTHS,
          y: rapidity * (2 * along.x - 1),
          measure,
        }));
      }),
  );
}

/** S - p S^0 / (E + m), over the number of hadrons. */
function atRest({ weight, spin }: SpinSum, { pt, phi, y }: Momentum): Vec3 {
  const mt = Math.hypot(pt, LAMBDA_MASS);
  const p = [pt * Math.cos(phi), pt * Math.sin(phi), mt * Math.sinh(y)];
  return vec3((k) =>
    weight === 0 ? 0 : (spin[k + 1] - (p[k] * spin[0]) / (mt * Math.cosh(y) + LAMBDA_MASS)) / weight,
  );
}

const weightOf = (nodes: Node[]): number => sum(nodes.map(({ weight }) => weight));
const meanOf = (nodes: Node[], of: (node: Node) => number): number =>
  sum(nodes.map((node) => node.weight * of(node))) / (weightOf(nodes) || 1);

/** The projectile of a Glauber collision passes at +x towards +z. Any other state has the surface's own direction. */
function axisOf({ angularMomentum, restEnergy }: SurfaceAccount, known: boolean): Vec3 {
  const size = Math.hypot(...angularMomentum);
  return known || !(size > 1e-4 * restEnergy) ? [0, -1, 0] : vec3((k) => angularMomentum[k] / size);
}

/** Against phi - Psi_2, by trigonometric interpolation between the azimuths. */
function againstAzimuth(
  nodes: Node[],
  plane: number,
  of: (node: Node) => number,
): Pick<SpinCurve, "edges" | "values" | "weights"> {
  const edges = range(AZIMUTHS + 1).map((n) => rounded((2 * Math.PI * n) / AZIMUTHS, 6));
  const bins = range(AZIMUTHS).map((bin) => {
    const at = plane + (2 * Math.PI * (bin + 0.5)) / AZIMUTHS;
    const share = (phi: number): number =>
      (1 + 2 * sum(range(AZIMUTHS / 2 - 1).map((n) => Math.cos((n + 1) * (at - phi))))) / AZIMUTHS;
    return nodes.map((node) => ({ ...node, weight: node.weight * share(node.phi) }));
  });
  return { edges, values: bins.map((own) => meanOf(own, of)), weights: bins.map(weightOf) };
}

/** Each node stands for a bin of its own width. */
function againstPt(
  nodes: Node[],
  [low, high]: number[],
  of: (node: Node) => number,
): Pick<SpinCurve, "edges" | "centres" | "values" | "weights"> {
  const centres = [...new Set(nodes.map(({ pt }) => pt))];
  const bins = centres.map((pt) => nodes.filter((node) => node.pt === pt));
  const edges = [low, ...centres.slice(1).map((pt, n) => rounded(Math.sqrt(pt * centres[n]), 4)), high];
  return { edges, centres, values: bins.map((own) => meanOf(own, of)), weights: bins.map(weightOf) };
}

function resultsOf(
  sums: SpinSum[][],
  momenta: ReturnType<typeof momentaFor>,
  axis: Vec3,
  job: SpinJob,
): PolarisationResults {
  const [lambdas, antilambdas] = sums.map((own) =>
    momenta.map(
      (momentum, n): Node => ({
        ...momentum,
        weight: phaseSpaceFactor(2) * momentum.measure * own[n].weight,
        polarisation: atRest(own[n], momentum),
      }),
    ),
  );
  const both = [...lambdas, ...antilambdas];
  if (!both.every(({ weight, polarisation }) => Number.isFinite(weight + sum(polarisation))))
    throw new RunError("the polarisation is not finite: the surface has a non-finite gradient");
  const [sin, cos] = [Math.sin, Math.cos].map((of) => meanOf(both, ({ pt, phi }) => pt * pt * of(2 * phi)));
  const plane = Math.atan2(sin, cos) / 2;
  const global = ({ polarisation }: Node): number => dot(polarisation, axis);
  const longitudinal = ({ polarisation }: Node): number => polarisation[2];
  const sine = (node: Node): number => longitudinal(node) * Math.sin(2 * (node.phi - plane));
  const { pt } = job.settings;
  return {
    observables: {
      P_H_Lambda: meanOf(lambdas, global),
      P_H_Lambda_bar: meanOf(antilambdas, global),
      P_z_sin2: meanOf(both, sine),
      ...Object.fromEntries(
        ["P_x", "P_y", "P_z"].map((name, k) => [name, meanOf(lambdas, (node) => node.polarisation[k])]),
      ),
      psi2: plane,
      yield: weightOf(lambdas),
    },
    curves: [
      { observable: "P_H_Lambda", x: "pT", ...againstPt(lambdas, pt, global) },
      { observable: "P_z_sin2", x: "pT", ...againstPt(both, pt, sine) },
      { observable: "P_H_Lambda", x: "phi", ...againstAzimuth(lambdas, plane, global) },
      { observable: "P_z", x: "phi", ...againstAzimuth(both, plane, longitudinal) },
    ],
  };
}

/** `glauber` says that the direction of the collision's angular momentum is known. */
export async function polarisationIntegral(
  surface: Surface,
  job: SpinJob,
  glauber: boolean,
  memory: Memory,
): Promise<SurfaceIntegral<PolarisationResults>> {
  const momenta = momentaFor(job.settings, job.grid);
  const axis = axisOf(await accountOf(job.device, surface, job.grid), glauber || isBoostInvariant(job.grid));
  const { add, result } = await spinSums(surface.count, job, momenta, memory);
  return { add, result: async () => resultsOf(await result(), momenta, axis, job) };
}
