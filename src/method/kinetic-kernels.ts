import { dispatchOnce } from "../gpu/dispatch.js";
import { compile, layoutOf } from "../gpu/kernel.js";
import type { Layout } from "../gpu/layout.js";
import { cholesky, compose, type Matrix3, type Symmetric, type Vec3 } from "../math/tensor.js";
import { type Species, tableResources } from "./taylor-buffers.js";

const CHUNK = 1 << 15;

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

function widen(needs: number[], low: number, high: number): void {
  needs[0] = Math.min(needs[0], low);
  needs[1] = Math.max(needs[1], high);
}

async function forEachItem(
  device: GPUDevice,
  species: Species,
  [shader, entry, input, output]: string[],
  count: number,
  write: (i: number, to: Cursor, needs: number[]) => void,
  read: (i: number, from: Cursor) => void,
): Promise<void> {
  if (count === 0) return;
  const kernel = await compile(device, shader, entry);
  const inputLayout = layoutOf(shader, input);
  const outputLayout = layoutOf(shader, output);
  for (let first = 0; first < count; first += CHUNK) {
    const size = Math.min(CHUNK, count - first);
    // `write` widens this to the range of the velocity variable that the kernel can reach.
    const needs = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
    const inputs = new Float32Array(size * inputLayout.stride);
    for (const to = new Cursor(inputs, inputLayout); to.at < size; to.at++) write(first + to.at, to, needs);
    const outputs = await dispatchOnce(device, kernel, size, size * outputLayout.bytes, (memory) => ({
      ...tableResources(memory, species, needs),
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
  const write = (i: number, to: Cursor, needs: number[]): void => {
    const { lambda, kappa, mass, u } = given(i);
    const factor = cholesky(kappa);
    to.setVector("rDiagonal", factor);
    to.setVector("rMixed", factor, 3);
    to.setVector("u", u);
    to.set("lambda", lambda);
    // The least eigenvalue of kappa lies within a factor of 3 above 1 / tr(kappa^-1).
    const minors =
      kappa[0] * kappa[1] + kappa[0] * kappa[2] + kappa[1] * kappa[2] - kappa[3] ** 2 - kappa[4] ** 2 - kappa[5] ** 2;
    const velocity = Math.log(
      (((mass / lambda) ** 2 / (mass / lambda + 3)) * (factor[0] * factor[1] * factor[2]) ** 2) / minors,
    );
    widen(needs, velocity - 0.1, velocity + 1.2);
    to.set("mass", mass);
  };
  return forEachItem(device, species, ["moments", "takeMoments", "Distribution", "Moments"], count, write, (i, from) =>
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

/** The kinetic E and P of one cell. */
export interface KineticState {
  energy: number;
  pressure: Symmetric;
  mass: number;
}

/** (E, P) to (lambda, kappa, fugacity), by Newton's method on the device. */
export function matchOnDevice(
  device: GPUDevice,
  species: Species,
  count: number,
  given: (i: number) => KineticState,
  take: (i: number, lambda: number, kappa: Symmetric, fugacity: number) => void,
): Promise<void> {
  const write = (i: number, to: Cursor, needs: number[]): void => {
    const { energy, pressure: p, mass } = given(i);
    const factor = cholesky(
      [p[0] / energy, p[1] / energy, p[2] / energy, p[3] / energy, p[4] / energy, p[5] / energy],
      1e-7,
    );
    to.setVector("rDiagonal", factor);
    to.setVector("rMixed", factor, 3);
    to.set("energy", energy);
    const trace = (p[0] + p[1] + p[2]) / energy;
    to.set("anomaly", 1 - trace);
    // Newton's method stays within (-3.5, 1) of ln(anomaly / k_1), and k_1 lies between a third of the trace and all of it.
    const velocity = Math.log(Math.max(1 - trace, 0) / Math.max(trace, 1e-7));
    widen(needs, 1 - trace < 1e-6 ? Number.NEGATIVE_INFINITY : velocity - 3.6, velocity + 2.2);
    to.set("mass", mass);
  };
  return forEachItem(device, species, ["match-states", "matchStates", "State", "Matched"], count, write, (i, from) =>
    take(i, from.get("lambda"), compose(from.vector("kappa"), from.axes()), from.get("fugacity")),
  );
}
