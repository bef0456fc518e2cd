// Runs shaders/observe/surface-columns.wgsl.

import {
  bringPart,
  GRADIENT_FLOATS,
  PART,
  partsOf,
  type RowLayout,
  rowConstants,
  type Surface,
} from "../formats/surface-rows.js";
import { Columns } from "../gpu/columns.js";
import { DeviceQueue } from "../gpu/device-queue.js";
import { bound, compile, layoutOf } from "../gpu/kernel.js";
import { Memory } from "../gpu/memory.js";
import { TABLE_POINTS } from "../medium/equilibrium.js";
import type { Medium } from "../medium/medium.js";
import { tableResources } from "../method/taylor-buffers.js";
import { oneAhead } from "../platform/host.js";

/** n elements of the freeze-out surface; a quantity of c components has the shape (n, c). */
export interface SurfaceElements {
  /** tau, x, y, eta */
  position: Float32Array;
  /** The covariant dSigma_mu, with the Jacobian. */
  normal: Float32Array;
  velocity: Float32Array;
  energyDensity: Float32Array;
  temperature: Float32Array;
  pressure: Float32Array;
  /** Only with baryons. */
  baryonDensity?: Float32Array;
  /** Only with [polarisation]: 16 for each, d_mu (u^x, u^y, u^z, T) in turn for mu = time, x, y and z. */
  gradients?: Float32Array;
}

export interface SurfaceDistribution {
  lambda: Float32Array;
  kappa: Float32Array;
  fugacity: Float32Array;
}

/** A fugacity above this marks a state that the matching cannot reach. */
export const UNMATCHED = 1.001;

/** In the order of surface.h5. */
export const columnsOf = ({ baryons, gradients }: RowLayout, matched: boolean): Columns<string> =>
  new Columns({
    position: 4,
    normal: 4,
    velocity: 3,
    energyDensity: 1,
    temperature: 1,
    pressure: 6,
    lambda: matched ? 1 : 0,
    kappa: matched ? 6 : 0,
    fugacity: matched ? 1 : 0,
    baryonDensity: baryons ? 1 : 0,
    gradients: gradients ? GRADIENT_FLOATS : 0,
  });

/** Matching an element to the medium is as much work as this many updates of a cell. */
const MATCH_WORK = 8;

/** The elements of each part of a surface. With `matched`, they have the medium's own distribution too. */
export async function* elementsOf(
  device: GPUDevice,
  medium: Medium,
  surface: Surface,
  { matched = false } = {},
): AsyncGenerator<SurfaceElements & Partial<SurfaceDistribution>> {
  if (surface.count === 0) return;
  const { layout } = surface;
  const columns = columnsOf(layout, matched);
  const constants = {
    ...medium.constants,
    ...rowConstants(layout),
    ...columns.constants,
    MILNE: false,
    INVARIANT: false,
  };
  const entries = matched ? ["packElements", "packDistributions"] : ["packElements"];
  const kernels = await Promise.all(entries.map((entry) => compile(device, "surface-columns", entry, { constants })));
  const queue = DeviceQueue.on(device);
  const memory = new Memory(device);
  try {
    const most = Math.min(surface.count, PART);
    const resources = {
      ...(matched && tableResources(memory, medium)),
      task: queue.commands.task,
      mediumTable: memory.table("medium table", TABLE_POINTS, medium.table),
      rows: memory.storage("surface rows", 4 * layout.width * most),
      columns: memory.storage("surface columns", 4 * columns.width * most),
    };
    const packers = kernels.map((kernel) => bound(kernel, resources));
    const packed = oneAhead(partsOf(surface), (part) =>
      queue.run((commands) => {
        const { count } = part;
        const task = layoutOf("surface-columns", "Rows").pack({ count });
        bringPart(resources.rows, surface, part, commands);
        for (const kernel of packers) commands.dispatch(kernel, task, count, MATCH_WORK * count);
        return [{ buffer: resources.columns, bytes: 4 * columns.width * count }];
      }),
    );
    for await (const [, [bytes]] of packed) yield columns.split(new Float32Array(bytes)) as unknown as SurfaceElements;
  } finally {
    memory.destroy();
  }
}

/** The same parts, each with what `others` gives for it. */
export async function* inStep<A, B>(parts: AsyncGenerator<A>, others: AsyncGenerator<B>): AsyncGenerator<[A, B]> {
  try {
    for await (const part of parts) yield [part, (await others.next()).value];
  } finally {
    await others.return(undefined);
  }
}
