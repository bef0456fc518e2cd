// The page that `ahydro run --chromium` steers. Its input files come through the chooser, and its results are downloaded.

import { messageOf } from "../errors.js";
import { inWorker } from "../hosts/browser/in-worker.js";
import { storedFiles } from "../hosts/browser/private-paths.js";
import type { HeadlessPage } from "../hosts/node/headless-run.js";
import { byId, downloadLink } from "./dom.js";
import { newWorker } from "./new-worker.js";

const OUT = "results";
const stopper = new AbortController();
const page = globalThis as unknown as HeadlessPage;
let checkpointAsked = false;

page.stopRun = () => stopper.abort();
page.askForCheckpoint = () => {
  checkpointAsked = true;
};

page.run = (toml, paths, memory) => {
  const chosen = byId<HTMLInputElement>("inputs").files as FileList;
  const options = {
    out: OUT,
    memory,
    files: Object.fromEntries(paths.map((path, n) => [path, chosen[n]])),
    signal: stopper.signal,
    onProgress: (progress: unknown) => page.tell("onProgress", progress),
    onMessage: (message: string) => page.tell("onMessage", message),
    onWarning: (warning: string) => page.tell("onWarning", warning),
    wantsCheckpoint() {
      const asked = checkpointAsked;
      checkpointAsked = false;
      return asked;
    },
  };
  return inWorker(newWorker(), options, (work, plain, tell) => work.runEvent(toml, plain, tell)).then(
    () => undefined,
    (error) => ({ name: error.name, message: messageOf(error) }),
  );
};

page.results = async () => (await storedFiles(OUT)).map(({ name }) => name);

page.download = async (name) =>
  downloadLink((await storedFiles(OUT)).find((file) => file.name === name) as File).click();
