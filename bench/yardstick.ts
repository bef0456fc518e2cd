import { median, type Stopwatch } from "./timing.js";

/** Nanoseconds per "yard": one cell of a fixed scalar float64 stencil. Costs divided by it compare across machines. */
export function measureYard(watch: Stopwatch): number {
  const n = 64;
  let from = Float64Array.from({ length: n ** 3 }, (_, i) => 1 + (i % 17) / 17);
  let to = from.slice();
  const sweep = (): void => {
    for (let i = n * n; i < n ** 3 - n * n; i++) {
      let x = (from[i - 1] + from[i + 1] + from[i - n] + from[i + n] + from[i - n * n] + from[i + n * n]) / 6;
      for (let k = 0; k < 8; k++) x = Math.sqrt(x * from[i]) + 0.01 / (1 + x);
      to[i] = x;
    }
    [from, to] = [to, from];
  };
  const samples = Array.from({ length: 21 }, () => {
    const lap = watch.start();
    sweep();
    const { cpu, wall } = lap();
    return (1e9 * (cpu ?? wall)) / (n ** 3 - 2 * n * n);
  });
  return median(samples);
}
