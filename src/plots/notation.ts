/** Splits "P_L/P_T" into runs; every second one is a subscript. */
const splitSubscripts = (text: string): string[] =>
  text.split(/(?<=\b(?:d?[PpNE]|[kRv])|[εΨμ])_(ch|out|side|long|[BHLQTpxyzn]{1,2}|4π)(?![a-z_])/);

export const SVG = "http://www.w3.org/2000/svg";

function subscriptIn(parent: Element, text: string): Element {
  if (parent.namespaceURI !== SVG) return Object.assign(document.createElement("sub"), { textContent: text });
  const span = Object.assign(document.createElementNS(SVG, "tspan"), { textContent: text });
  span.setAttribute("baseline-shift", "-25%");
  span.setAttribute("font-size", "75%");
  return span;
}

/** Sets an element's text, with real subscripts and no markup from the text itself. */
export function setNotation(element: Element, text: string): void {
  element.replaceChildren(...splitSubscripts(text).map((part, n) => (n % 2 ? subscriptIn(element, part) : part)));
}

/** A value to the second digit of its error. */
export function withError(value: unknown, error: unknown): string {
  if (typeof value !== "number") return "";
  if (!(typeof error === "number" && error > 0)) return shortNumber(value);
  const exponentOf = (x: number): number => Math.floor(Math.log10(Math.abs(x)));
  const last = exponentOf(error) - 1;
  const power = last < -5 ? exponentOf(Math.max(Math.abs(value), error)) : 0;
  const written = (x: number): string =>
    (Math.round(x / 10 ** last) * 10 ** (last - power)).toFixed(Math.min(Math.max(power - last, 0), 12));
  const both = `${written(value)} ± ${written(error)}`;
  return (power === 0 ? both : `(${both})e${power}`).replaceAll("-", "−");
}

export function shortNumber(x: number, digits = 3): string {
  const text =
    x !== 0 && (Math.abs(x) < 1e-3 || Math.abs(x) >= 1e6)
      ? Number(x.toPrecision(digits)).toExponential()
      : String(Number(x.toPrecision(digits)));
  return text.replaceAll("-", "−");
}
