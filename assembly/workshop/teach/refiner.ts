import { Vehicle } from "../../image/vehicle";
import { Chain } from "../chain/chain";
import { wrapped } from "../chain/precise-state";
import { Diagram, MAX_KNOTS, Shape } from "./diagram";
import { Fit, LEAST_LENGTH } from "./fit";
import { Sketch } from "./sketch";
import { Track } from "./track";

/** The first segment is settled once this many follow it, or this many and a long way. */
const AHEAD: i32 = 7;
const LEAST_AHEAD: i32 = 3;
/** In the track's scale: that long way, the longest segment, and the distance over which offsets are averaged to tell shape from noise. */
const FAR: f64 = 50;
const LONGEST: f64 = 40;
const AVERAGING: f64 = 0.25;
/** The share of the tolerance that single fixes are held to. */
const HELD_SHARE: f64 = 0.95;
/** Of the limits on curvature and its rate. The rest is for the rounding of a path's rows. */
const SETTLED_SHARE: f64 = 0.99;
const MAX_MENDS: i32 = 8;
/** Where a miss is more than one fix's, this many splits are kept even if they win nothing yet. */
const PATIENT_MENDS: i32 = 3;
/** A split must win this share of the cost. If it does not, the worst fix is to blame, and counts this little from then on. */
const WORTH: f64 = 0.03;
const EXCUSED: f64 = -0.02;
/** Up to this much over, weighing the worst fixes more may do. */
const NEARLY: f64 = 1.35;
const REWEIGHINGS: i32 = 3;

/**
 * Brings a sketch within the tolerance, with as few segments as it can. A window of segments moves along the track: each
 * new one is fitted with those before it, knots are added where fixes are missed and taken out where they are not
 * needed, and the oldest segment is settled. Each starts where the last ended, so the joints are exact.
 */
@final
@unmanaged
export class Refiner {
  private readonly fit: Fit;
  private readonly kept: Diagram = new Diagram();
  private next: i32 = 1;
  private worst: i32 = 0;

  /** Offsets, averaged, are held to `aimM`. */
  constructor(
    private readonly vehicle: Vehicle,
    private readonly track: Track,
    private readonly sketch: Sketch,
    private readonly chain: Chain,
    private readonly toleranceM: f64,
    private readonly aimM: f64,
  ) {
    this.fit = new Fit(vehicle, track);
  }

  run(): void {
    const diagram = this.fit.diagram;
    this.begin();
    while (this.next < this.sketch.count || diagram.count > 1) {
      if (this.next < this.sketch.count && !this.seesEnough()) this.extend();
      else if (!this.prune(1) && !this.prune(2)) this.settle();
    }
  }

  private begin(): void {
    const diagram = this.fit.diagram;
    const first = this.track.sample(0);
    const curvature = this.sketch.knot(0).curvature;
    const headingRad =
      first.headingRad - curvature * (this.vehicle.antennaXM + (this.track.reach * this.track.stepM) / 2);
    const cosine = Math.cos(headingRad);
    const sine = Math.sin(headingRad);
    const x = first.x - cosine * this.vehicle.antennaXM + sine * this.vehicle.antennaYM;
    diagram.start.set(
      x,
      first.y - sine * this.vehicle.antennaXM - cosine * this.vehicle.antennaYM,
      headingRad,
      curvature,
    );
    diagram.insert(0, 0, curvature);
  }

  private seesEnough(): bool {
    const diagram = this.fit.diagram;
    if (diagram.count < LEAST_AHEAD + 2) return false;
    return (
      diagram.count >= AHEAD + 2 ||
      diagram.knot(diagram.count - 1).stationM - diagram.knot(2).stationM > FAR * this.track.scaleM
    );
  }

  /** Takes in the sketch's next knots, and the fixes up to there: at least a few, so that a gap is crossed in one go. */
  private extend(): void {
    const fit = this.fit;
    const diagram = fit.diagram;
    const fixes = this.track.fixes;
    const last = fixes.at(max(fit.end - 1, 0));
    const driftM = fit.end > 0 ? last.stationM - last.nominalM : 0;
    const wanted = fit.end + 3;
    do {
      const knot = this.sketch.knot(this.next++);
      const isLast = this.next == this.sketch.count;
      diagram.insert(
        diagram.count,
        max(knot.stationM + driftM, diagram.knot(diagram.count - 1).stationM + this.track.stepM),
        knot.curvature,
      );
      for (; fit.end < fixes.capacity && (isLast || fixes.at(fit.end).nominalM <= knot.stationM); fit.end++) {
        fixes.at(fit.end).stationM = fixes.at(fit.end).nominalM + driftM;
        fixes.at(fit.end).weight = this.weightOf(fit.end);
      }
      if (fit.end < wanted && !isLast && diagram.count > MAX_KNOTS / 2) diagram.count--;
    } while (fit.end < wanted && this.next < this.sketch.count);
    this.aimAtTrack();
    fit.run();
    this.mend();
  }

  /** The fit left the knot that was last free to flap. Put back, it lets the new one bring the path onto the track's heading. */
  private aimAtTrack(): void {
    const diagram = this.fit.diagram;
    const last = diagram.count - 1;
    const sample = this.track.sample(<i32>(this.sketch.knot(this.next - 1).stationM / this.track.stepM + 0.5));
    let missRad = sample.headingRad - sample.curvature * this.vehicle.antennaXM - diagram.start.headingRad;
    if (last > 1 && diagram.lengthOf(last - 1) > diagram.lengthOf(last - 2))
      diagram.knot(last - 1).curvature = this.sketch.knot(this.next - 2).curvature;
    for (let i = 0; i < last; i++)
      missRad -= (diagram.lengthOf(i) * (diagram.knot(i).curvature + diagram.knot(i + 1).curvature)) / 2;
    diagram.knot(last).curvature += (2 * wrapped(missRad)) / max(diagram.lengthOf(last - 1), this.track.scaleM);
  }

  /** The length of track that a fix stands for, so that a slow stretch counts no more than a fast one. */
  private weightOf(index: i32): f64 {
    const fixes = this.track.fixes;
    const from = max(index - 2, 0);
    const to = min(index + 2, fixes.capacity - 1);
    return max(min((fixes.at(to).nominalM - fixes.at(from).nominalM) / (to - from), this.track.scaleM / 2), 0.01);
  }

  private mend(): void {
    const fit = this.fit;
    const diagram = fit.diagram;
    for (let i = 0; i < MAX_MENDS && !this.holds(); i++) {
      const cost = fit.cost;
      const fix = this.track.fixes.at(this.worst);
      const isShared = this.isMissed(this.worst - 1) || this.isMissed(this.worst + 1);
      this.kept.copyFrom(diagram);
      if (this.split(fix.stationM)) {
        fit.run();
        if (fit.cost < (1 - WORTH) * cost || (isShared && i < PATIENT_MENDS)) continue;
        diagram.copyFrom(this.kept);
        fit.evaluate(true);
      }
      if (this.excess(Infinity) <= 1) return;
      this.track.fixes.at(this.worst).weight *= EXCUSED;
      fit.run();
    }
  }

  private isMissed(index: i32): bool {
    return index >= this.fit.first && index < this.fit.end && abs(this.track.fixes.at(index).offsetM) > this.aimM;
  }

  /** Halves the longer of the two segments nearest to a station. */
  private split(stationM: f64): bool {
    const diagram = this.fit.diagram;
    let index = 0;
    while (index + 2 < diagram.count && diagram.knot(index + 1).stationM < stationM) index++;
    const isEarly = stationM < diagram.knot(index).stationM + diagram.lengthOf(index) / 2;
    const other = max(min(index + (isEarly ? -1 : 1), diagram.count - 2), 0);
    if (diagram.lengthOf(other) > 2 * diagram.lengthOf(index)) index = other;
    if (diagram.count == MAX_KNOTS || diagram.lengthOf(index) < 3 * LEAST_LENGTH * this.track.scaleM) return false;
    const from = diagram.knot(index);
    const halfM = diagram.lengthOf(index) / 2;
    diagram.insert(index + 1, from.stationM + halfM, from.curvature + diagram.slopeOf(index) * halfM);
    return true;
  }

  private prune(index: i32): bool {
    const diagram = this.fit.diagram;
    if (
      index + 1 >= diagram.count ||
      diagram.lengthOf(index - 1) + diagram.lengthOf(index) > LONGEST * this.track.scaleM
    )
      return false;
    const excess = this.excess(this.aimM);
    this.kept.copyFrom(diagram);
    diagram.remove(index);
    return this.keepIfSound(excess);
  }

  /** Tries a segment as a line, and then as an arc. */
  private simplify(index: i32): void {
    const diagram = this.fit.diagram;
    if (index + 1 >= diagram.count) return;
    const excess = this.excess(this.aimM);
    for (let shape = Shape.Line; shape > Shape.Clothoid; shape--) {
      const from = diagram.knot(index).curvature;
      const to = diagram.knot(index + 1).curvature;
      const change = shape == Shape.Line ? max(abs(from), abs(to)) : abs(to - from);
      if (
        change * diagram.lengthOf(index) * diagram.lengthOf(index) > 40 * this.aimM ||
        change > 0.15 / this.track.scaleM
      )
        continue;
      if (shape == Shape.Line && diagram.knot(index).shape == Shape.Arc) continue;
      this.kept.copyFrom(diagram);
      diagram.knot(index + 1).shape = shape;
      if (this.keepIfSound(excess)) return;
    }
  }

  /** Fits a changed diagram, and goes back to the kept one unless it is within the aim, or no further out than that was. */
  private keepIfSound(excess: f64): bool {
    const fit = this.fit;
    fit.run();
    if (this.holds() || this.excess(this.aimM) <= excess) return true;
    fit.diagram.copyFrom(this.kept);
    fit.evaluate(true);
    fit.evaluate(true);
    return false;
  }

  private settle(): void {
    const fit = this.fit;
    const diagram = fit.diagram;
    const chain = this.chain;
    const fixes = this.track.fixes;
    if (!fit.isFixed) this.simplify(0);
    this.simplify(1);
    diagram.snap(fit.isFixed);
    if (!fit.isFixed) this.startAtFirstFix();
    const from = diagram.knot(0);
    const to = diagram.knot(1);
    const fitted = to.curvature;
    if (!fit.isFixed) from.curvature = this.withinLimits(from.curvature, from.curvature, 0);
    to.curvature = this.withinLimits(to.curvature, from.curvature, diagram.lengthOf(0));
    const isHeld = to.curvature != fitted;
    if (!fit.isFixed) chain.begin(diagram.start.x, diagram.start.y, diagram.start.headingRad, from.curvature);
    if (diagram.count == 2 && this.next == this.sketch.count) {
      const lengthM = max(fixes.at(fixes.capacity - 1).stationM - from.stationM, 0);
      chain.add(
        lengthM,
        from.curvature,
        this.withinLimits(from.curvature + diagram.slopeOf(0) * lengthM, from.curvature, lengthM),
      );
    } else {
      chain.add(diagram.lengthOf(0), from.curvature, to.curvature);
    }
    while (fit.first < fit.end && fixes.at(fit.first).stationM < to.stationM) fit.first++;
    diagram.start.copyFrom(chain.end);
    diagram.remove(0);
    fit.isFixed = true;
    if (diagram.count > 1 && isHeld) fit.run();
    else if (diagram.count > 1) fit.evaluate(true);
  }

  /** Nothing in the fit ties the start to its place along the path, so it may have slid back to where nobody drove. */
  private startAtFirstFix(): void {
    const diagram = this.fit.diagram;
    const fixes = this.track.fixes;
    const from = diagram.knot(0);
    const start = diagram.start;
    const alongM =
      (fixes.at(0).x - start.x) * Math.cos(start.headingRad) + (fixes.at(0).y - start.y) * Math.sin(start.headingRad);
    const aheadM = min(alongM - this.vehicle.antennaXM, diagram.lengthOf(0) - LEAST_LENGTH * this.track.scaleM);
    if (!(aheadM > 0)) return;
    start.curvature = from.curvature;
    from.curvature += diagram.slopeOf(0) * aheadM;
    start.walk(aheadM, from.curvature);
    for (let i = 1; i < diagram.count; i++) diagram.knot(i).stationM -= aheadM;
    for (let i = 0; i < this.fit.end; i++) fixes.at(i).stationM -= aheadM;
  }

  /** The fit only puts a price on the vehicle's limits. What is settled keeps to them, and the rest is fitted to that. */
  private withinLimits(curvature: f64, before: f64, lengthM: f64): f64 {
    const most = SETTLED_SHARE * this.vehicle.maxCurvature;
    const change = SETTLED_SHARE * this.vehicle.maxCurvatureRate * lengthM;
    return max(min(max(min(curvature, before + change), before - change), most), -most);
  }

  /** Whether the fixes are within the aim; if nearly so, after leaning the fit towards the worst (Lawson 1961). */
  private holds(): bool {
    const fit = this.fit;
    let excess = this.excess(this.aimM);
    if (excess <= 1 || excess > NEARLY) return excess <= 1;
    for (let round = 0; round < REWEIGHINGS && excess > 1; round++) {
      for (let i = fit.first; i < fit.end; i++) {
        const fix = this.track.fixes.at(i);
        if (fix.weight > 0) fix.weight *= 0.3 + abs(fix.offsetM) / this.aimM;
      }
      fit.run();
      excess = this.excess(this.aimM);
    }
    for (let i = fit.first; i < fit.end; i++) {
      if (this.track.fixes.at(i).weight > 0) this.track.fixes.at(i).weight = this.weightOf(i);
    }
    fit.evaluate(true);
    return excess <= 1;
  }

  /** The largest offset as a share of the tolerance, or the largest average of them as a share of an aim. Sets `worst`. */
  private excess(aimM: f64): f64 {
    const fit = this.fit;
    let most: f64 = 0;
    let meanM: f64 = 0;
    for (let i = fit.first; i < fit.end; i++) {
      const fix = this.track.fixes.at(i);
      if (fix.weight < 0) continue;
      meanM += (fix.offsetM - meanM) * min(this.weightOf(i) / (AVERAGING * this.track.scaleM), 1);
      const excess = max(abs(fix.offsetM) / (HELD_SHARE * this.toleranceM), abs(meanM) / aimM);
      if (excess <= most) continue;
      most = excess;
      this.worst = i;
    }
    return most;
  }
}
