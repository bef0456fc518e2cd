import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { homedir, tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { brotliDecompressSync } from "node:zlib";

async function unpack(parent: string, name: string, archives: string[]): Promise<string> {
  const folder = join(parent, name);
  if (existsSync(folder)) return folder;
  const source = join(dirname(createRequire(import.meta.url).resolve("@sparticuz/chromium")), "../../bin");
  const { parseTar } = await import("nanotar");
  mkdirSync(parent, { recursive: true, mode: 0o700 });
  // Many jobs may start at once, so the folder appears whole or not at all.
  const scratch = mkdtempSync(join(parent, "unpacking-"));
  try {
    for (const archive of archives) {
      const bytes = brotliDecompressSync(readFileSync(join(source, `${archive}.br`)));
      for (const file of archive.endsWith(".tar") ? parseTar(bytes) : [{ name: archive, data: bytes }]) {
        if (file.data?.length) writeFileSync(join(scratch, basename(file.name)), file.data, { mode: 0o755 });
      }
    }
    renameSync(scratch, folder);
  } catch (error) {
    rmSync(scratch, { recursive: true, force: true });
    if (!existsSync(folder)) throw error;
  }
  return folder;
}

/** Archives of the npm package @sparticuz/chromium, unpacked into the user's cache. They are for Linux x64 only. */
export async function bundled(name: string, archives: string[]): Promise<string | undefined> {
  if (process.platform !== "linux" || process.arch !== "x64") return undefined;
  return unpack(join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "ahydro"), `${name}-147`, archives).catch(
    () => {
      // A compute node may have no writable home. A fresh private folder cannot have been planted by another user.
      const scratch = mkdtempSync(join(tmpdir(), "ahydro-"));
      process.once("exit", () => rmSync(scratch, { recursive: true, force: true }));
      return unpack(scratch, name, archives);
    },
  );
}
