// The library's worker. The build bundles it into one string, so that it needs nothing of a user's bundler.
import { expose } from "comlink";
import { useHost } from "../../platform/host.js";
import { browserHost } from "./browser-host.js";
import { FolderWork } from "./folder-work.js";

useHost(browserHost);
expose(new FolderWork());
