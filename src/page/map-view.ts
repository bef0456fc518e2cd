import { centres, type Grid } from "../math/grid.js";
import { clamp } from "../math/numerics.js";
import { type Vec3, vec3 } from "../math/tensor.js";
import { drawFrame, MARGIN } from "../plots/map-frame.js";
import { setNotation } from "../plots/notation.js";
import { element } from "./dom.js";
import { ARROWS, Picture, type Render, type Scene } from "./picture.js";
import type { EventState } from "./watched-event.js";

/** Hadrons are drawn within this distance of a slice, in fm or in eta. */
const THICKNESS = 0.5;

/** One slice with its axes, its colour bar, a slider for its place, and a probe. */
export class MapView {
  readonly figure: HTMLElement;
  private readonly grid: Grid;
  private readonly title = element("span");
  private readonly frame = element("canvas");
  private readonly picture: Picture;
  private readonly marker = element("div", { className: "marker", hidden: true });
  private readonly place = element("span");
  private readonly slider: HTMLInputElement;
  private readonly window: number[];
  private readonly names: string[];
  private probed: number[];

  constructor(
    event: EventState,
    private readonly up: 1 | 2,
    render: Render,
    onChange: () => void,
    private readonly onProbe: (cell: Vec3) => void,
  ) {
    this.grid = event.grid;
    const { cells, coordinates } = this.grid;
    this.names = ["x", "y", coordinates === "milne" ? "η" : "z"];
    this.probed = [cells[0] >> 1, cells[up] >> 1];
    this.window = [event.window[0], event.window[up]];
    this.picture = new Picture(event, render);
    const { canvas, overlay } = this.picture;
    const depth = cells[3 - up];
    this.slider = element("input", {
      type: "range",
      min: "0",
      max: String(depth - 1),
      value: String(depth >> 1),
      oninput: onChange,
    });
    canvas.setAttribute("aria-label", `Map of the x-${this.names[up]} plane; the arrow keys move the probe`);
    canvas.addEventListener("pointermove", ({ offsetX, offsetY }) => {
      const across = [offsetX / this.picture.side, 1 - offsetY / this.picture.side];
      this.probe(
        [0, up].map((axis, n) => Math.floor((2 * across[n] - 1) * this.window[n] + cells[axis] / 2)),
        false,
      );
    });
    canvas.addEventListener("keydown", (event) => {
      if (!ARROWS[event.key]) return;
      event.preventDefault();
      this.probe(
        this.probed.map((i, n) => i + ARROWS[event.key][n] * (event.shiftKey ? 10 : 1)),
        true,
      );
    });
    const caption = element(
      "figcaption",
      {},
      this.title,
      depth > 1 ? element("label", {}, this.place, this.slider) : "",
    );
    this.figure = element(
      "figure",
      {},
      caption,
      element("div", { className: "map" }, this.frame, canvas, overlay, this.marker),
    );
  }

  private probe(at: number[], marked: boolean): void {
    const sizes = [this.grid.cells[0], this.grid.cells[this.up]];
    this.probed = at.map((i, n) => clamp(i, 0, sizes[n] - 1));
    const [x, y] = this.probed.map((i, n) => (this.picture.side * (i + 0.5 - sizes[n] / 2)) / (2 * this.window[n]));
    this.marker.hidden = !marked;
    Object.assign(this.marker.style, {
      left: `${MARGIN.left + this.picture.side / 2 + x}px`,
      top: `${MARGIN.top + this.picture.side / 2 - y}px`,
    });
    this.onProbe(
      vec3((axis) => (axis === 0 ? this.probed[0] : axis === this.up ? this.probed[1] : this.slider.valueAsNumber)),
    );
  }

  async draw(scene: Scene): Promise<void> {
    const { grid, up, names } = this;
    const side = Math.floor(
      clamp(
        this.figure.clientWidth - 24 - MARGIN.left - MARGIN.right,
        120,
        Math.max(this.grid.cells[2] > 1 ? (innerHeight - 400) / 2 : innerHeight - 320, 200),
      ),
    );
    this.picture.resize(side, MARGIN.left, MARGIN.top);
    const index = this.slider.valueAsNumber;
    const unit = (axis: number): string => (names[axis] === "η" ? "" : " (fm)");
    setNotation(this.title, scene.scale.label);
    this.place.textContent = `${names[3 - up]} = ${centres(grid, 3 - up)[index].toFixed(2)}`;
    drawFrame(
      this.frame,
      side,
      [0, up].map((axis, n) => ({
        label: names[axis] + unit(axis),
        range: [-1, 1].map((sign) => sign * this.window[n] * grid.spacing[axis]),
      })),
      scene.scale,
    );
    const depth = centres(grid, 3 - up)[index];
    const project = (place: Vec3): number[] | undefined =>
      Math.abs(place[3 - up] - depth) < THICKNESS
        ? [0, up].map((axis, n) => place[axis] / (this.window[n] * grid.spacing[axis]))
        : undefined;
    await this.picture.draw(scene, { index }, project);
  }
}
