// The benchmark in a browser. `ahydro bench --chromium` reads the result from the page.
import { runSuite } from "../../bench/suite.js";
import { formatReport } from "../../bench/tables.js";
import { messageOf } from "../errors.js";
import { browserHost } from "../hosts/browser/browser-host.js";
import { MemoryStore } from "../hosts/browser/memory-store.js";
import { useHost } from "../platform/host.js";

useHost(browserHost);
const output = document.getElementById("output") as HTMLElement;
const query = new URLSearchParams(location.search);
try {
  const report = await runSuite({
    runtime: /(Chrome|Firefox|Safari)\/[\d.]+/.exec(navigator.userAgent)?.[0] ?? "browser",
    store: new MemoryStore(),
    quick: query.has("quick"),
    large: query.has("large"),
    say: console.log,
  });
  output.textContent = formatReport(report);
  output.dataset.result = JSON.stringify(report);
} catch (error) {
  output.textContent = messageOf(error);
  output.dataset.result = "null";
}
