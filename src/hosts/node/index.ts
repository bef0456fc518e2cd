// The library's entry point in Node and Deno.
import { useHost } from "../../platform/host.js";
import { nodeHost } from "./node-host.js";

useHost(nodeHost);

export * from "../../index.js";
