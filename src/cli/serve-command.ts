import { spawn } from "node:child_process";
import { InputError } from "../errors.js";
import { servePage } from "../hosts/node/server.js";
import { say } from "./terminal.js";

export async function serveCommand(options: { port?: string; open: boolean }): Promise<void> {
  const port = Number(options.port ?? 8421);
  if (!(Number.isInteger(port) && port >= 0 && port < 65536))
    throw new InputError(`--port ${options.port}: expected a number from 0 to 65535`);
  const { url } = await servePage(port).catch((error) =>
    options.port === undefined ? servePage(0) : Promise.reject(error),
  );
  console.log(url);
  say("the page is at this address; Ctrl-C stops the server");
  const opener =
    { darwin: "open", win32: "explorer" }[process.platform as string] ??
    (process.env.DISPLAY || process.env.WAYLAND_DISPLAY ? "xdg-open" : undefined);
  if (options.open && opener)
    spawn(opener, [url], { stdio: "ignore", detached: true })
      .on("error", () => {})
      .unref();
}
