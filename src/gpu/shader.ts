import { shaders } from "../generated/shaders.js";

/** Compile-time constants as WGSL literals, and generated functions. */
export interface Specialisation {
  constants?: Record<string, boolean | number | string>;
  generated?: string;
}

/** The text of `shaders/<name>.wgsl` after everything that it names in `// #include` lines, each once. */
export function assemble(name: string, seen = new Set<string>()): string {
  if (seen.has(name)) return "";
  seen.add(name);
  return shaders[name].replace(/^\/\/ #include (\S+)$/gm, (_, other: string) => assemble(other, seen));
}

export function specialise(source: string, { constants = {}, generated = "" }: Specialisation): string {
  const lines = Object.entries(constants).map(([name, value]) => `const ${name} = ${value};`);
  return [...lines, generated, source].join("\n");
}
