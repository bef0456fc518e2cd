/** Splits "P_L/P_T" into runs; every second one is a subscript. */
const splitSubscripts = (text: string): string[] =>
  text.split(/(?<=\b(?:d?[PpNE]|[kRv])|[εΨ])_(ch|out|side|long|[HLTpxyzn]{1,2}|4π)(?![a-z_])/);

/** Sets an element's text, with real subscripts and no markup from the text itself. */
export function setNotation(element: Element, text: string): void {
  element.replaceChildren(
    ...splitSubscripts(text).map((run, n) =>
      n % 2 ? Object.assign(document.createElement("sub"), { textContent: run }) : run,
    ),
  );
}

export function shortNumber(x: number, digits = 3): string {
  const text =
    x !== 0 && (Math.abs(x) < 1e-3 || Math.abs(x) >= 1e6)
      ? Number(x.toPrecision(digits)).toExponential()
      : String(Number(x.toPrecision(digits)));
  return text.replaceAll("-", "−");
}
