import { getEventListeners } from "node:events";
import { expect, test } from "vitest";
import { unlessCancelled } from "../../src/run/controls.js";

test("a batch that waits on one signal adds one listener, and all of it is cancelled", async () => {
  const stopper = new AbortController();
  const batch = Array.from({ length: 48 }, () => unlessCancelled(new Promise(() => {}), stopper.signal));
  expect(getEventListeners(stopper.signal, "abort")).toHaveLength(1);
  stopper.abort("enough");
  expect(await Promise.allSettled(batch)).toEqual(batch.map(() => ({ status: "rejected", reason: "enough" })));
});
