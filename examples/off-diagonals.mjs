// What do the off-diagonal pressures change? Runs the same events with them, and with them held at zero.
//   node examples/off-diagonals.mjs OUT_DIR CONFIG.toml
// It prints a table. `ahydro init --system PbPb2760` makes a configuration.
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { runEnsemble } from "ahydro";
import { parse as parseCsv } from "csv-parse/sync";
import { parse } from "smol-toml";

const [out, path] = process.argv.slice(2);
if (!path) {
  console.error("usage: node examples/off-diagonals.mjs OUT_DIR CONFIG.toml");
  process.exit(2);
}
const config = parse(readFileSync(path, "utf8"));

async function eventsOf(name, offDiagonals) {
  const settings = { ...config, medium: { ...config.medium, off_diagonals: offDiagonals } };
  const { observables } = await runEnsemble(settings, {
    out: join(out, name),
    directory: dirname(path),
    onMessage: console.error,
  });
  return { observables, rows: parseCsv(readFileSync(join(out, name, "events.csv")), { columns: true, cast: true }) };
}

/** The ratio of two sums over the same events. Both have the same initial states, whose scatter cancels. */
function pairedRatio(full, diagonal) {
  const total = (values) => values.reduce((a, b) => a + b);
  const ratio = total(diagonal) / total(full);
  const variance = total(full.map((x, n) => (diagonal[n] - ratio * x) ** 2)) / (1 - 1 / full.length);
  return [ratio, Math.sqrt(variance) / total(full)];
}

const full = await eventsOf("full", true);
const diagonal = await eventsOf("diagonal", false);

console.log(
  "| observable | class (%) | all six pressures | change without off-diagonals (%) |\n| --- | --- | --- | --- |",
);
for (const { observable, cent_low, cent_high, value } of full.observables) {
  if (!["dNch_deta", "mean_pT_pion", "mean_pT_proton", "v2{2}", "v3{2}", "v4{2}"].includes(observable)) continue;
  // A class averages v_n^2.
  const power = observable.startsWith("v") ? 2 : 1;
  const [a, b] = [full, diagonal].map(({ rows }) =>
    rows
      .filter(({ centrality }) => centrality >= cent_low && centrality < cent_high)
      .map((row) => row[observable] * Math.abs(row[observable]) ** (power - 1)),
  );
  const [ratio, error] = pairedRatio(a, b);
  const factor = ratio ** (1 / power);
  // Noise can leave either sum of squares below 0.
  const change =
    ratio > 0
      ? `${(100 * (factor - 1)).toFixed(2)} ± ${Math.abs((100 * factor * error) / (power * ratio)).toFixed(2)}`
      : "lost in the noise";
  console.log(`| ${observable} | ${cent_low}-${cent_high} | ${value.toPrecision(3)} | ${change} |`);
}
