import { Records } from "../../base/memory/records";
import { Vehicle } from "../../image/vehicle";
import { PreciseState } from "../chain/precise-state";
import { Diagram, MAX_KNOTS, Shape } from "./diagram";
import { NormalEquations } from "./normal-equations";
import { Fix, Track } from "./track";

/** The unknowns: the start's offset and heading, then each knot's curvature and station. */
const POSE_UNKNOWNS: i32 = 2;
const MAX_STEPS: i32 = 12;
/** A step that gains less than this share of the cost is the last. */
const CONVERGED: f64 = 0.01;
/** In the track's scale: the shortest segment, and the length over which the sharpness is smoothed. */
export const LEAST_LENGTH: f64 = 0.1;
const SMOOTHING: f64 = 0.15;
/** Also in that scale: the most that a fix slides at a time, and the furthest from the path that it does. */
const SLIDE: f64 = 0.3;
/** The vehicle's limits are kept to this share, by terms this much stiffer than the smoothing. */
const LIMIT_SHARE: f64 = 0.97;
const STIFF: f64 = 1e5;
/** As a share of the cost: the price of changing a length by all of itself, or a curvature by one over the scale. */
const FIRST_DAMPING: f64 = 0.05;
/** The most that a step of the integration turns. */
const STEP_RAD: f64 = 0.2;
/** In locks: no trial bends more, which bounds its cost. */
const WILDEST: f64 = 2;
/** Times the window's length to the fifth, which is how much the fixes can pull on a curvature. */
const TIED: f64 = 10;
const HELD: f64 = 1e6;

/** What one unknown does to the path so far: it turns it by `turn`, about the point (`x`, `y`) / `turn`. */
@final
@unmanaged
class Lever {
  turn: f64 = 0;
  x: f64 = 0;
  y: f64 = 0;
}

/** Fits a diagram's curvatures and stations to a run of fixes, by Levenberg and Marquardt's method. */
@final
@unmanaged
export class Fit {
  /** The fixes, from the first up to the end. */
  first: i32 = 0;
  end: i32 = 0;
  /** Whether the diagram's start is that of an earlier segment's end. */
  isFixed: bool = false;
  readonly diagram: Diagram = new Diagram();
  private readonly before: Diagram = new Diagram();
  private readonly equations: NormalEquations = new NormalEquations(POSE_UNKNOWNS + 2 * MAX_KNOTS);
  private readonly levers: Records<Lever> = new Records<Lever>(POSE_UNKNOWNS + 2 * MAX_KNOTS);
  private readonly state: PreciseState = new PreciseState();
  private segment: i32 = 0;
  private walkedM: f64 = 0;

  constructor(
    private readonly vehicle: Vehicle,
    private readonly track: Track,
  ) {}

  get cost(): f64 {
    return this.equations.cost;
  }

  /** Afterwards each fix's station and offset are those on the fitted path. */
  run(): void {
    const equations = this.equations;
    let damping = FIRST_DAMPING;
    this.evaluate(false);
    for (let i = 0, cost = Infinity; i < MAX_STEPS && equations.cost < cost / 2; i++) {
      cost = equations.cost;
      this.fitCurvatures();
      this.evaluate(true);
    }
    for (let i = 0; i < MAX_STEPS; i++) {
      const cost = equations.cost;
      this.before.copyFrom(this.diagram);
      this.findStep(damping * cost);
      this.move();
      this.evaluate(false);
      // A knot's move leaves a small error of heading, which grows all the way to the end.
      this.fitCurvatures();
      this.evaluate(false);
      const gain = cost - equations.cost;
      const isBetter = gain > 0;
      if (!isBetter) this.diagram.copyFrom(this.before);
      this.evaluate(true);
      damping *= isBetter ? 0.3 : 10;
      if (abs(gain) < CONVERGED * cost) return;
    }
  }

  /** A step with the knots where they are, in which the path is nearly linear. */
  private fitCurvatures(): void {
    this.equations.solve(POSE_UNKNOWNS + 1);
    this.move();
  }

  /** Sets up the equations at the diagram as it is. If it `slides`, each fix's station moves to its foot on the path. */
  evaluate(slides: bool): void {
    const diagram = this.diagram;
    const size = POSE_UNKNOWNS + 2 * diagram.count;
    this.equations.begin(size);
    for (let i = 0; i < size; i++) this.levers.at(i).turn = this.levers.at(i).x = this.levers.at(i).y = 0;
    this.state.set(0, 0, diagram.start.headingRad, diagram.knot(0).curvature);
    this.segment = 0;
    this.walkedM = diagram.knot(0).stationM;
    if (!this.isFixed) {
      this.levers.at(0).x = -Math.cos(diagram.start.headingRad);
      this.levers.at(0).y = -Math.sin(diagram.start.headingRad);
      this.levers.at(1).turn = 1;
    }
    for (let i = this.first; i < this.end; i++) {
      if (slides && i > 0) this.keepInLine(this.track.fixes.at(i - 1), this.track.fixes.at(i));
      this.addFix(this.track.fixes.at(i), slides);
    }
    for (let i = 0; i + 1 < diagram.count; i++) this.addSegment(i);
  }

  /** A fix that slid along a poor trial path takes its place again from the one before. */
  private keepInLine(before: Fix, fix: Fix): void {
    const stepM = fix.nominalM - before.nominalM;
    const reachM = SLIDE * this.track.scaleM;
    if (abs(fix.offsetM) > reachM || abs(fix.stationM - before.stationM - stepM) > (reachM + stepM) / 2)
      fix.stationM = before.stationM + stepM;
  }

  private addFix(fix: Fix, slides: bool): void {
    const state = this.state;
    const row = this.equations.row;
    const aheadM: f64 = this.vehicle.antennaXM;
    const leftM: f64 = this.vehicle.antennaYM;
    this.walkTo(fix.stationM);
    const cosine = Math.cos(state.headingRad);
    const sine = Math.sin(state.headingRad);
    const x = state.x + aheadM * cosine - leftM * sine;
    const y = state.y + aheadM * sine + leftM * cosine;
    // The antenna's track leans into a bend.
    const forwards = max(1 - state.curvature * leftM, 0.2);
    const sideways = state.curvature * aheadM;
    const pace = sqrt(forwards * forwards + sideways * sideways);
    const trackX = (forwards * cosine - sideways * sine) / pace;
    const trackY = (forwards * sine + sideways * cosine) / pace;
    const dx = fix.x - this.diagram.start.x - x;
    const dy = fix.y - this.diagram.start.y - y;
    const reachM = SLIDE * this.track.scaleM;
    const alongM = max(min(dx * trackX + dy * trackY, reachM), -reachM);
    fix.offsetM = dy * trackX - dx * trackY - (state.curvature * alongM * alongM) / 2;
    if (slides && abs(fix.offsetM) < reachM) fix.stationM += alongM / pace;
    const end = POSE_UNKNOWNS + 2 * (this.segment + 2);
    for (let i = 0; i < end; i++) {
      const lever = this.levers.at(i);
      row[i] = (lever.x - lever.turn * x) * trackX + (lever.y - lever.turn * y) * trackY;
    }
    this.equations.add(abs(fix.weight), fix.offsetM, end);
  }

  /** Past the last knot, the last segment carries on. */
  private walkTo(stationM: f64): void {
    const diagram = this.diagram;
    while (abs(this.walkedM - stationM) > 0) {
      const bend = max(abs(diagram.knot(this.segment).curvature), abs(diagram.knot(this.segment + 1).curvature));
      const stepM = STEP_RAD / max(bend, 0.02 / this.track.scaleM);
      const knotM = this.segment + 2 < diagram.count ? diagram.knot(this.segment + 1).stationM : Infinity;
      this.stepTo(min(min(stationM, knotM), this.walkedM + stepM));
      if (this.walkedM == knotM) this.segment++;
    }
  }

  private stepTo(stationM: f64): void {
    const diagram = this.diagram;
    const state = this.state;
    const index = this.segment;
    const from = diagram.knot(index);
    const slope = diagram.slopeOf(index);
    const stepM = stationM - this.walkedM;
    const startX = state.x;
    const startY = state.y;
    state.walk(stepM, from.curvature + slope * (stationM - from.stationM));
    const share = ((stationM + this.walkedM) / 2 - from.stationM) / diagram.lengthOf(index);
    // Each knot's hat is a ramp over the step, so its weight lies off the step's middle.
    const lean = (stepM * stepM) / (12 * diagram.lengthOf(index));
    for (let side = 0; side < 2; side++) {
      const turn = stepM * (side ? share : 1 - share);
      const x = (turn * (startX + state.x)) / 2 + (side ? lean : -lean) * (state.x - startX);
      const y = (turn * (startY + state.y)) / 2 + (side ? lean : -lean) * (state.y - startY);
      const knot = index + side;
      if (knot > 0 || !this.isFixed) this.pull(POSE_UNKNOWNS + 2 * knot, 1, turn, x, y);
      if (knot > 0 && knot + 1 < diagram.count) this.pull(POSE_UNKNOWNS + 2 * knot + 1, -slope, turn, x, y);
    }
    this.walkedM = stationM;
  }

  private pull(unknown: i32, factor: f64, turn: f64, x: f64, y: f64): void {
    const lever = this.levers.at(unknown);
    lever.turn += factor * turn;
    lever.x += factor * x;
    lever.y += factor * y;
  }

  /** Smoothing, which alone shapes a gap; the vehicle's limits; and what holds a line or an arc. */
  private addSegment(index: i32): void {
    const diagram = this.diagram;
    const vehicle = this.vehicle;
    const weight = Math.pow(SMOOTHING * this.track.scaleM, 6);
    const tied = TIED * Math.pow(diagram.knot(diagram.count - 1).stationM - diagram.knot(0).stationM, 5);
    const lengthM = diagram.lengthOf(index);
    const slope = diagram.slopeOf(index);
    const from = diagram.knot(index);
    const to = diagram.knot(index + 1);
    const excess = abs(slope) - LIMIT_SHARE * vehicle.maxCurvatureRate;
    const beyond = abs(to.curvature) - LIMIT_SHARE * vehicle.maxCurvature;
    this.addTerm(index, weight / lengthM, slope * lengthM, -1, 1, -slope / 2);
    if (excess > 0)
      this.addTerm(index, STIFF * weight, copysign(excess, slope), -1 / lengthM, 1 / lengthM, -slope / lengthM);
    if (beyond > 0) this.addTerm(index, STIFF * weight, copysign(beyond, to.curvature), 0, 1, 0);
    const startBeyond = index > 0 || this.isFixed ? 0 : abs(from.curvature) - LIMIT_SHARE * vehicle.maxCurvature;
    if (startBeyond > 0) this.addTerm(index, STIFF * weight, copysign(startBeyond, from.curvature), 1, 0, 0);
    if (to.shape != Shape.Clothoid) this.addTerm(index, tied, to.curvature - from.curvature, -1, 1, 0);
    if (to.shape == Shape.Line) this.addTerm(index, tied, from.curvature, 1, 0, 0);
  }

  /** A term in a segment's two curvatures and its length. */
  private addTerm(index: i32, weight: f64, residual: f64, byFrom: f64, byTo: f64, byLength: f64): void {
    const row = this.equations.row;
    const at = POSE_UNKNOWNS + 2 * index;
    if (index > 0 || !this.isFixed) row[at] = byFrom;
    if (index > 0) row[at + 1] = -byLength;
    row[at + 2] = byTo;
    if (index + 2 < this.diagram.count) row[at + 3] = byLength;
    this.equations.add(weight, residual, at + 4);
  }

  /** Damps the step where the model is not linear, and holds back each segment that it would shrink too far. */
  private findStep(price: f64): void {
    const diagram = this.diagram;
    const step = this.equations.step;
    const scaleM = this.track.scaleM;
    for (let i = 0; i + 1 < diagram.count; i++) {
      this.addTerm(i, price, 0, 0, 0, 1 / diagram.lengthOf(i));
      this.addTerm(i, price, 0, 0, scaleM, 0);
    }
    for (let round = 0, isHeld = true; isHeld && round < diagram.count; round++) {
      this.equations.solve(i32.MAX_VALUE);
      isHeld = false;
      for (let i = 0; i + 1 < diagram.count; i++) {
        const spareM = min(diagram.lengthOf(i) / 2, diagram.lengthOf(i) - LEAST_LENGTH * scaleM);
        if (step[POSE_UNKNOWNS + 2 * i + 1] - step[POSE_UNKNOWNS + 2 * i + 3] <= max(spareM, 0) + 1e-3) continue;
        this.addTerm(i, HELD * (1 + price), max(spareM, 0), 0, 0, 1);
        isHeld = true;
      }
    }
  }

  private move(): void {
    const diagram = this.diagram;
    const step = this.equations.step;
    const most = WILDEST * this.vehicle.maxCurvature;
    diagram.start.x -= step[0] * Math.sin(diagram.start.headingRad);
    diagram.start.y += step[0] * Math.cos(diagram.start.headingRad);
    diagram.start.headingRad += step[1];
    for (let i = 0; i < diagram.count; i++) {
      diagram.knot(i).curvature = max(min(diagram.knot(i).curvature + step[POSE_UNKNOWNS + 2 * i], most), -most);
      diagram.knot(i).stationM += step[POSE_UNKNOWNS + 2 * i + 1];
    }
  }
}
