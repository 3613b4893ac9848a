import { clamp } from "../math/scalar";
import { sin } from "../math/trig";
import { clothoidAhead, clothoidAside } from "./clothoid";

const NEWTON_STEPS: i32 = 5;
const HALVINGS: i32 = 12;
/** The most of a turn that the arc may take. */
const MAX_SHARE: f32 = 0.97;

/** One side of a corner, from its line to the point of greatest curvature. Lengths are for a curvature of 1. */
@final
@unmanaged
export class Flank {
  /** From that point to the line, and how much of the line lies before the point's foot. */
  apartM: f32 = 0;
  roomM: f32 = 0;
  turnRad: f32 = 0;
  /** The clothoid's part of that turn; the arc has the rest. */
  rampRad: f32 = 0;

  get aside(): f32 {
    return (
      2 * this.rampRad * clothoidAside(this.rampRad) +
      2 * sin((this.turnRad + this.rampRad) / 2) * sin((this.turnRad - this.rampRad) / 2)
    );
  }

  get ahead(): f32 {
    return 2 * this.rampRad * clothoidAhead(this.rampRad) + sin(this.turnRad) - sin(this.rampRad);
  }

  /** d aside / d turn */
  get slope(): f32 {
    return (this.rampRad / this.turnRad) * clothoidAside(this.rampRad) + sin(this.turnRad);
  }

  turn(turnRad: f32, arcShare: f32): void {
    this.turnRad = turnRad;
    this.rampRad = (1 - arcShare) * turnRad;
  }
}

/**
 * Gim 2014's local planner: two clothoids from one line to another through a given point of greatest curvature, with an
 * arc between them if need be. Where the paper steps its parameters until the ends fit, this solves for the one unknown,
 * the turn before the point, by Newton's method.
 */
@final
@unmanaged
export class Corner {
  readonly entry: Flank = new Flank();
  readonly exit: Flank = new Flank();
  curvature: f32 = 0;
  /** Of the turn, what the arc takes. */
  arcShare: f32 = 0;

  /** Call with each flank's `apartM` and `roomM` set, for up to half a turn. Returns false if no arc makes it fit. */
  solve(turnRad: f32, maxCurvature: f32, leastShare: f32): bool {
    if (this.fits(turnRad, leastShare, maxCurvature)) return true;
    if (!this.fits(turnRad, MAX_SHARE, maxCurvature)) return false;
    let low = leastShare;
    let high = MAX_SHARE;
    for (let i = 0; i < HALVINGS; i++) {
      const middle = (low + high) / 2;
      if (this.fits(turnRad, middle, maxCurvature)) high = middle;
      else low = middle;
    }
    return this.fits(turnRad, high, maxCurvature);
  }

  private fits(turnRad: f32, arcShare: f32, maxCurvature: f32): bool {
    const entry = this.entry;
    const exit = this.exit;
    let firstRad: f32 = turnRad / (1 + sqrt<f32>(exit.apartM / entry.apartM));
    for (let i = 0; i <= NEWTON_STEPS; i++) {
      entry.turn(firstRad, arcShare);
      exit.turn(turnRad - firstRad, arcShare);
      const miss = exit.apartM * entry.aside - entry.apartM * exit.aside;
      firstRad = clamp(
        firstRad - miss / (exit.apartM * entry.slope + entry.apartM * exit.slope),
        0.001 * turnRad,
        0.999 * turnRad,
      );
    }
    this.arcShare = arcShare;
    this.curvature = entry.aside / entry.apartM;
    return (
      this.curvature <= maxCurvature &&
      entry.ahead <= this.curvature * entry.roomM &&
      exit.ahead <= this.curvature * exit.roomM
    );
  }
}
