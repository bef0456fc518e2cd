// Two nucleons collide with the probability 1 - exp(-c overlap), where the overlap is the mean over pairs of their
// constituents of exp(-d^2 / 4 v^2), and c gives the cross section.

import { findRoot, range, sum } from "../../math/numerics.js";
import { Random } from "../../math/random.js";
import type { Beams, Collide } from "./beams.js";
import { TRUNCATION } from "./beams.js";
import { sampleNucleons } from "./nucleons.js";

interface Point {
  x: number;
  y: number;
}

interface Nucleon extends Point {
  struck: boolean;
  /** Drawn when first needed. */
  parts?: Point[];
}

/** A smaller probability is taken as 0. */
const NEGLIGIBLE = 1e-6;
/** In the centrality sample, where that leaves out less than 1e-3 of the cross section and saves half the time. */
const NEGLIGIBLE_IN_SAMPLE = 1e-3;

/** The constituents are Gaussian about their own centre, so that the mean nucleon has its width. */
function partsOfNucleon(nucleon: Nucleon, { constituents, constituentWidth, width }: Beams, random: Random): Point[] {
  if (constituents === 1) return [nucleon];
  if (nucleon.parts) return nucleon.parts;
  const spread = Math.sqrt((width ** 2 - constituentWidth ** 2) / (1 - 1 / constituents));
  const drawn = range(constituents).map(() => ({ x: spread * random.normal(), y: spread * random.normal() }));
  const centre = centreOf(drawn);
  nucleon.parts = drawn.map(({ x, y }) => ({ x: nucleon.x + x - centre.x, y: nucleon.y + y - centre.y }));
  return nucleon.parts;
}

const centreOf = (points: Point[]): Point => ({
  x: sum(points.map(({ x }) => x)) / points.length,
  y: sum(points.map(({ y }) => y)) / points.length,
});

function overlapOf(a: Nucleon, b: Nucleon, beams: Beams, random: Random): number {
  const scale = -0.25 / (beams.constituentWidth * beams.constituentWidth);
  const between = (p: Point, q: Point): number =>
    Math.exp(scale * ((p.x - q.x) * (p.x - q.x) + (p.y - q.y) * (p.y - q.y)));
  if (beams.constituents === 1) return between(a, b);
  let overlap = 0;
  for (const p of partsOfNucleon(a, beams, random))
    for (const q of partsOfNucleon(b, beams, random)) overlap += between(p, q);
  return overlap / beams.constituents ** 2;
}

/** The c above: by quadrature for plain nucleons, and over a fixed sample of those with constituents. */
function strengthOf(beams: Beams): number {
  const { crossSection, width, constituents } = beams;
  // In steps of s = b^2 / 4 w^2.
  const step = constituents === 1 ? 0.02 : 0.0004;
  const random = new Random(0);
  const overlaps = range(constituents === 1 ? 4000 : 40_000).map((i) => {
    const b = 2 * width * Math.sqrt(step * (i + 0.5));
    return overlapOf({ x: 0, y: 0, struck: false }, { x: b, y: 0, struck: false }, beams, random);
  });
  const area = (logC: number): number =>
    4 * Math.PI * width ** 2 * step * sum(overlaps.map((overlap) => -Math.expm1(-Math.exp(logC) * overlap)));
  return Math.exp(findRoot((logC) => area(logC) - crossSection, 1, 5));
}

/** The sum of Gaussians of `width` about weighted points. */
function deposit(sources: (Point & { weight: number })[], width: number, axis: Float64Array): Float64Array {
  const n = axis.length;
  const step = axis[1] - axis[0];
  const field = new Float64Array(n * n);
  const heights = new Float64Array(n);
  const firstNear = (x: number, reach: number): number => Math.max(Math.ceil((x - reach - axis[0]) / step), 0);
  const lastNear = (x: number, reach: number): number => Math.min(Math.floor((x + reach - axis[0]) / step), n - 1);
  const reach = TRUNCATION * width;
  // From one point of a Gaussian to the next, the ratio itself falls by a constant factor.
  const falling = Math.exp(-((step / width) ** 2));
  const heightAt = (offset: number): number => Math.exp(-((offset / width) ** 2) / 2);
  const ratioAt = (offset: number): number => Math.exp((-step * (offset + step / 2)) / width ** 2);
  for (const { x, y, weight } of sources) {
    const left = firstNear(x, reach);
    const bottom = firstNear(y, reach);
    for (
      let i = left, end = lastNear(x, reach), height = heightAt(axis[i] - x), ratio = ratioAt(axis[i] - x);
      i <= end;
      i++
    ) {
      heights[i] = height;
      height *= ratio;
      ratio *= falling;
    }
    let height = (weight * heightAt(axis[bottom] - y)) / (2 * Math.PI * width ** 2);
    for (let j = bottom, top = lastNear(y, reach), ratio = ratioAt(axis[j] - y); j <= top; j++) {
      const across = Math.sqrt(Math.max(reach * reach - (axis[j] - y) * (axis[j] - y), 0));
      for (let i = firstNear(x, across), end = lastNear(x, across); i <= end; i++)
        field[j * n + i] += height * heights[i];
      height *= ratio;
      ratio *= falling;
    }
  }
  return field;
}

/** Those of `nucleons` that are within `reach` of the others' span along x, the axis of the impact parameter. */
function facing(nucleons: Nucleon[], others: Nucleon[], reach: number): Nucleon[] {
  let left = Number.POSITIVE_INFINITY;
  let right = Number.NEGATIVE_INFINITY;
  for (const { x } of others) {
    left = Math.min(left, x - reach);
    right = Math.max(right, x + reach);
  }
  return nucleons.filter(({ x }) => x >= left && x <= right);
}

/** Marks the nucleons that collide. Only pairs within `reach` can. */
function strike(A: Nucleon[], B: Nucleon[], reach: number, collides: (p: Nucleon, q: Nucleon) => boolean): void {
  const xs = new Float64Array(B.map(({ x }) => x));
  const ys = new Float64Array(B.map(({ y }) => y));
  const near = new Int32Array(B.length + 1);
  for (const p of A) {
    const { x, y } = p;
    // This loop is the cost of the centrality sample, so it has no branch.
    let count = 0;
    for (let n = 0; n < xs.length; n++) {
      near[count] = n;
      count += +((x - xs[n]) * (x - xs[n]) + (y - ys[n]) * (y - ys[n]) < reach * reach);
    }
    for (let k = 0; k < count; k++) if (collides(p, B[near[k]])) p.struck = B[near[k]].struck = true;
  }
}

export function monteCarlo(beams: Beams): Collide {
  const { nuclei, width, constituents, fluctuation, leastDistance } = beams;
  const strength = strengthOf(beams);
  const reachOf = (least: number): number => 2 * width * Math.sqrt(Math.max(Math.log(strength / least), 0));
  return (b, random, given) => {
    const reach = reachOf(given ? NEGLIGIBLE_IN_SAMPLE : NEGLIGIBLE);
    const [A, B] = nuclei.map((nucleus, side) => {
      const positions = given?.[side] ?? sampleNucleons(nucleus, leastDistance, random);
      return range(nucleus.nucleons).map(
        (n): Nucleon => ({ x: positions[3 * n] + (side ? -b : b) / 2, y: positions[3 * n + 1], struck: false }),
      );
    });
    let first = 0;
    // Pairs of nucleons that were both struck already, in turn.
    const untried: Nucleon[] = [];
    strike(facing(A, B, reach), facing(B, A, reach), reach, (p, q) => {
      const settled = p.struck && q.struck;
      // Outside the sample a settled pair still takes its random number, so that a seed keeps its events.
      const chance = settled && given ? 0 : random.uniform();
      if (settled) return untried.push(p, q) > 0;
      const exponent = strength * overlapOf(p, q, beams, random);
      const collides = chance < exponent && chance < -Math.expm1(-exponent);
      if (collides) first++;
      return collides;
    });
    const struck = [A, B].map((side) => side.filter((nucleon) => nucleon.struck));
    if (struck[0].length === 0) return undefined;

    // The event is centred on its participants.
    const centre = centreOf([...struck[0], ...struck[1]]);
    let extent = 0;
    const sources = struck.map((side) => {
      const weighted: (Point & { weight: number })[] = [];
      for (const nucleon of side) {
        for (const { x, y } of partsOfNucleon(nucleon, beams, random)) {
          weighted.push({
            x: x - centre.x,
            y: y - centre.y,
            weight: random.gamma(fluctuation) / (fluctuation * constituents),
          });
          extent = Math.max(extent, Math.abs(x - centre.x), Math.abs(y - centre.y));
        }
      }
      return weighted;
    });
    return {
      participants: struck[0].length + struck[1].length,
      counts() {
        const own = new Random(untried.length, Math.round(1e6 * b));
        const collides = (n: number): boolean =>
          own.uniform() < -Math.expm1(-strength * overlapOf(untried[2 * n], untried[2 * n + 1], beams, own));
        const collisions = first + range(untried.length / 2).filter(collides).length;
        return { participants_by_nucleus: struck.map(({ length }) => length), collisions };
      },
      extent: extent + 3 * width,
      sides: sources,
      thickness: (axis) => sources.map((side) => deposit(side, beams.constituentWidth, axis)),
    };
  };
}
