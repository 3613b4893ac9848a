// Minh 2014's three generators. Each is a polynomial in u = t / T of degree five at most, so each comes down to a
// choice of the first two derivatives at both ends.
import { BicycleState, Motion } from "../../base/geometry/bicycle-state";
import { hypot, square } from "../../base/math/scalar";
import { atan2, cos, PI, sin, wrapAngle } from "../../base/math/trig";
import { Floats } from "../../base/memory/floats";

const TERMS: i32 = 6;
/** How far inside 90 degrees a heading must be, and the goal off the y axis, as cosines. */
const LEAST_COSINE: f32 = 0.01;

/** One smooth move in one direction, from the origin. */
@final
@unmanaged
export class PolynomialCurve {
  direction: f32 = 1;
  /** Coefficients of x, then y. While a generator works, 1 and 2 are the start's derivatives, 3 and 4 the goal's. */
  private readonly terms: Floats = new Floats(2 * TERMS);

  copyFrom(other: PolynomialCurve): void {
    this.direction = other.direction;
    this.terms.copy(other.terms, 2 * TERMS);
  }

  /** Eq 10 to 12: x is a parabola in time, and y a quintic. Returns false if the frame is not valid. */
  flatness(start: BicycleState, goal: BicycleState, frameRad: f32): bool {
    return this.graph(start, goal, frameRad, 1);
  }

  /** Eq 26 to 38: x is linear in time, and y a quintic in x. */
  polynomial(start: BicycleState, goal: BicycleState, frameRad: f32): bool {
    return this.graph(start, goal, frameRad, 0);
  }

  /** Eq 45 to 53: a cubic with speed k at both ends. It cannot meet their steering angles, but as a quintic it does. */
  symmetric(start: BicycleState, goal: BicycleState, k: f32, meetsSteering: bool): void {
    this.direction = k < 0 ? -1 : 1;
    this.setEnd(1, start.headingRad, k, 0, 0, k * k * start.curvature);
    this.setEnd(3, goal.headingRad, k, 0, 0, k * k * goal.curvature);
    for (let axis = 0; axis < 2 && !meetsSteering; axis++) {
      const ends = this.terms.from(axis * TERMS);
      const change = axis == 0 ? goal.x : goal.y;
      ends[2] = 6 * change - 4 * ends[1] - 2 * ends[3];
      ends[4] = 2 * ends[1] + 4 * ends[3] - 6 * change;
    }
    this.fit(goal);
  }

  at(u: f32, out: Motion): void {
    const x = this.terms;
    const y = this.terms.from(TERMS);
    const dx = slope(x, u);
    const dy = slope(y, u);
    const ddx = bend(x, u);
    const ddy = bend(y, u);
    const pace = this.direction * hypot(dx, dy);
    const cube = pace * pace * pace;
    const curvature = (dx * ddy - dy * ddx) / cube;
    out.set(value(x, u), value(y, u), atan2(this.direction * dy, this.direction * dx), curvature);
    out.pace = pace;
    out.curvatureSlope =
      (dx * twist(y, u) - dy * twist(x, u)) / cube - (3 * curvature * (dx * ddx + dy * ddy)) / square(pace);
  }

  /** y as a function of x, in a turned frame, with x'' = `gathering` times the distance along x. */
  private graph(start: BicycleState, goal: BicycleState, frameRad: f32, gathering: f32): bool {
    if (!isValidFrame(start, goal, frameRad)) return false;
    const alongM = goal.x * cos(frameRad) + goal.y * sin(frameRad);
    const ddx = gathering * abs(alongM);
    this.direction = alongM < 0 ? -1 : 1;
    this.setGraphEnd(1, start, frameRad, alongM - ddx / 2, ddx);
    this.setGraphEnd(3, goal, frameRad, alongM + ddx / 2, ddx);
    this.fit(goal);
    return true;
  }

  /** Eq 12, with the chain rule that the paper leaves out. */
  private setGraphEnd(index: i32, end: BicycleState, frameRad: f32, dx: f32, ddx: f32): void {
    const cosine = cos(end.headingRad - frameRad);
    const tangent = sin(end.headingRad - frameRad) / cosine;
    const ddy = (dx * dx * end.curvature) / (cosine * cosine * cosine) + ddx * tangent;
    this.setEnd(index, frameRad, dx, dx * tangent, ddx, ddy);
  }

  private setEnd(index: i32, frameRad: f32, dx: f32, dy: f32, ddx: f32, ddy: f32): void {
    const cosine = cos(frameRad);
    const sine = sin(frameRad);
    const terms = this.terms;
    terms[index] = dx * cosine - dy * sine;
    terms[index + 1] = ddx * cosine - ddy * sine;
    terms[TERMS + index] = dx * sine + dy * cosine;
    terms[TERMS + index + 1] = ddx * sine + ddy * cosine;
  }

  /** Turns the end derivatives into the coefficients of Hermite's quintic. */
  private fit(goal: BicycleState): void {
    for (let axis = 0; axis < 2; axis++) {
      const c = this.terms.from(axis * TERMS);
      const gap: f32 = (axis == 0 ? goal.x : goal.y) - c[1] - c[2] / 2;
      const slopeGap = c[3] - c[1] - c[2];
      const bendGap = c[4] - c[2];
      c[2] /= 2;
      c[3] = 10 * gap - 4 * slopeGap + bendGap / 2;
      c[4] = 7 * slopeGap - 15 * gap - bendGap;
      c[5] = 6 * gap - 3 * slopeGap + bendGap / 2;
    }
  }
}

export function isValidFrame(start: BicycleState, goal: BicycleState, frameRad: f32): bool {
  const alongM = goal.x * cos(frameRad) + goal.y * sin(frameRad);
  const faces = cos(start.headingRad - frameRad) > LEAST_COSINE && cos(goal.headingRad - frameRad) > LEAST_COSINE;
  return faces && abs(alongM) > LEAST_COSINE * hypot(goal.x, goal.y);
}

/** A frame that turns with the request: along the line to the goal, or else halfway between the headings. */
export function ownFrameRad(start: BicycleState, goal: BicycleState): f32 {
  const chordRad: f32 = atan2(goal.y, goal.x) + (isAhead(start, goal) ? 0 : PI);
  return isValidFrame(start, goal, chordRad) ? chordRad : meanHeadingRad(start, goal);
}

export function isAhead(start: BicycleState, goal: BicycleState): bool {
  const meanRad = meanHeadingRad(start, goal);
  return goal.x * cos(meanRad) + goal.y * sin(meanRad) >= -LEAST_COSINE * hypot(goal.x, goal.y);
}

function meanHeadingRad(start: BicycleState, goal: BicycleState): f32 {
  return start.headingRad + wrapAngle(goal.headingRad - start.headingRad) / 2;
}

function value(c: Floats, u: f32): f32 {
  return u * (c[1] + u * (c[2] + u * (c[3] + u * (c[4] + u * c[5]))));
}

function slope(c: Floats, u: f32): f32 {
  return c[1] + u * (2 * c[2] + u * (3 * c[3] + u * (4 * c[4] + u * 5 * c[5])));
}

function bend(c: Floats, u: f32): f32 {
  return 2 * c[2] + u * (6 * c[3] + u * (12 * c[4] + u * 20 * c[5]));
}

function twist(c: Floats, u: f32): f32 {
  return 6 * c[3] + u * (24 * c[4] + u * 60 * c[5]);
}
