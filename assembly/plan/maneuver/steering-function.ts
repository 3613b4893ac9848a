import { BicycleState } from "../../base/geometry/bicycle-state";
import { greater, HUGE, hypot, lesser } from "../../base/math/scalar";
import { wrapAngle } from "../../base/math/trig";
import { Floats } from "../../base/memory/floats";
import { MOVES, ReedsSheppWord, WORDS } from "./reeds-shepp";
import { Task } from "./task";
import { Trajectory } from "./trajectory";

/** Two for each move, and one to reach the last steering angle. */
export const LINK_PIECES: i32 = 2 * MOVES + 1;
const NEWTON_STEPS: i32 = 12;
/** In turning radii. */
const NUDGE: f32 = 0.002;
const LONGEST_STEP: f32 = 0.5;
const CLOSE_ENOUGH: f32 = 2e-5;
/** As a share of the distance from the origin: what f32 can resolve. */
const RESOLUTION: f32 = 2e-6;

/**
 * Joins two states with continuous curvature. A Reeds-Shepp word gives the first guess; steering takes distance, which
 * spoils it; and Newton's method on the three lengths brings the end back onto the pose.
 */
@final
@unmanaged
export class SteeringFunction {
  isSolving: bool = false;
  private readonly from: BicycleState = new BicycleState();
  private readonly to: BicycleState = new BicycleState();
  /** How the vehicle comes and goes on, or 0 at the manoeuvre's own ends. */
  private arriving: f32 = 0;
  private leaving: f32 = 0;
  private sharpness: f32 = 0;
  private steps: i32 = 0;
  private readonly word: ReedsSheppWord = new ReedsSheppWord();
  private readonly costsM: Floats = new Floats(WORDS);
  /** The miss at the end, then how it changes with each length: four columns of three. */
  private readonly columns: Floats = new Floats(3 * (MOVES + 1));

  constructor(
    private readonly task: Task,
    private readonly trial: Trajectory,
  ) {}

  begin(from: BicycleState, arriving: f32, to: BicycleState, leaving: f32, sharpness: f32): void {
    this.from.copyFrom(from);
    this.to.copyFrom(to);
    this.arriving = arriving;
    this.leaving = leaving;
    this.sharpness = sharpness;
    this.isSolving = false;
    for (let i = 0; i < WORDS; i++)
      this.costsM[i] = this.word.spell(i, from, to, this.task.radiusM) ? this.costM() : HUGE;
  }

  get leastCostM(): f32 {
    return this.costsM[this.cheapest()];
  }

  /** Whether the word that is being solved has a move in reverse. */
  get reverses(): bool {
    const directions = this.word.directions;
    return directions[0] < 0 || directions[1] < 0 || directions[2] < 0;
  }

  /** Starts on the cheapest word not yet tried. Returns false if none promises to cost less than the bound. */
  nextWord(boundM: f32): bool {
    const costsM = this.costsM;
    const best = this.cheapest();
    const costM = costsM[best];
    if (!(costM < lesser(boundM, HUGE / 2))) return false;
    // Words that differ only in how the direction was chosen often come out the same.
    for (let i = 0; i < WORDS; i++) if (costsM[i] == costM && (i & 3) == (best & 3)) costsM[i] = HUGE;
    this.word.spell(best, this.from, this.to, this.task.radiusM);
    this.allowForRamps();
    this.steps = 0;
    this.isSolving = true;
    return true;
  }

  /** One step of Newton's method. Returns true when the trial trajectory joins the states. */
  refine(): bool {
    const radiusM = this.task.radiusM;
    const lengthsM = this.word.lengthsM;
    const miss = this.columns;
    this.measure(miss);
    const farM = hypot(this.to.x, this.to.y) + hypot(this.from.x, this.from.y);
    if (hypot(miss[0], miss[1]) + abs(miss[2]) < CLOSE_ENOUGH * radiusM + RESOLUTION * farM) {
      this.isSolving = false;
      return this.trial.count > 0 && this.trial.shortestLegM() >= this.task.shortestLegM;
    }
    for (let move = 0; move < MOVES; move++) {
      const column = miss.from(3 * (move + 1));
      const lengthM = lengthsM[move];
      lengthsM[move] += NUDGE * radiusM;
      this.measure(column);
      lengthsM[move] = lengthM;
      column.addScaled(-1, miss, 3);
    }
    this.isSolving = ++this.steps < NEWTON_STEPS && this.correct();
    return false;
  }

  /** Of the word as it stands, with any change of direction at its ends. */
  costM(): f32 {
    const word = this.word;
    let costM: f32 = 0;
    let direction = this.arriving;
    for (let move = 0; move < MOVES; move++) {
      costM += this.task.costM(word.directions[move] * (abs(word.lengthsM[move]) + 1e-6), direction);
      direction = word.directions[move];
    }
    return costM + this.task.costM(1e-6 * this.leaving, direction);
  }

  private cheapest(): i32 {
    let best = 0;
    for (let i = 1; i < WORDS; i++) if (this.costsM[best] > this.costsM[i]) best = i;
    return best;
  }

  /** An arc too short to reach its curvature turns by sharpness times length squared. */
  private allowForRamps(): void {
    const word = this.word;
    for (let move = 0; move < MOVES; move++) {
      const lengthM = word.lengthsM[move];
      const rampedM = sqrt<f32>((abs(lengthM) * this.task.turnCurvature) / this.sharpness);
      if (word.sides[move] != 0) word.lengthsM[move] = copysign<f32>(greater(abs(lengthM), rampedM), lengthM);
    }
  }

  /** Drives the word, and notes by how much it misses. The heading counts as an arc's length. */
  private measure(miss: Floats): void {
    const trial = this.trial;
    const word = this.word;
    const to = this.to;
    trial.begin(this.from);
    for (let move = 0; move < MOVES; move++) {
      const lengthM = word.lengthsM[move];
      const target = word.sides[move] * copysign<f32>(this.task.turnCurvature, lengthM);
      const lastDirection = trial.count > 0 ? trial.lastDirection : this.arriving;
      trial.steer(target, word.directions[move] * abs(lengthM), lastDirection, this.sharpness);
    }
    const rampM = (trial.lastDirection * abs(to.curvature - trial.end.curvature)) / this.sharpness;
    if (rampM != 0 && rampM * this.leaving >= 0) trial.add(rampM, trial.end.curvature, to.curvature);
    miss[0] = trial.end.x - to.x;
    miss[1] = trial.end.y - to.y;
    miss[2] = wrapAngle(trial.end.headingRad - to.headingRad) * this.task.radiusM;
  }

  /** By Cramer's rule. Returns false if the lengths cannot move the end every way. */
  private correct(): bool {
    const miss = this.columns;
    const a = miss.from(3);
    const b = miss.from(6);
    const c = miss.from(9);
    const whole = determinant(a, b, c);
    const first = determinant(miss, b, c) / whole;
    const second = determinant(a, miss, c) / whole;
    const third = determinant(a, b, miss) / whole;
    const nudges = greater(abs(first), greater(abs(second), abs(third)));
    if (!(abs(first + second + third) < HUGE)) return false;
    const scaleM = this.task.radiusM * lesser(NUDGE, LONGEST_STEP / nudges);
    const lengthsM = this.word.lengthsM;
    lengthsM[0] -= scaleM * first;
    lengthsM[1] = greater(lengthsM[1] - scaleM * second, 0);
    lengthsM[2] -= scaleM * third;
    return true;
  }
}

function determinant(a: Floats, b: Floats, c: Floats): f32 {
  return a[0] * (b[1] * c[2] - b[2] * c[1]) - a[1] * (b[0] * c[2] - b[2] * c[0]) + a[2] * (b[0] * c[1] - b[1] * c[0]);
}
