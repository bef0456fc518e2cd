// What a slice and the volume share: the device's picture, and a canvas over it for the hadrons.

import type { Vec3 } from "../math/tensor.js";
import { element } from "./dom.js";
import type { Flights } from "./flights.js";
import { drawHadrons } from "./hadron-dots.js";
import type { View } from "./renderer.js";
import type { EventState } from "./watched-event.js";

export type Render = (view: View) => Promise<ImageBitmap | undefined>;

/** What all pictures show at one moment. */
export interface Scene extends Pick<View, "field" | "scale" | "contour" | "glyphs" | "frame"> {
  time: number;
  flights?: Flights;
}

export const ARROWS: Record<string, number[]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowDown: [0, -1],
  ArrowUp: [0, 1],
};

export class Picture {
  readonly canvas = element("canvas", { className: "picture", tabIndex: 0 });
  readonly overlay = element("canvas", { className: "overlay" });
  side = 0;

  constructor(
    private readonly event: EventState,
    private readonly render: Render,
  ) {}

  resize(side: number, left: number, top: number): void {
    this.side = side;
    for (const { style } of [this.canvas, this.overlay])
      Object.assign(style, { width: `${side}px`, height: `${side}px`, left: `${left}px`, top: `${top}px` });
  }

  /** `project` gives a place from -1 to 1 across the picture. Gives the pen of the overlay, in CSS pixels. */
  async draw(
    { time, flights, ...scene }: Scene,
    own: Pick<View, "index" | "camera">,
    project: (place: Vec3) => number[] | undefined,
  ): Promise<CanvasRenderingContext2D> {
    const { side, event } = this;
    // A software adapter takes a second for a large volume.
    const pixels = Math.round(
      event.adapter.software ? Math.min(side, own.camera ? 320 : side) : side * devicePixelRatio,
    );
    const picture = await this.render({ ...scene, ...own, window: event.window, pixels });
    if (picture) this.canvas.getContext("bitmaprenderer")?.transferFromImageBitmap(picture);
    Object.assign(this.overlay, { width: side * devicePixelRatio, height: side * devicePixelRatio });
    const pen = this.overlay.getContext("2d") as CanvasRenderingContext2D;
    pen.scale(devicePixelRatio, devicePixelRatio);
    if (flights) drawHadrons(pen, flights, time, event.grid, (place) => this.inPixels(project(place)));
    return pen;
  }

  private inPixels(place?: number[]): number[] | undefined {
    return place && [((1 + place[0]) * this.side) / 2, ((1 - place[1]) * this.side) / 2];
  }
}
