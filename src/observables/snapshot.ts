import { Columns } from "../gpu/columns.js";
import { bound } from "../gpu/kernel.js";
import { Memory } from "../gpu/memory.js";
import { type Block, blockCells, blockStart, blocks } from "../math/grid.js";
import { type Symmetric, symmetricAt } from "../math/tensor.js";
import type { Medium } from "../medium/medium.js";
import { matchOnDevice } from "../method/kinetic-kernels.js";
import { oneAhead } from "../platform/host.js";
import { CELL_FLOATS, type CellData, placeOfQuantity } from "../solver/cell-layout.js";
import { taskFor } from "../solver/round.js";
import type { Solver } from "../solver/solver.js";

/** Fields over n cells, x fastest; one of c components has the shape (c, n). */
export interface PhysicalFields {
  energyDensity: Float32Array;
  temperature: Float32Array;
  /** The spatial part of the four-velocity. */
  velocity: Float32Array;
  /** The total rest-frame xx, yy, zz, xy, xz, yz. */
  pressure: Float32Array;
  /** Only with baryons: n, in the rest frame. */
  baryonDensity?: Float32Array;
}

export const emptyFields = (n: number, { baryons }: Medium): PhysicalFields => ({
  energyDensity: new Float32Array(n),
  temperature: new Float32Array(n),
  velocity: new Float32Array(3 * n),
  pressure: new Float32Array(6 * n),
  ...(baryons && { baryonDensity: new Float32Array(n) }),
});

export const fieldColumns = ({ baryons }: Medium): Columns<keyof PhysicalFields> =>
  new Columns({ energyDensity: 1, temperature: 1, velocity: 3, pressure: 6, baryonDensity: Number(baryons) });

/** Each block of the state, as the device packs its `fieldColumns`. */
export async function* packedFields(solver: Solver): AsyncGenerator<[Block, Float32Array<ArrayBuffer>]> {
  const { context, region, current } = solver;
  const { grid } = region;
  const layout = fieldColumns(context.problem.medium);
  const kernel = await context.compile("snapshot", "packCells", layout.constants);
  const all = blocks(grid);
  const memory = new Memory(context.gpu.device);
  try {
    const columns = memory.storage("fields", 4 * layout.width * blockCells(grid, all[0]));
    const packer = bound(kernel, { ...context.shared, ...context.fields.as("state", current), columns });
    const packed = oneAhead(all, (block) =>
      context.queue.run((commands) => {
        const first = blockStart(grid, block);
        const count = blockCells(grid, block);
        commands.dispatch(packer, taskFor(region, first, first + count), count, count);
        return [{ buffer: columns, bytes: 4 * layout.width * count }];
      }),
    );
    for await (const [block, [bytes]] of packed) yield [block, new Float32Array(bytes)];
  } finally {
    memory.destroy();
  }
}

/** The same fields of cells that are on the host. */
export function unpackCells(data: CellData, medium: Medium): PhysicalFields {
  const n = data.length / CELL_FLOATS;
  const out = emptyFields(n, medium);
  const velocity = placeOfQuantity("velocity", n);
  const energy = placeOfQuantity("energy", n);
  const diagonal = placeOfQuantity("diagonalDeviation", n);
  const mixed = placeOfQuantity("mixedDeviation", n);
  const equilibrium = placeOfQuantity("equilibriumPressure", n);
  const nu = placeOfQuantity("nu", n);
  for (let at = 0, to = 0; to < n; at += 4, to++) {
    const E = data[energy + at];
    out.energyDensity[to] = E;
    if (out.baryonDensity) out.baryonDensity[to] = data[nu + at] * E ** 0.75;
    out.temperature[to] = medium.temperature(E, out.baryonDensity?.[to]);
    for (let k = 0; k < 3; k++) {
      out.velocity[k * n + to] = data[velocity + at + k];
      out.pressure[k * n + to] = E * (data[diagonal + at + k] + data[equilibrium + at]);
      out.pressure[(k + 3) * n + to] = E * data[mixed + at + k];
    }
  }
  return out;
}

/** The quasiparticles' share of a state: E - B and P + B. */
export function kineticState(
  medium: Medium,
  energy: number,
  p: Symmetric,
  density = 0,
): { energy: number; pressure: Symmetric; mass: number } {
  const bag = medium.bag(energy, density);
  return {
    energy: energy - bag,
    pressure: [p[0] + bag, p[1] + bag, p[2] + bag, p[3], p[4], p[5]],
    mass: medium.mass(energy, density),
  };
}

export async function matchFields(
  device: GPUDevice,
  medium: Medium,
  fields: PhysicalFields,
): Promise<Record<"lambda" | "kappa" | "fugacity", Float32Array>> {
  const n = fields.energyDensity.length;
  const out = { lambda: new Float32Array(n), kappa: new Float32Array(6 * n), fugacity: new Float32Array(n) };
  await matchOnDevice(
    device,
    medium,
    n,
    (i) => kineticState(medium, fields.energyDensity[i], symmetricAt(fields.pressure, n, i), fields.baryonDensity?.[i]),
    (i, lambda, kappa, fugacity) => {
      out.lambda[i] = lambda;
      out.fugacity[i] = fugacity;
      for (let c = 0; c < 6; c++) out.kappa[c * n + i] = kappa[c];
    },
  );
  return out;
}
