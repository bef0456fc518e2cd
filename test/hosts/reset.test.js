// Direct3D 12 after a reset: an instance of Dawn hands back its dead device for ever.

import { expect, test, vi } from "vitest";
import { useHost } from "../../src/platform/host.js";
import { DeviceKeeper } from "../../src/run/device-keeper.js";

const created = vi.hoisted(() => []);
vi.mock("webgpu", async (original) => {
  const { create } = await original();
  return {
    create(flags) {
      created.push(flags);
      return create(flags);
    },
  };
});

test("a device that replaces a lost one comes from a new instance; others share theirs", async () => {
  vi.resetModules();
  const { nodeHost } = await import("../../src/hosts/node/node-host.js");
  useHost(nodeHost);
  const devices = new DeviceKeeper();
  await devices.get();
  const first = created.length;
  await devices.release();
  const lost = await devices.get();
  expect([first > 0, created.length]).toEqual([true, first]);
  await devices.replace(lost);
  await devices.get();
  expect(created).toHaveLength(2 * first);
  await devices.release();
});
