/** The warnings of many events or points, each kind once. Those that differ only in their numbers are of one kind. */
export class WarningKinds {
  private readonly kinds = new Map<string, { first: string; from: number[] }>();

  add(source: number, warnings: string[]): void {
    for (const warning of warnings) {
      const kind = warning.replace(/[-+.e]*\d[-+.,\de]*/g, "#");
      const seen = this.kinds.get(kind) ?? { first: warning, from: [] };
      if (seen.from.at(-1) !== source) seen.from.push(source);
      if (this.kinds.size < 20) this.kinds.set(kind, seen);
    }
  }

  /** `noun` says what the `total` sources are. */
  describe(total: number, noun: string): string[] {
    return [...this.kinds.values()].map(
      ({ first, from }) => `${from.length} of ${total} ${noun} warn, as the first does: ${first}`,
    );
  }
}
