import { expose } from "comlink";
import { browserHost } from "../hosts/browser/browser-host.js";
import { useHost } from "../platform/host.js";
import { PageWork } from "./page-work.js";

useHost(browserHost);
expose(new PageWork());
