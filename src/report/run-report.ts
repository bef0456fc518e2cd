export function runReport(..._: unknown[]): string {
  return "";
}
