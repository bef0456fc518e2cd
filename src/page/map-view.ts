import { centres, type Grid } from "../math/grid.js";
import { clamp } from "../math/numerics.js";
import { type Vec3, vec3 } from "../math/tensor.js";
import { drawFrame, MARGIN } from "../plots/map-frame.js";
import { setNotation } from "../plots/notation.js";
import { element } from "./dom.js";
import type { View } from "./slice-renderer.js";
import type { EventState } from "./watched-event.js";

export type Appearance = Omit<View, "index" | "window" | "pixels">;

const ARROWS: Record<string, number[]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowDown: [0, -1],
  ArrowUp: [0, 1],
};

/** One slice with its axes, its colour bar, a slider for its place, and a probe. */
export class MapView {
  readonly figure: HTMLElement;
  private readonly grid: Grid;
  private readonly title = element("span");
  private readonly frame = element("canvas");
  private readonly picture = element("canvas", { className: "picture", tabIndex: 0 });
  private readonly marker = element("div", { className: "marker", hidden: true });
  private readonly place = element("span");
  private readonly slider: HTMLInputElement;
  private readonly window: number[];
  private readonly names: string[];
  private probed: number[];
  private side = 0;

  constructor(
    private readonly event: EventState,
    private readonly up: 1 | 2,
    private readonly render: (view: View) => Promise<ImageBitmap | undefined>,
    onChange: () => void,
    private readonly onProbe: (cell: Vec3) => void,
  ) {
    this.grid = event.grid;
    const { cells, spacing, coordinates } = this.grid;
    this.names = ["x", "y", coordinates === "milne" ? "η" : "z"];
    this.probed = [cells[0] >> 1, cells[up] >> 1];
    // Most of an automatic grid stays cold, so show the inner part.
    const hot = Math.max(...event.progress.initial.hot_extent.slice(0, 2).flat().map(Math.abs), 0);
    const collision = ["glauber", "trento", "ipglasma"].includes(event.config.initial.type);
    this.window = [0, up].map((axis) =>
      collision && axis < 2 && hot > 0
        ? Math.min(cells[axis] / 2, (hot + 1.3 * Math.sqrt(hot) + 1) / spacing[axis])
        : cells[axis] / 2,
    );

    const depth = cells[3 - up];
    this.slider = element("input", {
      type: "range",
      min: "0",
      max: String(depth - 1),
      value: String(depth >> 1),
      oninput: onChange,
    });
    this.picture.setAttribute("aria-label", `Map of the x-${this.names[up]} plane; the arrow keys move the probe`);
    this.picture.addEventListener("pointermove", ({ offsetX, offsetY }) => {
      const across = [offsetX / this.side, 1 - offsetY / this.side];
      this.probe(
        [0, up].map((axis, n) => Math.floor((2 * across[n] - 1) * this.window[n] + cells[axis] / 2)),
        false,
      );
    });
    this.picture.addEventListener("keydown", (event) => {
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
      element("div", { className: "map" }, this.frame, this.picture, this.marker),
    );
  }

  private probe(at: number[], marked: boolean): void {
    const sizes = [this.grid.cells[0], this.grid.cells[this.up]];
    this.probed = at.map((i, n) => clamp(i, 0, sizes[n] - 1));
    const [x, y] = this.probed.map((i, n) => (this.side * (i + 0.5 - sizes[n] / 2)) / (2 * this.window[n]));
    this.marker.hidden = !marked;
    Object.assign(this.marker.style, {
      left: `${MARGIN.left + this.side / 2 + x}px`,
      top: `${MARGIN.top + this.side / 2 - y}px`,
    });
    this.onProbe(
      vec3((axis) => (axis === 0 ? this.probed[0] : axis === this.up ? this.probed[1] : this.slider.valueAsNumber)),
    );
  }

  async draw(appearance: Appearance): Promise<void> {
    const { grid, up, names } = this;
    const side = Math.floor(
      clamp(this.figure.clientWidth - 24 - MARGIN.left - MARGIN.right, 120, Math.max(innerHeight - 290, 260)),
    );
    if (side !== this.side) {
      this.side = side;
      Object.assign(this.picture.style, {
        width: `${side}px`,
        height: `${side}px`,
        left: `${MARGIN.left}px`,
        top: `${MARGIN.top}px`,
      });
    }
    const index = this.slider.valueAsNumber;
    const unit = (axis: number): string => (names[axis] === "η" ? "" : " (fm)");
    setNotation(this.title, appearance.scale.label);
    this.place.textContent = `${names[3 - up]} = ${centres(grid, 3 - up)[index].toFixed(2)}`;
    drawFrame(
      this.frame,
      side,
      [0, up].map((axis, n) => ({
        label: names[axis] + unit(axis),
        range: [-1, 1].map((sign) => sign * this.window[n] * grid.spacing[axis]),
      })),
      appearance.scale,
    );
    const pixels = Math.round(side * (this.event.adapter.software ? 1 : devicePixelRatio));
    const picture = await this.render({ ...appearance, index, window: this.window, pixels });
    if (picture) this.picture.getContext("bitmaprenderer")?.transferFromImageBitmap(picture);
  }
}
