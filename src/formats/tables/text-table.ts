// Tables that hold words as well as numbers, and so need a header.

import type { Remarks } from "../../errors.js";
import type { Row, Vocabulary } from "./header.js";
import { Header } from "./header.js";
import type { Line } from "./text.js";
import { lineError, scanLines } from "./text.js";

const GREATEST_ROWS = 1_000_000;
/** A header is looked for in this many lines. */
const GREATEST_PREAMBLE = 200;

/** The lines of a small file. A quoted field may run over several. */
export async function readLines(path: string): Promise<Line[]> {
  const lines: Line[] = [];
  let open = 0;
  await scanLines(path, (line) => {
    if (lines.length === GREATEST_ROWS) throw lineError(path, line, `the limit is ${GREATEST_ROWS} rows`);
    const odd = line.text.split('"').length % 2 === 0;
    if (open > 0) {
      lines[lines.length - 1].text += ` ${line.text}`;
      if (!odd && ++open > 50) throw lineError(path, lines[lines.length - 1], "has a quote that is never closed");
      if (odd) open = 0;
      return;
    }
    if (odd && line.data && /(^|[,;\t|])"[^"]*$/.test(line.text.slice(-2000))) open = 1;
    // Excel names its separator in a line of its own.
    if (!/^sep=.?$/.test(line.data)) lines.push(line);
  });
  if (open > 0) throw lineError(path, lines[lines.length - 1], "has a quote that is never closed");
  return lines;
}

/** The rows under the first line whose names `suffice`; undefined if there is none. */
export function rowsUnderHeader(
  path: string,
  lines: Line[],
  vocabulary: Vocabulary,
  suffice: (header: Header) => boolean,
  remarks: Remarks,
): Row[] | undefined {
  let found: Header | undefined;
  for (const line of lines.slice(0, GREATEST_PREAMBLE)) {
    const header = Header.of(path, line, vocabulary, 1);
    // A header that is commented out gives way to a later one that is no row of it.
    if (header && suffice(header) && (line.data || 2 * header.known >= header.names.length)) found = header;
    if (found && line.data) break;
  }
  if (!found) return undefined;
  const first = found;
  const body = lines.filter((line) => line.number > first.line.number && line.data && !first.isRepeatedIn(line));
  if (body.length === 0) throw first.error("the header has no rows under it");
  const header = first.fittedTo(body[0]) ?? first;
  const rows = body.map((line) => header.rowAt(line));
  header.review(rows[0].fields, remarks);
  return rows;
}
