// Particle lists, and their two OSCAR forms.
import { version } from "../../generated/version.js";
import { range } from "../../math/numerics.js";

/** A row for each hadron, in the lab frame and in the order of the samples. */
export interface ParticleList {
  /** The rows belong to the samples from `firstSample` on; some of those `samples` may be empty. */
  firstSample: number;
  samples: number;
  sample: Int32Array;
  /** The PDG id. */
  id: Int32Array;
  /** The id of the resonance that it last came from, or 0. */
  parent: Int32Array;
  charge: Int32Array;
  mass: Float64Array;
  /** t, x, y, z */
  position: Float64Array;
  /** E, p_x, p_y, p_z */
  momentum: Float64Array;
}

interface OscarFormat {
  header: string;
  /** The lines of one sample, whose hadrons are the rows [first, end). */
  event(list: ParticleList, sample: number, first: number, end: number, impactParameter: number): string[];
}

const vectorAt = (column: Float64Array, row: number): number[] => Array.from(column.subarray(4 * row, 4 * row + 4));

/** As SMASH's List modus reads it. */
const oscar2013: OscarFormat = {
  header: `#!OSCAR2013 particle_lists t x y z mass p0 px py pz pdg ID charge\n# Units: fm fm fm fm GeV GeV GeV GeV GeV none none none\n# ahydro-${version}\n`,
  event(list, sample, first, end, impactParameter) {
    const particle = (n: number): string => {
      const row = first + n;
      const numbers = [...vectorAt(list.position, row), list.mass[row], ...vectorAt(list.momentum, row)];
      return `${numbers.map((x) => x.toPrecision(13)).join(" ")} ${list.id[row]} ${n} ${list.charge[row]}`;
    };
    return [
      `# event ${sample} out ${end - first}`,
      ...range(end - first).map(particle),
      `# event ${sample} end 0 impact ${impactParameter.toFixed(3)} scattering_projectile_target yes`,
    ];
  },
};

// Fortran's I10, F8.3 and D24.16.
const integer = (n: number): string => String(n).padStart(10);
const fixed = (x: number): string => x.toFixed(3).padStart(8);
const double = (x: number): string =>
  x
    .toExponential(16)
    .replace(/e([+-])(\d)$/, "e$10$2")
    .padStart(24);

/** As UrQMD's osc2u reads it, in fixed columns. */
const oscar1997a: OscarFormat = {
  // osc2u divides by the mass numbers, and uses them for nothing else of the list.
  header: "OSC1997A\nfinal_id_p_x\n  ahydro       1.0  (208,    82)+(208,    82)  eqsp  0.1000E+03         1\n",
  event(list, sample, first, end, impactParameter) {
    const particle = (n: number): string => {
      const row = first + n;
      const [t, ...place] = vectorAt(list.position, row);
      const [energy, ...p] = vectorAt(list.momentum, row);
      return [integer(n + 1), integer(list.id[row]), ...[...p, energy, list.mass[row], ...place, t].map(double)].join(
        "  ",
      );
    };
    return [
      [integer(sample + 1), integer(end - first), fixed(impactParameter), fixed(0)].join("  "),
      ...range(end - first).map(particle),
    ];
  },
};

export const OSCAR_FORMATS = { oscar2013, oscar1997a };

/** The text of a list, about a megabyte at a time. */
export function* listText(
  list: ParticleList,
  linesOf: (sample: number, first: number, end: number) => string[],
): Generator<string> {
  let text = "";
  for (let sample = list.firstSample, first = 0; sample < list.firstSample + list.samples; sample++) {
    let end = first;
    while (list.sample[end] === sample) end++;
    text += `${linesOf(sample, first, end).join("\n")}\n`;
    first = end;
    if (text.length < 2 ** 20) continue;
    yield text;
    text = "";
  }
  yield text;
}
