import type { Dataset, Group } from "h5wasm";
import type { Block, Grid } from "../math/grid.js";
import { blockCells, blockStart, blocks, cellCount, centres } from "../math/grid.js";
import { range } from "../math/numerics.js";
import { fieldColumns, matchFields, type PhysicalFields, unpackCells } from "../observables/snapshot.js";
import { yieldToEventLoop } from "../platform/host.js";
import type { Store } from "../platform/store.js";
import type { Setup } from "../setup/setup.js";
import { CELL_FLOATS, type CellData } from "../solver/cell-layout.js";
import { createStreamed, writeHdf5 } from "../storage/hdf5-output.js";
import type { Journal } from "../storage/journal.js";

export function writeAxes(file: Group, grid: Grid): void {
  const axes = file.create_group("grid");
  axes.create_attribute("coordinates", grid.coordinates);
  for (const [axis, name] of ["x", "y", "z"].entries()) {
    axes.create_dataset({ name, data: centres(grid, axis) });
    axes.create_attribute(`d${name}`, grid.spacing[axis], null, "<d");
  }
}

type SnapshotJournals = Record<"snapshots" | "fields", Journal>;

/** How to read a block of each snapshot. A run that an earlier release began has its first ones as the device's cells. */
function snapshotsIn(
  { snapshots, fields }: SnapshotJournals,
  { grid, medium }: Setup,
): ((block: Block) => PhysicalFields)[] {
  const each = (
    journal: Journal,
    width: number,
    unpack: (values: CellData) => PhysicalFields,
  ): ((block: Block) => PhysicalFields)[] =>
    range(journal.mark.floats / (width * cellCount(grid))).map(
      (n) => (block) =>
        unpack(journal.read(width * (n * cellCount(grid) + blockStart(grid, block)), width * blockCells(grid, block))),
    );
  const columns = fieldColumns(medium);
  return [
    ...each(snapshots, CELL_FLOATS, (cells) => unpackCells(cells, medium)),
    ...each(fields, columns.width, (values) => columns.split(values)),
  ];
}

/** Writes fields.h5 from the journals, one block at a time. */
export function writeFields(store: Store, setup: Setup, device: GPUDevice, journals: SnapshotJournals): Promise<void> {
  const { config, grid, medium } = setup;
  const [nx, ny, nz] = grid.cells;
  const pieces = blocks(grid);
  return writeHdf5(store, "fields.h5", async (file) => {
    writeAxes(file, grid);
    const snapshots = file.create_group("snapshots");
    for (const [n, fieldsOf] of snapshotsIn(journals, setup).entries()) {
      const group = snapshots.create_group(String(n));
      group.create_attribute("time", config.output.snapshots[n], null, "<d");
      const datasets: Record<string, Dataset> = {};
      for (const block of pieces) {
        await yieldToEventLoop();
        const count = blockCells(grid, block);
        const fields = fieldsOf(block);
        const { energyDensity, baryonDensity, ...rest } = fields;
        const all = {
          energy_density: energyDensity,
          ...rest,
          ...(baryonDensity && { baryon_density: baryonDensity }),
          ...(config.output.distribution ? await matchFields(device, medium, fields) : {}),
        };
        for (const [name, values] of Object.entries(all)) {
          const components = values.length > count ? [values.length / count] : [];
          datasets[name] ??= createStreamed(
            group,
            name,
            [...components, nz, ny, nx],
            [...components.map(() => 1), block.planes, block.rows, nx],
          );
          datasets[name].write_slice(
            [
              ...components.map((c): [number, number] => [0, c]),
              [block.z, block.z + block.planes],
              [block.y, block.y + block.rows],
              [0, nx],
            ],
            values,
          );
        }
      }
    }
  });
}
