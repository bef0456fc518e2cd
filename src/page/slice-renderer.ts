import { STAGE } from "../gpu/flags.js";
import type { BoundKernel } from "../gpu/kernel.js";
import { Bindings, layoutOf, type Resources } from "../gpu/kernel.js";
import { shaderNamed, specialise } from "../gpu/shader.js";
import { range } from "../math/numerics.js";
import { colourAt } from "../plots/map-frame.js";
import type { ColourScale } from "../plots/specs.js";
import type { Solver } from "../solver/solver.js";

const ELLIPSES = 31;

export interface View {
  field: number;
  scale: ColourScale;
  /** The slice's place along the third axis. */
  index: number;
  /** The half-width shown, in cells. */
  window: number[];
  /** The side of the picture. */
  pixels: number;
  contour: boolean;
  ellipses: boolean;
}

interface Layer {
  pipeline: GPURenderPipeline;
  groups: GPUBindGroup[];
}

/** Draws a slice straight from the solver's textures. */
export class SliceRenderer {
  private readonly canvas = new OffscreenCanvas(1, 1);
  private readonly target: GPUCanvasContext;
  private readonly view: GPUBuffer;
  private sample!: BoundKernel[];
  private layers!: Layer[];

  /** `up` is the grid axis that points up. */
  constructor(
    private readonly solver: Solver,
    private readonly up: 1 | 2,
  ) {
    this.target = this.canvas.getContext("webgpu") as GPUCanvasContext;
    this.target.configure({ device: solver.context.gpu.device, format: navigator.gpu.getPreferredCanvasFormat() });
    this.view = solver.context.memory.uniform("view", layoutOf("slice", "View").bytes);
  }

  async compile(): Promise<void> {
    const { context } = this.solver;
    const { device } = context.gpu;
    const { cells } = context.problem.grid;
    const picture = context.memory.texture("slice", cells[0], cells[this.up], 2).createView();
    const resources = (copy: number): Resources => ({
      ...context.shared,
      ...context.fields.as("state", copy),
      view: this.view,
      picture,
      nextPicture: picture,
    });
    const shader = shaderNamed("slice");
    const module = device.createShaderModule({
      label: "slice",
      code: specialise(shader, context.specialisation("slice", "paint")),
    });
    const over: GPUBlendComponent = { srcFactor: "one", dstFactor: "one-minus-src-alpha" };
    const layer = async (vertex: string, fragment: string, reader: string): Promise<Layer> => {
      const bindings = new Bindings(device, shader, reader, reader === vertex ? STAGE.VERTEX : STAGE.FRAGMENT);
      const pipeline = await device.createRenderPipelineAsync({
        label: fragment,
        layout: bindings.layout,
        primitive: { topology: "triangle-strip" },
        vertex: { module, entryPoint: vertex },
        fragment: {
          module,
          entryPoint: fragment,
          targets: [{ format: navigator.gpu.getPreferredCanvasFormat(), blend: { color: over, alpha: over } }],
        },
      });
      return { pipeline, groups: [0, 1].map((copy) => bindings.bind(resources(copy))) };
    };
    this.sample = await context.bound("slice", "sample", resources);
    this.layers = await Promise.all([layer("cover", "paint", "paint"), layer("ellipse", "outline", "ellipse")]);
  }

  draw({ field, scale, index, window, pixels, contour, ellipses }: View): ImageBitmap {
    if (this.canvas.width !== pixels) Object.assign(this.canvas, { width: pixels, height: pixels });
    const { context, current } = this.solver;
    const { device } = context.gpu;
    const { cells } = context.problem.grid;
    const palette = range(64).flatMap((n) => [...colourAt(scale.palette, n / 63).map((c) => c / 255), 1]);
    device.queue.writeBuffer(
      this.view,
      0,
      layoutOf("slice", "View").pack({
        window,
        range: scale.range,
        field,
        upIsZ: this.up - 1,
        index,
        contour: Number(contour),
        palette,
      }),
    );

    const encoder = device.createCommandEncoder();
    const compute = encoder.beginComputePass();
    compute.setPipeline(this.sample[current].pipeline);
    compute.setBindGroup(0, this.sample[current].group);
    compute.dispatchWorkgroups(Math.ceil(cells[0] / 64), cells[this.up]);
    compute.end();
    const pass = encoder.beginRenderPass({
      colorAttachments: [{ view: this.target.getCurrentTexture().createView(), loadOp: "clear", storeOp: "store" }],
    });
    for (const [n, { pipeline, groups }] of this.layers.slice(0, ellipses ? 2 : 1).entries()) {
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, groups[current]);
      pass.draw(4, n === 0 ? 1 : ELLIPSES ** 2);
    }
    pass.end();
    device.queue.submit([encoder.finish()]);
    return this.canvas.transferToImageBitmap();
  }
}
