import { readdirSync, readFileSync } from "node:fs";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError } from "../../errors.js";

const PAGE = fileURLToPath(new URL("../../../page", import.meta.url));
const TYPES: Record<string, string> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".png": "image/png",
  ".txt": "text/plain",
};

/** Serves the page on loopback. Requests are looked up in a list of its files, so no path reaches anything else. */
export function servePage(port: number): Promise<{ server: Server; url: string }> {
  const files = new Map(
    readdirSync(PAGE)
      .filter((name) => extname(name) in TYPES)
      .map((name) => [`/${name}`, readFileSync(join(PAGE, name))]),
  );
  const server = createServer((request, response) => {
    const path = (request.url ?? "").split("?")[0].replace(/^\/$/, "/index.html");
    const body = request.method === "GET" || request.method === "HEAD" ? files.get(path) : undefined;
    response.writeHead(body ? 200 : 404, {
      "content-type": `${body ? TYPES[extname(path)] : "text/plain"}; charset=utf-8`,
      "x-content-type-options": "nosniff",
      "cache-control": "no-cache",
    });
    response.end(body ?? "not found");
  });
  return new Promise((resolve, reject) => {
    server.once("error", (error) =>
      reject(new InputError(`cannot listen on port ${port} (${error.message}); choose another with --port`)),
    );
    server.listen(port, "127.0.0.1", () =>
      resolve({ server, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/` }),
    );
  });
}
