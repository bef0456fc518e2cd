// The library's entry point in a browser.
import { useHost } from "../../platform/host.js";
import { browserHost } from "./browser-host.js";

useHost(browserHost);

export * from "../../index.js";
export { resumeEvent, runEnsemble, runEvent } from "./runs.js";
