import { Turn, TurnKind } from "./turn";

/** In radii: the disc C_g that is searched, and the spacing of candidates at its middle. */
const DISC: f64 = 2;
const SWING_DISC: f64 = 1;
const SPACING: f64 = 0.02;
/** The spacing grows by this share of the distance from where the search began. */
const GROWTH: f64 = 0.06;

/** The centres to try for a turn, in the order of section 4.5: rings about g; or for a close turn, lines along P. */
@final
@unmanaged
export class Candidates {
  x: f64 = 0;
  y: f64 = 0;
  private fineness: f64 = 0;
  /** The ring's radius or the line's distance from P's boundary; and the angle on it, or the distance along it. */
  private offM: f64 = 0;
  private along: f64 = 0;

  constructor(
    private readonly turn: Turn,
    private readonly radiusM: f64,
  ) {}

  get fromExpectedM(): f64 {
    return Math.hypot(this.x - this.turn.x, this.y - this.turn.y);
  }

  begin(fineness: f64): void {
    this.fineness = fineness;
    this.offM = 0;
    this.along = 0;
  }

  /** Returns false when there are no more. */
  next(): bool {
    const discM = this.radiusM * (this.turn.kind == TurnKind.Swing ? SWING_DISC : DISC);
    if (abs(this.offM) > discM) return false;
    if (this.turn.depthM > 1e-6) this.nextOnLine(discM);
    else this.nextOnRing();
    return true;
  }

  private spacingM(distanceM: f64): f64 {
    return (SPACING * this.radiusM + GROWTH * abs(distanceM)) / this.fineness;
  }

  private nextOnRing(): void {
    const turn = this.turn;
    this.x = turn.x + this.offM * Math.sin(turn.apexRad + this.along);
    this.y = turn.y - this.offM * Math.cos(turn.apexRad + this.along);
    this.along += this.spacingM(this.offM) / this.offM;
    if (this.along < 2 * Math.PI) return;
    this.along = 0;
    this.offM += this.spacingM(this.offM);
  }

  /** The lines outside P come first, so that this arc leaves room for the next. */
  private nextOnLine(discM: f64): void {
    const turn = this.turn;
    const outM = turn.depthM + this.offM;
    this.x = turn.x + outM * turn.outX - this.along * turn.outY;
    this.y = turn.y + outM * turn.outY + this.along * turn.outX;
    this.along = this.along > 0 ? -this.along : this.spacingM(this.along) - this.along;
    if (this.along < discM) return;
    this.along = 0;
    this.offM += copysign(this.spacingM(this.offM), this.offM);
    if (this.offM > discM) this.offM = -this.spacingM(0);
  }
}
