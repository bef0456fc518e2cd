import { reflections } from "../generated/reflections.js";
import { shaders } from "../generated/shaders.js";

export interface Struct {
  size: number;
  members: { name: string; offset: number; integer: boolean }[];
}

export interface Resource {
  name: string;
  binding: number;
  type: Omit<GPUBindGroupLayoutEntry, "binding" | "visibility">;
}

/** What wgsl_reflect reads from a shader when the package is built. */
export interface Reflection {
  /** Its constants of type u32. */
  counts: Record<string, number>;
  structs: Record<string, Struct>;
  /** The resources that each entry point uses. */
  entries: Record<string, Resource[]>;
}

export interface Shader extends Reflection {
  source: string;
}

/** Compile-time constants as WGSL literals, and generated functions. */
export interface Specialisation {
  constants?: Record<string, boolean | number | string>;
  generated?: string;
}

/** shaders/<name>.wgsl with the files that it includes. */
export function shaderNamed(name: string): Shader {
  const { files, ...reflection } = reflections[name];
  return { ...reflection, source: files.map((file) => shaders[file]).join("\n") };
}

export const includesFile = (name: string, file: string): boolean => reflections[name].files.includes(file);

export function specialise({ source }: Shader, { constants = {}, generated = "" }: Specialisation): string {
  const lines = Object.entries(constants).map(([name, value]) => `const ${name} = ${value};`);
  return [...lines, generated, source].join("\n");
}

/** Numbers as constants of type u32. */
export const unsigned = (values: Record<string, number>): Record<string, string> =>
  Object.fromEntries(Object.entries(values).map(([name, value]) => [name, `${value}u`]));
