import { rounded } from "../../math/numerics.js";

export type CsvValue = string | number | undefined;

function field(value: CsvValue): string {
  if (value === undefined) return "";
  // JSON spells a finite number as String does, and sooner.
  if (typeof value === "number")
    return Number.isInteger(value) || !Number.isFinite(value) ? String(value) : JSON.stringify(rounded(value, 10));
  // A spreadsheet would run text that starts like a formula.
  const text = value.replace(/^[=+\-@\t\r]/, "'$&").replace(/\s*[\r\n]\s*/g, " ");
  return /[",]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export const csvLine = (values: CsvValue[]): string => `${values.map(field).join(",")}\n`;

/** One header line with every key that occurs, then the rows. */
export function toCsv(rows: Record<string, CsvValue>[]): string {
  const columns = [...new Set(rows.flatMap(Object.keys))];
  return [columns, ...rows.map((row) => columns.map((name) => row[name]))].map(csvLine).join("");
}
