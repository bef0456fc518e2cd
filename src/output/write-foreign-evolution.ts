// The frames in the forms that JETSCAPE reads: MUSIC's evolution_all_xyeta.dat, and VISHNew's JetData.h5.

import type { EvolutionSettings } from "../config/output.js";
import type { FramePart } from "../evolution/frames.js";
import { indicesIn, partsIn } from "../evolution/frames.js";
import { bytesOf } from "../formats/files/bytes.js";
import type { Pause } from "../hadrons/gas/surface-integral.js";
import { cellCount } from "../math/grid.js";
import { inLabFrame, lorentzFactor, symmetricAt, vec3 } from "../math/tensor.js";
import type { Medium } from "../medium/medium.js";
import type { FrameLattice } from "../observables/frame-lattice.js";
import { frameTime, latticeFor } from "../observables/frame-lattice.js";
import { unpackCells } from "../observables/snapshot.js";
import { yieldToEventLoop } from "../platform/host.js";
import type { Store } from "../platform/store.js";
import { replace } from "../platform/store.js";
import type { Setup } from "../setup/setup.js";
import { writeHdf5 } from "../storage/hdf5-output.js";
import type { Journal } from "../storage/journal.js";
import { EVOLUTION_FILES } from "./write-evolution.js";

const MUSIC_VALUES = 17;

/** itau, ix, iy, ieta; E, P, T, c_s^2; the lab's u; the rest-frame pi^{xx, xy, xz, yy, yz} and Pi, over E + P. */
function musicRows(
  { frame, block, points, cells }: FramePart,
  lattice: FrameLattice,
  medium: Medium,
): Float32Array<ArrayBuffer> {
  const { energyDensity, temperature, velocity, pressure, baryonDensity } = unpackCells(cells, medium);
  const count = points.length;
  const rows = new Float32Array(MUSIC_VALUES * count);
  for (let n = 0; n < count; n++) {
    const indices = indicesIn(lattice, block, points[n]);
    const E = energyDensity[n];
    const P = medium.pressure(E, baryonDensity?.[n]);
    const u = inLabFrame(
      vec3((k) => velocity[k * count + n]),
      lattice.origin[2] + indices[2] * lattice.spacing[2],
    );
    const [xx, yy, zz, xy, xz, yz] = symmetricAt(pressure, count, n);
    const mean = (xx + yy + zz) / 3;
    const viscous = [xx - mean, xy, xz, yy - mean, yz, mean - P].map((value) => value / (E + P));
    rows.set(
      [frame, ...indices, E, P, temperature[n], medium.soundSquared(E, baryonDensity?.[n]), ...u, ...viscous],
      MUSIC_VALUES * n,
    );
  }
  return rows;
}

export function writeMusicEvolution(store: Store, setup: Setup, journal: Journal, pause: Pause): Promise<void> {
  const { config, grid, medium } = setup;
  const settings = config.output.evolution as EvolutionSettings;
  const lattice = latticeFor("music", grid, settings);
  const axes = [0, 1, 2].flatMap((axis) => [lattice.cells[axis], lattice.spacing[axis], lattice.origin[axis]]);
  // The flags say: no baryons, shear, bulk, no diffusion.
  const header = Float32Array.of(config.time.start as number, settings.interval, ...axes, 0, 1, 1, 0, MUSIC_VALUES);
  return replace(store, EVOLUTION_FILES.music, async (name) => {
    store.append(name, bytesOf(header));
    for (const part of partsIn(journal, setup, "music")) {
      await yieldToEventLoop();
      await pause(0);
      store.append(name, bytesOf(musicRows(part, lattice, medium)));
    }
  });
}

/** Puts a part's points into the [x][y] arrays of its frame. */
function fillJetData(
  arrays: Record<string, Float32Array>,
  { block, points, cells }: FramePart,
  lattice: FrameLattice,
  medium: Medium,
): void {
  const { energyDensity, temperature, velocity, baryonDensity } = unpackCells(cells, medium);
  for (const [n, point] of points.entries()) {
    const [i, j] = indicesIn(lattice, block, point);
    const at = i * lattice.cells[1] + j;
    const u = vec3((k) => velocity[k * points.length + n]);
    arrays.e[at] = energyDensity[n];
    arrays.s[at] = medium.entropy(energyDensity[n], baryonDensity?.[n]);
    arrays.P[at] = medium.pressure(energyDensity[n], baryonDensity?.[n]);
    arrays.Temp[at] = temperature[n];
    arrays.Vx[at] = u[0] / lorentzFactor(u);
    arrays.Vy[at] = u[1] / lorentzFactor(u);
  }
}

export function writeJetData(store: Store, setup: Setup, journal: Journal, pause: Pause): Promise<void> {
  const { config, grid, medium } = setup;
  const settings = config.output.evolution as EvolutionSettings;
  const start = config.time.start as number;
  const lattice = latticeFor("jetscape", grid, settings);
  const [nx, ny] = lattice.cells;
  return writeHdf5(store, EVOLUTION_FILES.jetscape, async (file) => {
    const frames = file.create_group("Event");
    const whole = { XL: (1 - nx) / 2, XH: (nx - 1) / 2, YL: (1 - ny) / 2, YH: (ny - 1) / 2, OutputViscousFlag: 0 };
    const real = { Tau0: start, dTau: settings.interval, DX: lattice.spacing[0], DY: lattice.spacing[1] };
    for (const [name, value] of Object.entries(whole)) frames.create_attribute(name, value, null, "<i");
    for (const [name, value] of Object.entries(real)) frames.create_attribute(name, value, null, "<d");
    const arrays = Object.fromEntries(
      ["e", "s", "Vx", "Vy", "Temp", "P"].map((name) => [name, new Float32Array(cellCount(lattice))]),
    );
    for (const part of partsIn(journal, setup, "jetscape")) {
      await yieldToEventLoop();
      await pause(0);
      fillJetData(arrays, part, lattice, medium);
      if (part.block.y + part.block.rows < ny) continue;
      const group = frames.create_group(`Frame_${String(part.frame).padStart(4, "0")}`);
      group.create_attribute("Time", frameTime(start, settings, part.frame), null, "<d");
      for (const [name, data] of Object.entries(arrays)) {
        group.create_dataset({ name, data, shape: [nx, ny] });
        data.fill(0);
      }
    }
  });
}
