import { byId } from "./dom.js";

/** A plan has distance for its axis, and is played at this speed. */
const PLAN_MPS = 10;
const STEP = 0.1;

/** The report's slider and its buttons, which move along the plots' axis. */
export class Playback {
  private readonly slider = byId<HTMLInputElement>("moment");
  private readonly button = byId("play");
  private readonly unit: string;
  private at: number;
  private frame: number | undefined;

  /** `show` is given an index of the axis, and whether the map should keep to the vehicle. */
  constructor(
    private readonly axis: readonly number[],
    axisLabel: string,
    private readonly show: (index: number, isFollowed: boolean) => void,
  ) {
    const [name, unit] = axisLabel.split(", ");
    [this.unit, this.at] = [unit, axis[0]];
    Object.assign(this.slider, {
      min: axis[0],
      max: axis[0] + STEP * Math.ceil((this.end - axis[0]) / STEP),
      step: STEP,
      ariaLabel: name,
    });
    this.slider.addEventListener("input", () => this.seek(this.slider.valueAsNumber));
    this.button.addEventListener("click", () => (this.frame === undefined ? this.play() : this.pause()));
    byId("playback").hidden = false;
    this.note(axis[0]);
  }

  private get end(): number {
    return this.axis[this.axis.length - 1];
  }

  seek(at: number): void {
    this.note(Math.min(at, this.end));
    const index = this.axis.findLastIndex((value) => value <= this.at);
    this.show(Math.max(index, 0), byId<HTMLInputElement>("follow").checked);
  }

  /** Goes to where the pointer is on a plot, and returns true; unless it is playing. */
  point(index: number): boolean {
    if (this.frame === undefined) this.note(this.axis[index]);
    return this.frame === undefined;
  }

  private note(at: number): void {
    this.slider.valueAsNumber = this.at = at;
    byId("now").textContent = this.slider.ariaValueText = `${at.toFixed(1)} ${this.unit}`;
  }

  private play(): void {
    let lastMs: number | undefined;
    const advance = (nowMs: number): void => {
      const pace = Number(byId<HTMLSelectElement>("pace").value) * (this.unit === "m" ? PLAN_MPS : 1);
      this.seek(this.at + (pace * (nowMs - (lastMs ?? nowMs))) / 1000);
      lastMs = nowMs;
      if (this.at < this.end) this.frame = requestAnimationFrame(advance);
      else this.pause();
    };
    if (this.at >= this.end) this.at = this.axis[0];
    this.button.textContent = "Pause";
    this.frame = requestAnimationFrame(advance);
  }

  private pause(): void {
    if (this.frame !== undefined) cancelAnimationFrame(this.frame);
    this.frame = undefined;
    this.button.textContent = "Play";
  }
}
