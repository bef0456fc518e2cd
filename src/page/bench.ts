// The benchmark in a browser. `ahydro bench --chromium` reads the result from the page.
import { proxy, wrap } from "comlink";
import { formatResults } from "../../bench/tables.js";
import { messageOf } from "../errors.js";
import { failureOf } from "../hosts/browser/in-worker.js";
import { downloadLink } from "./dom.js";
import { newWorker } from "./new-worker.js";
import type { PageWork } from "./page-work.js";

const output = document.getElementById("output") as HTMLElement;
const query = new URLSearchParams(location.search);
const options = {
  report: query.has("report"),
  quick: query.has("quick"),
  large: query.has("large"),
  // The command knows more of the machine than a page does.
  known: JSON.parse(query.get("machine") ?? "{}"),
  memory: Number(query.get("memory")) || undefined,
};

function say(message: string): void {
  console.log(message);
  output.append(`\n${message}`);
}

try {
  const worker = newWorker();
  const results = await Promise.race([wrap<PageWork>(worker).bench(options, proxy(say)), failureOf(worker)]);
  output.textContent = formatResults(results);
  output.before(downloadLink(new File([JSON.stringify(results, null, 2)], "ahydro-bench.json")));
  output.dataset.result = JSON.stringify(results);
} catch (error) {
  output.textContent = messageOf(error);
  output.dataset.result = "null";
}
