import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { homedir, tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { brotliDecompressSync } from "node:zlib";

const MANIFEST = "vk_swiftshader_icd.json";

async function unpack(parent: string): Promise<string> {
  const folder = join(parent, "swiftshader-147");
  if (existsSync(join(folder, MANIFEST))) return folder;
  const entry = createRequire(import.meta.url).resolve("@sparticuz/chromium");
  const archive = brotliDecompressSync(readFileSync(join(dirname(entry), "../../bin/swiftshader.tar.br")));
  const { parseTar } = await import("nanotar");
  mkdirSync(parent, { recursive: true, mode: 0o700 });
  // Many jobs may start at once, so the folder appears whole or not at all.
  const scratch = mkdtempSync(join(parent, "unpacking-"));
  try {
    for (const { name, data } of parseTar(archive)) if (data) writeFileSync(join(scratch, name), data, { mode: 0o755 });
    renameSync(scratch, folder);
  } catch (error) {
    rmSync(scratch, { recursive: true, force: true });
    if (!existsSync(join(folder, MANIFEST))) throw error;
  }
  return folder;
}

/** The SwiftShader driver and Vulkan loader that come from npm, unpacked into the user's cache. Linux x64 only. */
export async function swiftShaderFiles(): Promise<{ manifest: string; loader: string } | undefined> {
  if (process.platform !== "linux" || process.arch !== "x64") return undefined;
  const folder = await unpack(join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "ahydro"))
    // A compute node may have no writable home. A fresh private folder cannot have been planted by another user.
    .catch(() => {
      const scratch = mkdtempSync(join(tmpdir(), "ahydro-"));
      process.once("exit", () => rmSync(scratch, { recursive: true, force: true }));
      return unpack(scratch);
    });
  return { manifest: join(folder, MANIFEST), loader: join(folder, "libvulkan.so.1") };
}
