import { closureTables } from "../generated/closureTables.js";
import { DENSEST_TERMS, MASSIVE_TERMS, MASSLESS_TERMS, type Resolution } from "../kinetic/closure.js";
import type { Statistics } from "../kinetic/statistics.js";

interface Term {
  powers: number[];
  coefficient: string;
}

/** Horner's rule, nested from the last variable inward. */
function horner(terms: Term[], variable: number): string {
  if (variable < 0) return terms[0].coefficient;
  const highest = Math.max(...terms.map((term) => term.powers[variable]));
  const factor = (power: number): string =>
    horner(
      terms.filter((term) => term.powers[variable] === power),
      variable - 1,
    );
  let code = factor(highest);
  for (let power = highest - 1; power >= 0; power--) code = `(${code} * v.${"xyzw"[variable]} + ${factor(power)})`;
  return code;
}

/** A WGSL function of up to three outputs. Inlined coefficients cost a tenth of a load on every adapter measured. */
function polynomial(name: string, argument: string, powers: number[][], outputs: number[][]): string {
  const terms = powers.map((p, n) => ({
    powers: p,
    coefficient: `vec3f(${outputs.map((output) => output[n].toExponential())})`,
  }));
  const body = outputs.length === 0 ? "vec3f(0.0)" : horner(terms, powers[0].length - 1);
  return `fn ${name}(v: ${argument}) -> vec3f { return ${body}; }`;
}

const written = new Map<string, string>();

/** The tables that shaders/kinetic/closure.wgsl calls. */
export function closureSource(massless: boolean, statistics: Statistics, resolution: Resolution = "fine"): string {
  const key = `${massless} ${statistics} ${resolution}`;
  if (!written.has(key)) written.set(key, tablesInWgsl(massless, statistics, resolution));
  return written.get(key) as string;
}

function tablesInWgsl(massless: boolean, statistics: Statistics, resolution: Resolution): string {
  const { densest, [resolution]: closure } = closureTables.massive[statistics];
  return [
    polynomial("masslessTable", "vec2f", MASSLESS_TERMS, closureTables.massless),
    polynomial("densestTable", "vec3f", DENSEST_TERMS, massless ? [] : densest),
    polynomial("diagonalTable", "vec4f", MASSIVE_TERMS[resolution], massless ? [] : closure.slice(0, 3)),
    polynomial("mixedTable", "vec4f", MASSIVE_TERMS[resolution], massless ? [] : closure.slice(3)),
  ].join("\n");
}
