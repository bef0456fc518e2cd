import type { Evolution } from "../evolution/evolution.js";
import { type GubserFlow, gubserFlow } from "../initial/gubser-flow.js";
import { centres } from "../math/grid.js";
import { range } from "../math/numerics.js";
import { COMPONENTS, type Vec3 } from "../math/tensor.js";
import { type PhysicalFields, unpackCells } from "../observables/snapshot.js";
import { shortNumber } from "../plots/notation.js";
import type { PlotSpec } from "../plots/specs.js";

const readRow = async ({ solver, setup }: Evolution, y: number, z: number): Promise<PhysicalFields> =>
  unpackCells(await solver.read({ z, planes: 1, y, rows: 1 }), setup.medium);

export async function describeCell(evolution: Evolution, cell: Vec3): Promise<string> {
  const { grid } = evolution.setup;
  const { energyDensity, temperature, velocity, pressure } = await readRow(evolution, cell[1], cell[2]);
  const at = (field: Float32Array, component = 0): string =>
    shortNumber(Number(field[component * grid.cells[0] + cell[0]].toFixed(8)));
  return [
    `At (${cell.map((i, axis) => shortNumber(centres(grid, axis)[i])).join(", ")}): T = ${at(temperature)} GeV`,
    `u = (${range(3)
      .map((k) => at(velocity, k))
      .join(", ")})`,
    `E = ${at(energyDensity)}`,
    `${COMPONENTS.map((name, k) => `P_${name} = ${at(pressure, k)}`).join(", ")} GeV/fm³`,
  ]
    .join(", ")
    .replaceAll(" = ", "\u00a0=\u00a0");
}

export function exactFlow({ setup: { config } }: Evolution): GubserFlow | undefined {
  const { type, q = 0, t_hat = 0, rho = 0 } = config.initial;
  return type === "gubser" ? gubserFlow({ q, t_hat, rho }, config.medium.eta_over_s as number) : undefined;
}

/** T and P_L/E along x through the centre, with the exact curves over them. */
export async function profilePlots(evolution: Evolution, exact: GubserFlow): Promise<PlotSpec[]> {
  const { grid } = evolution.setup;
  const y = grid.cells[1] >> 1;
  const time = evolution.progress.time;
  const row = await readRow(evolution, y, grid.cells[2] >> 1);
  const x = [...centres(grid, 0)];
  const offAxis = centres(grid, 1)[y];
  const known = x.map((position) => exact(time, Math.hypot(position, offAxis)));
  const plot = (title: string, found: number[], values: number[]): PlotSpec => ({
    title,
    xLabel: "x (fm)",
    x,
    curves: [
      { label: "ahydro", values: found },
      { label: "exact", values, dashed: true },
    ],
  });
  return [
    plot(
      "Temperature (GeV) against the exact flow",
      [...row.temperature],
      known.map((point) => point.temperature),
    ),
    plot(
      "P_L/E against the exact flow",
      x.map((_, i) => row.pressure[2 * x.length + i] / row.energyDensity[i]),
      known.map((point) => point.plOverE),
    ),
  ];
}
