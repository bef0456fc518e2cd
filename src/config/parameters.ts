// A parameter of a design sets one configuration key, or several that are tied together: `a.b=c.d`. With a system's
// name in front, as in `PbPb5020/initial.normalization`, it is that system's alone.

import { override } from "./parse.js";
import { takesWholeNumbers } from "./spelling.js";

const KEY = String.raw`[a-z]\w*(?:\.[a-z]\w*)+`;
const PARAMETER = new RegExp(`^(?:([^/=]+)/)?(${KEY}(?:=${KEY})*)$`, "i");

export const isParameter = (name: string): boolean => PARAMETER.test(name);
export const systemOf = (parameter: string): string | undefined => PARAMETER.exec(parameter)?.[1];
export const keysOf = (parameter: string): string[] => (PARAMETER.exec(parameter)?.[2] ?? parameter).split("=");
export const isWhole = (parameter: string): boolean => keysOf(parameter).some(takesWholeNumbers);

/** Keys are in lower case, and a system's name stays as it is. */
export const spelled = (parameter: string): string => parameter.replace(/[^/]*$/, (keys) => keys.toLowerCase());

export function setParameter(table: object, parameter: string, value: string | number): void {
  for (const key of keysOf(parameter)) override(table as Record<string, unknown>, `${key}=${value}`);
}
