// The slider that replays an event. At its right end it follows the running one.

import { range } from "../math/numerics.js";
import { byId } from "./dom.js";

/** After the fluid's end, the hadrons fly on for so many frames, and for this share of its life. */
const AFTERMATH = { frames: 20, share: 0.5 };
/** In ms for each frame. */
const PACE = 50;

/** `frame` is undefined for the solver's own state. */
export interface Instant {
  time: number;
  frame?: number;
}

export class Timeline {
  private readonly slider = byId<HTMLInputElement>("timeline");
  private readonly button = byId<HTMLButtonElement>("replay");
  private instants: Instant[] = [];
  /** The time that was chosen; undefined while it follows. */
  private chosen?: number;
  private latest = 0;
  private replaying = false;

  constructor(private readonly redraw: () => Promise<void>) {
    this.slider.oninput = () => {
      this.setReplaying(false);
      void this.choose(this.slider.valueAsNumber);
    };
    this.button.onclick = () => (this.replaying ? this.setReplaying(false) : this.replay());
  }

  private get place(): number {
    const { chosen = this.latest, instants } = this;
    return Math.max(
      instants.findLastIndex(({ time }) => time <= chosen),
      0,
    );
  }

  get instant(): Instant {
    return this.instants[this.place];
  }

  /** `times` are those of the kept frames, and `latest` that of the state. */
  update(times: number[], latest: number, withHadrons = false): void {
    const aftermath = AFTERMATH.share * (latest - (times[0] ?? latest));
    const later = range(withHadrons ? AFTERMATH.frames : 0).map(
      (n) => latest + (aftermath * (n + 1)) / AFTERMATH.frames,
    );
    this.latest = latest;
    this.instants = [
      ...times.map((time, frame) => ({ time, frame })).filter(({ time }) => time < latest),
      ...[latest, ...later].map((time) => ({ time })),
    ];
    this.slider.max = String(this.instants.length - 1);
    this.slider.valueAsNumber = this.place;
    this.slider.disabled = this.instants.length < 2;
    this.button.disabled = this.slider.disabled;
  }

  private choose(place: number): Promise<void> {
    const { time } = this.instants[place];
    this.chosen = time === this.latest ? undefined : time;
    this.slider.valueAsNumber = place;
    return this.redraw();
  }

  private setReplaying(replaying: boolean): void {
    this.replaying = replaying;
    this.button.textContent = replaying ? "Stop" : "Replay";
  }

  async replay(): Promise<void> {
    this.setReplaying(true);
    for (let place = 0; this.replaying && place < this.instants.length; place++)
      await Promise.all([this.choose(place), new Promise((resolve) => setTimeout(resolve, PACE))]);
    this.setReplaying(false);
  }

  close(): void {
    this.setReplaying(false);
    this.slider.disabled = true;
    this.button.disabled = true;
  }
}
