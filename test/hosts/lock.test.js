import { readdirSync, utimesSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { DiskStore } from "../../src/hosts/node/disk.js";
import { withLock } from "../../src/hosts/node/lock.js";
import { scratch } from "../support/data.js";

function lockedElsewhere(ageSeconds) {
  const store = new DiskStore(scratch());
  const lock = store.path(".lock@elsewhere-1@42@7@abcd");
  const beat = (age) => utimesSync(lock, Date.now() / 1000 - age, Date.now() / 1000 - age);
  writeFileSync(lock, "");
  beat(ageSeconds);
  return { store, beat };
}

test("a lock from another machine holds while it beats", async () => {
  const { store, beat } = lockedElsewhere(0);
  const timer = setInterval(() => beat(0), 100);
  await expect(withLock(store, async () => {}, 1)).rejects.toThrow(/process 42 on elsewhere is writing/);
  clearInterval(timer);
});

test("and is taken over once it is stale", async () => {
  const { store } = lockedElsewhere(89.5);
  expect(await withLock(store, async () => "taken")).toBe("taken");
  expect(readdirSync(store.location)).toEqual([]);
});

test("claimants that wait take turns", async () => {
  const store = new DiskStore(scratch());
  let inside = 0;
  const visit = async () => {
    const company = inside++;
    await sleep(5);
    inside--;
    return company;
  };
  expect(await Promise.all([1, 2, 3, 4].map(() => withLock(store, visit, 1000)))).toEqual([0, 0, 0, 0]);
});

test("without /proc, a live process with the holder's number does not keep a lock that has stopped beating", async () => {
  const store = new DiskStore(scratch());
  const own = await withLock(store, async () => readdirSync(store.location)[0]);
  const lock = store.path(own.split("@").with(3, "").join("@"));
  writeFileSync(lock, "");
  utimesSync(lock, Date.now() / 1000 - 89.7, Date.now() / 1000 - 89.7);
  expect(await withLock(store, async () => "taken", 1)).toBe("taken");
});
