import type { Dataset, Group } from "h5wasm";
import type { Grid } from "../math/grid.js";
import { blockCells, blockStart, blocks, cellCount, centres } from "../math/grid.js";
import { matchFields, unpackCells } from "../observables/snapshot.js";
import { nextTurn } from "../platform/host.js";
import type { Store } from "../platform/store.js";
import type { Setup } from "../setup/setup.js";
import { CELL_FLOATS } from "../solver/cell-layout.js";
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

/** Writes fields.h5 from the journal of snapshots, one block at a time. */
export function writeFields(
  store: Store,
  { config, grid, medium }: Setup,
  device: GPUDevice,
  journal: Journal,
): Promise<void> {
  const [nx, ny, nz] = grid.cells;
  const pieces = blocks(grid);
  return writeHdf5(store, "fields.h5", async (file) => {
    writeAxes(file, grid);
    const snapshots = file.create_group("snapshots");
    for (let n = 0; n < journal.mark.floats / (CELL_FLOATS * cellCount(grid)); n++) {
      const group = snapshots.create_group(String(n));
      group.create_attribute("time", config.output.snapshots[n], null, "<d");
      const datasets: Record<string, Dataset> = {};
      for (const block of pieces) {
        await nextTurn();
        const count = blockCells(grid, block);
        const fields = unpackCells(
          journal.read(CELL_FLOATS * (n * cellCount(grid) + blockStart(grid, block)), CELL_FLOATS * count),
          medium,
        );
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
