import { RunError } from "../errors.js";
import { reflections } from "../generated/reflections.js";
import { STAGE } from "./flags.js";
import { Layout } from "./layout.js";
import { type Resource, type Shader, type Specialisation, shaderNamed, specialise } from "./shader.js";

export type Resources = Record<string, GPUBuffer | GPUBufferBinding | GPUTextureView | GPUSampler>;

export const layoutOf = (shader: string, struct: string): Layout => new Layout(reflections[shader].structs[struct]);

/** A constant that the shader has to spell out, because the layout of its arrays depends on it. */
export const countOf = (shader: string, name: string): number => reflections[shader].counts[name];

/** The resources that one entry point uses, bound by their WGSL names. */
export class Bindings {
  readonly layout: GPUPipelineLayout;
  private readonly group: GPUBindGroupLayout;
  private readonly variables: Resource[];

  constructor(
    private readonly device: GPUDevice,
    shader: Shader,
    private readonly entry: string,
    visibility: number,
  ) {
    this.variables = shader.entries[entry];
    const entries = this.variables.map((variable) => ({
      binding: variable.binding,
      visibility,
      ...variable.type,
    }));
    this.group = device.createBindGroupLayout({ label: entry, entries });
    this.layout = device.createPipelineLayout({ label: entry, bindGroupLayouts: [this.group] });
  }

  /** Whether it reads `task`, the uniform that changes between dispatches. */
  get hasTask(): boolean {
    return this.variables.some(({ name }) => name === "task");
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

export interface BoundKernel {
  pipeline: GPUComputePipeline;
  group: GPUBindGroup;
  hasTask: boolean;
}

export const bound = ({ pipeline, bindings }: Kernel, resources: Resources): BoundKernel => ({
  pipeline,
  group: bindings.bind(resources),
  hasTask: bindings.hasTask,
});

/** A source is parsed once for all its entry points. */
type Compiled = { module: GPUShaderModule; kernels: Map<string, Promise<Kernel>> };
const compiled = new WeakMap<GPUDevice, Map<string, Compiled>>();

/** Compiles an entry point of a shader, once per device. */
export function compileShader(
  device: GPUDevice,
  shader: Shader,
  entry: string,
  specialisation: Specialisation = {},
): Promise<Kernel> {
  const code = specialise(shader, specialisation);
  const cache = compiled.get(device) ?? new Map<string, Compiled>();
  const { module, kernels }: Compiled = cache.get(code) ?? {
    module: device.createShaderModule({ code }),
    kernels: new Map(),
  };
  compiled.set(device, cache.set(code, { module, kernels }));
  const build = async (): Promise<Kernel> => {
    const bindings = new Bindings(device, shader, entry, STAGE.COMPUTE);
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
  const kernel = kernels.get(entry) ?? build();
  kernels.set(entry, kernel);
  return kernel;
}

export const compile = (
  device: GPUDevice,
  shader: string,
  entry: string,
  specialisation?: Specialisation,
): Promise<Kernel> => compileShader(device, shaderNamed(shader), entry, specialisation);
