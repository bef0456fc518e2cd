import type { Meaning } from "../formats/measurements/measurement.js";
import { forKind, observablesNamed } from "./catalogue.js";

/** What a published table is checked against. */
export function meaningOf(name = ""): Meaning | undefined {
  const named = observablesNamed(name);
  if (named.length === 0) return undefined;
  const { unit, isYield } = named[0];
  return {
    kind: named.find(({ kind }) => kind)?.kind,
    unit,
    isYield,
    axes: named.flatMap(({ axis }) => axis?.name ?? []),
    hasScalar: named.some(({ axis }) => !axis),
    nameFor: (kind) => named.map((one) => forKind(one, kind)?.name).find(Boolean),
  };
}
