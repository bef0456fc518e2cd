// Makes every inexact built-in of WGSL err to one side by as much as the specification allows.
import { shaders } from "../../src/generated/shaders.js";

const sign = Number(process.env.AHYDRO_BIAS);
/** One unit in the last place is between 2^-24 and 2^-23 of a value. */
const ulps = (count) => `(1.0 + ${sign * count * 2 ** -23})`;
const scaled = (count) => (call) => `(${call} * ${ulps(count)})`;
const shifted = (amount) => (call) => `(${call} + ${sign * amount})`;
const exponential = (call, [x]) =>
  `(${call} * (1.0 + ${sign * 2 ** -23} * (3.0 + 2.0 * min(abs(${x}), 0.0 * (${x}) + 100.0))))`;

const BIASED = {
  inverseSqrt: scaled(2),
  // A root inherits the errors of 1 / inverseSqrt.
  sqrt: scaled(4),
  length: scaled(4),
  normalize: scaled(7),
  pow: scaled(8),
  exp: exponential,
  exp2: exponential,
  log: (call) => shifted(2 ** -21)(scaled(3)(call)),
  log2: (call) => shifted(2 ** -21)(scaled(3)(call)),
  cos: shifted(2 ** -11),
  atan: scaled(4096),
  // These inherit the errors of sin / cos, and of log(x + sqrt(x^2 + 1)).
  tan: (call, [x]) =>
    `(${call} + ${sign * 2 ** -11} * (1.0 + abs(${call})) / max(abs(cos(${x})), 0.0 * (${x}) + 0.01))`,
  asinh: (call) => shifted(2 ** -20)(scaled(4)(call)),
  sin: shifted(2 ** -11),
};

function biasCalls(source) {
  const found = new RegExp(`\\b(${Object.keys(BIASED).join("|")})\\(`).exec(source);
  if (!found) return source;
  const start = found.index + found[0].length;
  let end = start;
  for (let depth = 1; depth > 0; end++) depth += { "(": 1, ")": -1 }[source[end]] ?? 0;
  const inner = biasCalls(source.slice(start, end - 1));
  return (
    source.slice(0, found.index) + BIASED[found[1]](`${found[0]}${inner})`, [inner]) + biasCalls(source.slice(end))
  );
}

/** The constants of type u32 that shaders divide by. */
const WHOLE = "TILE|TILE_SUMS|SHAPE_SUMS|SECTOR_TILES|TEXELS_IN_ROW|CANDIDATES_OF_TICKET";
/** Quotients of integers are exact, and those of two literals are worked out by the compiler. */
const QUOTIENT = new RegExp(
  String.raw`(?<!\b\d+\.\d+(?= / \d)) / (?!\d+u?\b(?!\.)|(${WHOLE})\b|arrayLength|[iu]32\()`,
  "g",
);
const biasQuotients = (source) => source.replace(QUOTIENT, ` * ${ulps(2)} / `);

if (Math.abs(sign) !== 1) throw new Error("AHYDRO_BIAS must be 1 or -1");
for (const [name, source] of Object.entries(shaders))
  shaders[name] = biasQuotients(biasCalls(source.replace(/\/\/(?! #include).*/g, "")));
