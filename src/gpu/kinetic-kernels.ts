import { phaseSpaceFactor, type Statistics } from "../kinetic/statistics.js";
import { buildTaylorTables, type Lattice } from "../kinetic/taylor-tables.js";
import { exponents } from "../math/numerics.js";
import { cholesky, compose, type Matrix3, type Symmetric, type Vec3 } from "../math/tensor.js";
import { dispatchOnce } from "./dispatch.js";
import { compile, layoutOf, type Resources } from "./kernel.js";
import type { Layout } from "./layout.js";
import { Memory } from "./memory.js";

const CHUNK = 1 << 15;

/** The part of a gas that the tables depend on. */
export interface Species {
  degeneracy: number;
  statistics: Statistics;
  massless: boolean;
}

interface DeviceTables {
  coefficients: GPUBuffer;
  lattices: Record<string, number | number[]>;
}

const uploaded = new WeakMap<GPUDevice, Map<string, DeviceTables>>();

/** Built on first use and kept as long as the device. */
function tablesOn(device: GPUDevice, { statistics, massless }: Species): DeviceTables {
  const cache = uploaded.get(device) ?? new Map<string, DeviceTables>();
  uploaded.set(device, cache);
  const key = `${statistics} ${massless}`;
  if (!cache.has(key)) {
    const { order, ratio, velocity, mass, coefficients } = buildTaylorTables(statistics, massless);
    const flat = (lattice: Lattice): number[] => [lattice.first, lattice.spacing, lattice.count];
    cache.set(key, {
      coefficients: new Memory(device).storage("Taylor tables", coefficients),
      lattices: {
        order,
        terms: exponents(4, order).length,
        ratio: flat(ratio),
        velocity: flat(velocity),
        mass: flat(mass),
      },
    });
  }
  return cache.get(key) as DeviceTables;
}

/** What shaders/q-tables.wgsl binds. */
export function tableResources(memory: Memory, species: Species): Resources {
  const { coefficients, lattices } = tablesOn(memory.device, species);
  const tables = layoutOf("q-tables", "Tables").pack({ ...lattices, phaseSpace: phaseSpaceFactor(species.degeneracy) });
  return { coefficients, tables: memory.uniform("tables", tables) };
}

/** One struct in an array of them. */
class Cursor {
  at = 0;

  constructor(
    private readonly words: Float32Array,
    private readonly layout: Layout,
  ) {}

  private word(member: string): number {
    return this.at * this.layout.stride + this.layout.offsets[member];
  }

  set(member: string, value: number): void {
    this.words[this.word(member)] = value;
  }

  setVector(member: string, values: number[], from = 0): void {
    for (let k = 0, word = this.word(member); k < 3; k++) this.words[word + k] = values[from + k];
  }

  get(member: string, component = 0): number {
    return this.words[this.word(member) + component];
  }

  vector(member: string): Vec3 {
    const word = this.word(member);
    return [this.words[word], this.words[word + 1], this.words[word + 2]];
  }

  axes(): Matrix3 {
    return [this.vector("first"), this.vector("second"), this.vector("third")];
  }
}

async function forEachItem(
  device: GPUDevice,
  species: Species,
  [shader, input, output]: string[],
  count: number,
  write: (i: number, to: Cursor) => void,
  read: (i: number, from: Cursor) => void,
): Promise<void> {
  if (count === 0) return;
  const kernel = await compile(device, shader, "main");
  const [inputLayout, outputLayout] = [layoutOf(shader, input), layoutOf(shader, output)];
  for (let first = 0; first < count; first += CHUNK) {
    const size = Math.min(CHUNK, count - first);
    const inputs = new Float32Array(size * inputLayout.stride);
    for (const to = new Cursor(inputs, inputLayout); to.at < size; to.at++) write(first + to.at, to);
    const outputs = await dispatchOnce(device, kernel, size, size * outputLayout.bytes, (memory) => ({
      ...tableResources(memory, species),
      inputs: memory.storage("inputs", inputs),
    }));
    for (const from = new Cursor(new Float32Array(outputs), outputLayout); from.at < size; from.at++)
      read(first + from.at, from);
  }
}

export interface MovingDistribution {
  lambda: number;
  kappa: Symmetric;
  mass: number;
  u: Vec3;
}

export interface DeviceMoments {
  energy: number;
  pressures: Vec3;
  axes: Matrix3;
  f: Symmetric;
  /** T^{tau tau}, T^{tau i} and then T^{ij} as a symmetric tensor. */
  energyMomentum: number[];
}

/** (lambda, kappa, u) to moments, by the Taylor tables on the device. */
export function momentsOnDevice(
  device: GPUDevice,
  species: Species,
  count: number,
  given: (i: number) => MovingDistribution,
  take: (i: number, moments: DeviceMoments) => void,
): Promise<void> {
  const write = (i: number, to: Cursor): void => {
    const { lambda, kappa, mass, u } = given(i);
    const factor = cholesky(kappa);
    to.setVector("rDiagonal", factor);
    to.setVector("rMixed", factor, 3);
    to.setVector("u", u);
    to.set("lambda", lambda);
    to.set("mass", mass);
  };
  return forEachItem(device, species, ["moments", "Distribution", "Moments"], count, write, (i, from) =>
    take(i, {
      energy: from.get("energy"),
      pressures: from.vector("pressures"),
      axes: from.axes(),
      f: [...from.vector("fDiagonal"), ...from.vector("fMixed")],
      energyMomentum: [
        from.get("density", 3),
        ...from.vector("density"),
        ...from.vector("stressDiagonal"),
        ...from.vector("stressMixed"),
      ],
    }),
  );
}

/** The kinetic E and P of one cell. A positive `greatestLambda` caps lambda; the fugacity makes up the density. */
export interface KineticState {
  energy: number;
  pressure: Symmetric;
  mass: number;
  greatestLambda?: number;
}

/** (E, P) to (lambda, kappa, fugacity), by Newton's method on the device. */
export function matchOnDevice(
  device: GPUDevice,
  species: Species,
  count: number,
  given: (i: number) => KineticState,
  take: (i: number, lambda: number, kappa: Symmetric, fugacity: number) => void,
): Promise<void> {
  const write = (i: number, to: Cursor): void => {
    const { energy, pressure: p, mass, greatestLambda } = given(i);
    const factor = cholesky(
      [p[0] / energy, p[1] / energy, p[2] / energy, p[3] / energy, p[4] / energy, p[5] / energy],
      1e-7,
    );
    to.setVector("rDiagonal", factor);
    to.setVector("rMixed", factor, 3);
    to.set("energy", energy);
    to.set("anomaly", 1 - (p[0] + p[1] + p[2]) / energy);
    to.set("mass", mass);
    to.set("leastMhat", greatestLambda ? mass / greatestLambda : 0);
  };
  return forEachItem(device, species, ["matching", "State", "Matched"], count, write, (i, from) =>
    take(i, from.get("lambda"), compose(from.vector("kappa"), from.axes()), from.get("fugacity")),
  );
}
