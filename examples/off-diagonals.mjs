// How large are the off-diagonal pressures, and what do they change? Runs each event with them and with them held at zero.
// Usage: node off-diagonals.mjs OUT_DIR [CONFIG.toml]...   It prints a table; off-diagonals.py draws the figure.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";

const beside = (path) => fileURLToPath(new URL(path, import.meta.url));
const [out = "results/off-diagonals", ...given] = process.argv.slice(2);
const configs = given.length > 0 ? given : [beside("pbpb.toml"), beside("ppb.toml")];

function run(config, offDiagonals) {
  const folder = join(out, `${basename(config, ".toml")}-${offDiagonals ? "full" : "diagonal"}`);
  const args = ["run", config, "--out", folder, "--force", "--set", `medium.off_diagonals=${offDiagonals}`];
  execFileSync(process.execPath, [beside("../dist/src/cli/main.js"), ...args], {
    stdio: ["ignore", "ignore", "inherit"],
  });
  return JSON.parse(readFileSync(join(folder, "summary.json"), "utf8")).spectra.pion;
}

console.log("| event | pions | all six pressures | off-diagonals at zero | change |\n| --- | --- | --- | --- | --- |");
for (const config of configs) {
  const [name, full, diagonal] = [basename(config, ".toml"), run(config, true), run(config, false)];
  for (const key of ["v2", "v3", "mean_pt"]) {
    const [a, b] = [full[key], diagonal[key]];
    console.log(
      `| ${name} | ${key} | ${a.toPrecision(3)} | ${b.toPrecision(3)} | ${(100 * (b / a - 1)).toFixed(1)}% |`,
    );
  }
}
