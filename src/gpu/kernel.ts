import type { StructInfo, VariableInfo } from "wgsl_reflect";
import { ResourceType, WgslReflect } from "wgsl_reflect/wgsl_reflect.module.js";
import { RunError } from "../errors.js";
import { Layout } from "./layout.js";
import { assemble, type Specialisation, specialise } from "./shader.js";

export type Resources = Record<string, GPUBuffer | GPUBufferBinding | GPUTextureView>;

/** The one uniform that changes between dispatches of a pass, and so is bound with a dynamic offset. */
const DYNAMIC = "clock";

const reflections = new Map<string, WgslReflect>();

function reflect(source: string): WgslReflect {
  const reflection = reflections.get(source) ?? new WgslReflect(source);
  reflections.set(source, reflection);
  return reflection;
}

export const layoutOf = (shader: string, struct: string): Layout =>
  new Layout(reflect(assemble(shader)).structs.find((info: StructInfo) => info.name === struct) as StructInfo);

function bindingType(variable: VariableInfo): Partial<GPUBindGroupLayoutEntry> {
  switch (variable.resourceType) {
    case ResourceType.Uniform:
      return { buffer: { type: "uniform", hasDynamicOffset: variable.name === DYNAMIC } };
    case ResourceType.Storage:
      return { buffer: { type: variable.access === "read_write" ? "storage" : "read-only-storage" } };
    case ResourceType.StorageTexture:
      return { storageTexture: { format: "rgba32float" } };
    default:
      return { texture: { sampleType: "unfilterable-float" } };
  }
}

/** The resources that one entry point uses, bound by their WGSL names. */
export class Bindings {
  readonly layout: GPUPipelineLayout;
  private readonly group: GPUBindGroupLayout;
  private readonly variables: VariableInfo[];

  constructor(
    private readonly device: GPUDevice,
    source: string,
    private readonly entry: string,
    visibility: number,
  ) {
    this.variables = reflect(source).functions.find((info: { name: string }) => info.name === entry)?.resources ?? [];
    const entries = this.variables.map((variable) => ({
      binding: variable.binding,
      visibility,
      ...bindingType(variable),
    }));
    this.group = device.createBindGroupLayout({ label: entry, entries });
    this.layout = device.createPipelineLayout({ label: entry, bindGroupLayouts: [this.group] });
  }

  /** Resources that the entry point does not use are ignored. */
  bind(resources: Resources): GPUBindGroup {
    const entries = this.variables.map(({ name, binding }) => {
      const resource = resources[name];
      if (!resource) throw new Error(`${this.entry} needs ${name}`);
      return { binding, resource: "mapAsync" in resource ? { buffer: resource } : resource };
    });
    return this.device.createBindGroup({ label: this.entry, layout: this.group, entries });
  }
}

export interface Kernel {
  pipeline: GPUComputePipeline;
  bindings: Bindings;
}

const compiled = new WeakMap<GPUDevice, Map<string, Promise<Kernel>>>();

/** Compiles an entry point of WGSL `source`, once per device. */
export function compileSource(
  device: GPUDevice,
  source: string,
  entry: string,
  specialisation: Specialisation = {},
): Promise<Kernel> {
  const code = specialise(source, specialisation);
  const cache = compiled.get(device) ?? new Map<string, Promise<Kernel>>();
  compiled.set(device, cache);
  const build = async (): Promise<Kernel> => {
    const bindings = new Bindings(device, source, entry, GPUShaderStage.COMPUTE);
    const module = device.createShaderModule({ label: entry, code });
    try {
      const pipeline = await device.createComputePipelineAsync({
        label: entry,
        layout: bindings.layout,
        compute: { module, entryPoint: entry },
      });
      return { pipeline, bindings };
    } catch (error) {
      const messages = (await module.getCompilationInfo()).messages.map(
        (m) => `${m.message}: ${code.split("\n")[m.lineNum - 1]}`,
      );
      throw new RunError([`the adapter cannot compile the kernel "${entry}": ${error}`, ...messages].join("\n"));
    }
  };
  const kernel = cache.get(entry + code) ?? build();
  cache.set(entry + code, kernel);
  return kernel;
}

export const compile = (
  device: GPUDevice,
  shader: string,
  entry: string,
  specialisation?: Specialisation,
): Promise<Kernel> => compileSource(device, assemble(shader), entry, specialisation);
