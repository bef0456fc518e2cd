// Embeds the shaders and tables as modules, so that every host and bundler can load them; then compiles.
import { execFileSync } from "node:child_process";
import { chmodSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";

const read = (path) => readFileSync(path, "utf8");

function embed(name, type, value) {
  mkdirSync("src/generated", { recursive: true });
  writeFileSync(`src/generated/${name}.ts`, `export const ${name}: ${type} = ${JSON.stringify(value)};\n`);
}

const shaders = readdirSync("shaders").map((file) => [file.replace(".wgsl", ""), read(`shaders/${file}`)]);
embed("shaders", "Record<string, string>", Object.fromEntries(shaders));
embed("closureTables", 'import("../kinetic/closure.js").ClosureTables', JSON.parse(read("tables/closure.json")));
embed("version", "string", JSON.parse(read("package.json")).version);

execFileSync(process.execPath, ["node_modules/typescript/bin/tsc"], { stdio: "inherit" });
chmodSync("dist/src/cli/main.js", 0o755);
