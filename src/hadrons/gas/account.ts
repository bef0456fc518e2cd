// Runs shaders/hadrons/gas/account.wgsl.

import { PART, type RowLayout, rowConstants, type Surface } from "../../formats/surface-rows.js";
import type { Commands } from "../../gpu/commands.js";
import type { Stage } from "../../gpu/device-queue.js";
import { DeviceQueue } from "../../gpu/device-queue.js";
import type { Kernel, Resources } from "../../gpu/kernel.js";
import { bound, compile, layoutOf } from "../../gpu/kernel.js";
import { type Growing, growingBuffer, Memory } from "../../gpu/memory.js";
import type { Readable } from "../../gpu/read-back.js";
import { unsigned } from "../../gpu/shader.js";
import { type Grid, isBoostInvariant } from "../../math/grid.js";
import { range, sum } from "../../math/numerics.js";
import type { Vec3 } from "../../math/tensor.js";
import { vec3 } from "../../math/tensor.js";
import { hadronTask, partsInto } from "./matching.js";

/** A four-momentum (E, p_x, p_y, p_z). */
export type FourMomentum = [number, number, number, number];

export interface SurfaceAccount {
  /** T^{mu nu} dSigma_nu in the lab; in 2+1D per unit eta, and in the frame of each element. */
  flux: FourMomentum;
  baryons: number;
  /** Only where the surface has gradients. */
  angularMomentum: Vec3;
  /** The sum of E |u.dSigma| */
  restEnergy: number;
  greatestEnergy: number;
  firstTime: number;
  lastTime: number;
  /** The greatest |x|, |y| and |z|. */
  reach: Vec3;
}

const ACCOUNT_ROWS = 128;
const ACCOUNT = layoutOf("account", "Account");

class Accountant implements Stage<Surface> {
  private readonly accounts: Growing<GPUBuffer>;

  constructor(
    private readonly kernel: Kernel,
    private readonly resources: Resources & { rows: GPUBuffer },
    private readonly memory: Memory,
  ) {
    this.accounts = growingBuffer(memory, "accounts");
  }

  record(surfaces: Surface[], commands: Commands): Readable[][] {
    const lengths = surfaces.map(({ count }) => Math.ceil(count / ACCOUNT_ROWS));
    const accounts = this.accounts.holding(ACCOUNT.bytes * Math.max(sum(lengths), 4096));
    const kernel = bound(this.kernel, { ...this.resources, accounts });
    return surfaces.map((surface, n) => {
      const start = sum(lengths.slice(0, n));
      for (const { first, count } of partsInto(this.resources.rows, surface, commands))
        commands.dispatch(
          kernel,
          hadronTask({ first: start + first / ACCOUNT_ROWS, count }),
          Math.ceil(count / ACCOUNT_ROWS),
          count,
        );
      return [{ buffer: accounts, offset: ACCOUNT.bytes * start, bytes: ACCOUNT.bytes * lengths[n] }];
    });
  }

  async of(surface: Surface): Promise<SurfaceAccount> {
    const [bytes] = await DeviceQueue.on(this.memory.device).ask(this, surface);
    const column = (name: string, component = 0): Float32Array => ACCOUNT.column(bytes, name, component);
    const greatest = (values: Float32Array): number => values.reduce((a, b) => Math.max(a, b), values[0] ?? 0);
    return {
      flux: range(4).map((mu) => sum(column("flux", mu))) as FourMomentum,
      baryons: sum(column("baryons")),
      angularMomentum: vec3((axis) => sum(column("angular", axis))),
      restEnergy: sum(column("restEnergy")),
      greatestEnergy: greatest(column("greatestEnergy")),
      firstTime: -greatest(column("firstTime").map((time) => -time)),
      lastTime: greatest(column("reach")),
      reach: vec3((axis) => greatest(column("reach", axis + 1))),
    };
  }
}

const accountants = new WeakMap<GPUDevice, Map<string, Promise<Accountant>>>();
const known = new WeakMap<Surface, Promise<SurfaceAccount>>();

/** Events with like surfaces share one, for as long as the device lives. */
function accountantFor(device: GPUDevice, layout: RowLayout, grid: Grid): Promise<Accountant> {
  const constants = {
    ...rowConstants(layout),
    ...unsigned({ ACCOUNT_ROWS }),
    BARYONS: layout.baryons !== undefined,
    MILNE: grid.coordinates === "milne",
    INVARIANT: isBoostInvariant(grid),
  };
  const create = async (): Promise<Accountant> => {
    const kernel = await compile(device, "account", "accountForSurface", { constants });
    const memory = new Memory(device);
    const rows = memory.storage("surface rows", 4 * layout.width * PART);
    return new Accountant(kernel, { task: DeviceQueue.on(device).commands.task, rows }, memory);
  };
  const key = JSON.stringify(constants);
  const ofDevice = accountants.get(device) ?? new Map<string, Promise<Accountant>>();
  const accountant = ofDevice.get(key) ?? create();
  accountants.set(device, ofDevice.set(key, accountant));
  return accountant;
}

/** It is summed once, whoever asks. */
export function accountOf(device: GPUDevice, surface: Surface, grid: Grid): Promise<SurfaceAccount> {
  const account =
    known.get(surface) ?? accountantFor(device, surface.layout, grid).then((accountant) => accountant.of(surface));
  known.set(surface, account);
  return account;
}
