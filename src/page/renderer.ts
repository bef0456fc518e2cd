// In the worker: draws a slice or the volume straight from the solver's textures.

import { STAGE } from "../gpu/flags.js";
import { Bindings, countOf, type Kernel, layoutOf, type Resources } from "../gpu/kernel.js";
import { shaderNamed, specialise, unsigned } from "../gpu/shader.js";
import { range } from "../math/numerics.js";
import { type Vec3, vec3 } from "../math/tensor.js";
import { colourAt } from "../plots/map-frame.js";
import type { ColourScale } from "../plots/specs.js";
import type { Context } from "../solver/context.js";

/** Ellipses and arrows along each side of a slice. */
const GLYPHS = 19;
const GREATEST_VOLUME_SIDE = 128;
const COLOURS = countOf("view", "COLOURS");
const VIEW = layoutOf("slice", "View");

export type Projection = "xy" | "xz" | "volume";
export type Glyphs = "none" | "ellipse" | "arrow";

export interface View {
  field: number;
  scale: ColourScale;
  /** The half-width shown, in cells. */
  window: Vec3;
  /** The side of the picture. */
  pixels: number;
  contour: boolean;
  glyphs: Glyphs;
  /** A slice's place along the third axis. */
  index?: number;
  /** Of the volume: half the picture's width and height, and as far along the line of sight, in cells. */
  camera?: Record<"right" | "above" | "ahead", Vec3>;
  /** A frame of the timeline, in place of the state. */
  frame?: number;
}

const FRAGMENTS = { cover: "paint", ellipse: "paintEllipse", arrow: "paintArrow" };

interface Layer {
  pipeline: GPURenderPipeline;
  bindings: Bindings;
}

async function layerOf(context: Context, name: string, vertex: keyof typeof FRAGMENTS): Promise<Layer> {
  const { device } = context.gpu;
  const shader = shaderNamed(name);
  const code = specialise(shader, context.specialisation(name, "paint", unsigned({ GLYPHS })));
  const module = device.createShaderModule({ label: name, code });
  const bindings =
    vertex === "cover"
      ? new Bindings(device, shader, "paint", STAGE.FRAGMENT)
      : new Bindings(device, shader, vertex, STAGE.VERTEX);
  const over: GPUBlendComponent = { srcFactor: "one", dstFactor: "one-minus-src-alpha" };
  const target = { format: navigator.gpu.getPreferredCanvasFormat(), blend: { color: over, alpha: over } };
  const pipeline = await device.createRenderPipelineAsync({
    label: vertex,
    layout: bindings.layout,
    primitive: { topology: "triangle-strip" },
    vertex: { module, entryPoint: vertex },
    fragment: { module, entryPoint: FRAGMENTS[vertex], targets: [target] },
  });
  return { pipeline, bindings };
}

export class Renderer {
  private readonly canvas = new OffscreenCanvas(1, 1);
  private readonly target: GPUCanvasContext;
  private readonly view: GPUBuffer;
  /** The points that `sample` fills. */
  private readonly points: Vec3;
  private readonly resources: Resources;

  private constructor(
    private readonly context: Context,
    private readonly projection: Projection,
    private readonly sample: Kernel,
    private readonly layers: Layer[],
    window: Vec3,
  ) {
    const { memory, gpu, problem } = context;
    const { cells } = problem.grid;
    this.target = this.canvas.getContext("webgpu") as GPUCanvasContext;
    this.target.configure({ device: gpu.device, format: navigator.gpu.getPreferredCanvasFormat() });
    this.view = memory.uniform("view", VIEW.bytes);
    const isVolume = projection === "volume";
    this.points = isVolume
      ? vec3((axis) => Math.min(Math.round(2 * window[axis]), GREATEST_VOLUME_SIDE))
      : [cells[0], cells[projection === "xy" ? 1 : 2], 1];
    const [width, height] = this.points;
    const picture = (
      isVolume ? memory.volume("volume", this.points) : memory.texture("slice", width, height, 2)
    ).createView();
    const smoothly = gpu.device.createSampler({ magFilter: "linear", minFilter: "linear" });
    this.resources = { ...context.shared, view: this.view, picture, nextPicture: picture, smoothly };
  }

  static async create(context: Context, projection: Projection, window: Vec3): Promise<Renderer> {
    const name = projection === "volume" ? "volume" : "slice";
    const vertices = projection === "volume" ? (["cover"] as const) : (["cover", "ellipse", "arrow"] as const);
    const sample = await context.compile(name, "sample", unsigned({ GLYPHS }));
    const layers = await Promise.all(vertices.map((vertex) => layerOf(context, name, vertex)));
    return new Renderer(context, projection, sample, layers, window);
  }

  /** `state` binds the cells. */
  draw({ field, scale, index = 0, window, pixels, contour, glyphs, camera }: View, state: Resources): ImageBitmap {
    if (this.canvas.width !== pixels) Object.assign(this.canvas, { width: pixels, height: pixels });
    const { device, software } = this.context.gpu;
    const resources = { ...this.resources, ...state };
    const view = {
      ...{ field, index, window, ...camera },
      range: scale.range,
      upIsZ: Number(this.projection === "xz"),
      contour: Number(contour),
      samples: software ? 64 : 256,
      palette: range(COLOURS).flatMap((n) => [...colourAt(scale.palette, n / (COLOURS - 1)).map((c) => c / 255), 1]),
    };
    device.queue.writeBuffer(this.view, 0, VIEW.pack(view));

    const encoder = device.createCommandEncoder();
    const compute = encoder.beginComputePass();
    compute.setPipeline(this.sample.pipeline);
    compute.setBindGroup(0, this.sample.bindings.bind(resources));
    compute.dispatchWorkgroups(Math.ceil(this.points[0] / 64), this.points[1], this.points[2]);
    compute.end();
    const pass = encoder.beginRenderPass({
      colorAttachments: [{ view: this.target.getCurrentTexture().createView(), loadOp: "clear", storeOp: "store" }],
    });
    for (const { pipeline, bindings } of this.layers) {
      if (pipeline.label !== "cover" && pipeline.label !== glyphs) continue;
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, bindings.bind(resources));
      pass.draw(4, pipeline.label === "cover" ? 1 : GLYPHS ** 2);
    }
    pass.end();
    device.queue.submit([encoder.finish()]);
    return this.canvas.transferToImageBitmap();
  }
}
