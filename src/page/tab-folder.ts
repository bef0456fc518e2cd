// Each tab has a folder in the browser's storage, which it finds again after a reload.

import { entriesOf, privateHandle } from "../hosts/browser/private-paths.js";

const TABS = "page";

/** Holds the name's lock for as long as the tab lives. A copy of a tab finds it taken. */
const claim = (name: string): Promise<boolean> =>
  new Promise((resolve) => {
    const keep = (): Promise<never> => new Promise(() => resolve(true));
    navigator.locks.request(`${TABS} ${name}`, { signal: AbortSignal.timeout(1000) }, keep).catch(() => resolve(false));
  });

async function removeClosedTabs(): Promise<void> {
  const tabs = await privateHandle(TABS);
  for await (const { name } of entriesOf(tabs))
    await navigator.locks.request(
      `${TABS} ${name}`,
      { ifAvailable: true },
      (free) => free && tabs.removeEntry(name, { recursive: true }),
    );
}

export async function tabFolder(): Promise<string> {
  let name = sessionStorage.getItem("folder");
  while (name === null || !(await claim(name))) name = crypto.randomUUID();
  sessionStorage.setItem("folder", name);
  // What cannot be removed now will be at the next visit.
  removeClosedTabs().catch(() => {});
  return `${TABS}/${name}`;
}
