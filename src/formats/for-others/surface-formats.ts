import { HBARC } from "../../kinetic/statistics.js";
import type { Symmetric, Vec3 } from "../../math/tensor.js";
import { apply, dot, lorentzFactor, stretch } from "../../math/tensor.js";
import type { Medium } from "../../medium/medium.js";
import { bytesOf } from "../files/bytes.js";

/** An element in the variables of viscous hydrodynamics: powers of fm, in the orthonormal frame. */
interface ViscousElement {
  position: number[];
  normal: number[];
  gamma: number;
  u: Vec3;
  energy: number;
  temperature: number;
  pressure: number;
  bulk: number;
  density: number;
  potentials: number[];
  /** pi^{tau tau}, pi^{tau i} and pi^{ij} */
  shearTime: number;
  shearMixed: number[];
  shear: Symmetric;
}

/** Elements as surface.h5 has them. `potentials` has mu_B, mu_S and mu_Q of each. */
type Elements = Record<
  "position" | "normal" | "velocity" | "energyDensity" | "temperature" | "pressure",
  Float32Array
> &
  Partial<Record<"baryonDensity" | "potentials", Float32Array>>;

function* viscousElements(elements: Elements, medium: Medium): Generator<ViscousElement> {
  for (const [n, energy] of elements.energyDensity.entries()) {
    const part = (column: Float32Array, width: number): number[] =>
      Array.from(column.subarray(width * n, width * (n + 1)));
    const u = part(elements.velocity, 3) as Vec3;
    const P = part(elements.pressure, 6);
    const density = elements.baryonDensity?.[n] ?? 0;
    const gamma = lorentzFactor(u);
    const mean = (P[0] + P[1] + P[2]) / 3;
    const pressure = medium.pressure(energy, density);
    const rest = P.map((p, n) => (n < 3 ? p - mean : p) / HBARC) as Symmetric;
    const along = apply(rest, u);
    const shearTime = dot(u, along);
    yield {
      position: part(elements.position, 4),
      normal: part(elements.normal, 4),
      gamma,
      u,
      energy: energy / HBARC,
      temperature: medium.temperature(energy, density) / HBARC,
      density,
      potentials: elements.potentials ? part(elements.potentials, 3).map((mu) => mu / HBARC) : [0, 0, 0],
      pressure: pressure / HBARC,
      bulk: medium.massless ? 0 : (mean - pressure) / HBARC,
      shearTime,
      shearMixed: along.map((x, i) => x + (u[i] * shearTime) / (1 + gamma)),
      shear: stretch(rest, u, 1 / (1 + gamma)),
    };
  }
}

/** 34 float32 per element. The normal lacks the Jacobian tau; each eta index of u and pi has its factor tau. */
function music(elements: Elements, medium: Medium): Uint8Array {
  const out = new Float32Array(34 * elements.energyDensity.length);
  let at = 0;
  for (const e of viscousElements(elements, medium)) {
    const [xx, yy, zz, xy, xz, yz] = e.shear;
    const normal = e.normal.map((n) => n / e.position[0]);
    const thermodynamics = [e.energy, e.temperature, ...e.potentials, (e.energy + e.pressure) / e.temperature];
    out.set(
      [
        ...e.position,
        ...normal,
        e.gamma,
        ...e.u,
        ...thermodynamics,
        e.shearTime,
        ...e.shearMixed,
        xx,
        xy,
        xz,
        yy,
        yz,
        zz,
        e.bulk,
        e.density,
      ],
      at,
    );
    at += 34;
  }
  return bytesOf(out);
}

/** In GeV. iS3D aborts on an element below the range of its tables, so such a corona is left out. */
export const COLDEST_FOR_IS3D = 0.1001;

/** 20 columns of text. The normal has the Jacobian; eta indices are coordinate components. */
function vah(elements: Elements, medium: Medium): Uint8Array {
  let text = "";
  for (const e of viscousElements(elements, medium)) {
    if (e.temperature * HBARC < COLDEST_FOR_IS3D) continue;
    const tau = e.position[0];
    const [xx, yy, , xy, xz, yz] = e.shear;
    const values = [
      ...e.position,
      ...e.normal,
      e.u[0],
      e.u[1],
      e.u[2] / tau,
      e.energy,
      e.temperature,
      e.pressure,
      xx,
      xy,
      xz / tau,
      yy,
      yz / tau,
      e.bulk,
    ];
    text += `${values.map((x) => x.toExponential(7)).join(" ")}\n`;
  }
  return new TextEncoder().encode(text);
}

export const SURFACE_FORMATS = { music, vah };

/** What iSS reads beside a MUSIC surface. It takes its list of hadrons from the number of the equation of state. */
export const musicInput = (
  afterburner: "urqmd" | "smash" = "urqmd",
  baryons = false,
): string => `EOS_to_use ${baryons ? 14 : afterburner === "smash" ? 91 : 9}
Include_Bulk_Visc_Yes_1_No_0 1
Include_Rhob_Yes_1_No_0 ${Number(baryons)}
turn_on_baryon_diffusion 0
freeze_surface_in_binary 1
EndOfData
`;
