// The fireball of a 3+1D event, which can be turned.

import { clamp, range } from "../math/numerics.js";
import { dot, type Vec3, vec3 } from "../math/tensor.js";
import { drawFrame, MARGIN } from "../plots/map-frame.js";
import { setNotation } from "../plots/notation.js";
import { element } from "./dom.js";
import { ARROWS, Picture, type Render, type Scene } from "./picture.js";
import type { EventState } from "./watched-event.js";

/** In Milne coordinates, a unit of eta is drawn as long as this many fm. */
const ETA_LENGTH = 2.2;
/** In radians. */
const KEY_TURN = 0.15;

export class VolumeView {
  readonly figure: HTMLElement;
  private readonly title = element("span");
  private readonly frame = element("canvas");
  private readonly picture: Picture;
  /** The length that one unit of each axis is drawn with, and the half-widths of the box. */
  private readonly lengths: Vec3;
  private readonly box: Vec3;
  private yaw = 0.6;
  private pitch = 0.35;

  constructor(
    private readonly event: EventState,
    render: Render,
    onChange: () => void,
  ) {
    const { grid, window } = event;
    this.lengths = [1, 1, grid.coordinates === "milne" ? ETA_LENGTH : 1];
    this.box = vec3((axis) => window[axis] * grid.spacing[axis] * this.lengths[axis]);
    this.picture = new Picture(event, render);
    const { canvas, overlay } = this.picture;
    const turn = (right: number, down: number): void => {
      this.yaw += right;
      this.pitch = clamp(this.pitch + down, -Math.PI / 2, Math.PI / 2);
      onChange();
    };
    canvas.ariaLabel = "The fireball; drag it, or use the arrow keys, to turn it";
    canvas.onpointerdown = ({ pointerId }) => canvas.setPointerCapture(pointerId);
    canvas.onpointermove = ({ buttons, movementX, movementY }) => buttons && turn(movementX / 150, movementY / 150);
    canvas.onkeydown = (key) => {
      if (!ARROWS[key.key]) return;
      key.preventDefault();
      turn(KEY_TURN * ARROWS[key.key][0], -KEY_TURN * ARROWS[key.key][1]);
    };
    this.figure = element(
      "figure",
      { className: "volume" },
      element("figcaption", {}, this.title, element("label", {}, "Drag to turn")),
      element("div", { className: "map" }, this.frame, canvas, overlay),
    );
  }

  /** Unit vectors. Before it is turned, the beam goes to the right and y up. */
  private get directions(): Record<"right" | "above" | "ahead", Vec3> {
    const { yaw, pitch } = this;
    const level: Vec3 = [Math.cos(yaw), 0, Math.sin(yaw)];
    return {
      right: [-Math.sin(yaw), 0, Math.cos(yaw)],
      above: [level[0] * Math.sin(pitch), Math.cos(pitch), level[2] * Math.sin(pitch)],
      ahead: [level[0] * Math.cos(pitch), -Math.sin(pitch), level[2] * Math.cos(pitch)],
    };
  }

  private drawAxes(pen: CanvasRenderingContext2D): void {
    const { right, above } = this.directions;
    const x = 44;
    const y = this.picture.side - 44;
    Object.assign(pen, { strokeStyle: "#9aa5b8", fillStyle: "#e8ebf2", font: "13px system-ui", textAlign: "center" });
    const names = ["x", "y", this.event.grid.coordinates === "milne" ? "η" : "z"];
    for (const axis of range(3)) {
      pen.stroke(new Path2D(`M ${x} ${y} l ${26 * right[axis]} ${-26 * above[axis]}`));
      pen.fillText(names[axis], x + 35 * right[axis], y + 4 - 35 * above[axis]);
    }
  }

  async draw(scene: Scene): Promise<void> {
    const { grid } = this.event;
    const room = this.figure.clientWidth - 24 - MARGIN.right;
    const side = Math.floor(clamp(room, 120, Math.max(innerHeight - 250, 260)));
    this.picture.resize(side, 0, MARGIN.top);
    setNotation(this.title, scene.scale.label);
    drawFrame(this.frame, side, [], scene.scale);
    const radius = 0.85 * Math.max(...this.box);
    const { right, above, ahead } = this.directions;
    const inCells = (unit: Vec3): Vec3 =>
      vec3((axis) => (radius * unit[axis]) / (this.lengths[axis] * grid.spacing[axis]));
    const camera = { right: inCells(right), above: inCells(above), ahead: inCells(ahead) };
    const project = (place: Vec3): number[] => {
      const drawn = vec3((axis) => (place[axis] * this.lengths[axis]) / radius);
      return [dot(drawn, right), dot(drawn, above)];
    };
    this.drawAxes(await this.picture.draw(scene, { camera }, project));
  }
}
