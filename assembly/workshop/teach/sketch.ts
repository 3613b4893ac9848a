import { List } from "../../base/memory/list";
import { Records } from "../../base/memory/records";
import { Corner } from "../../base/spline/corner";
import { PreciseState } from "../chain/precise-state";
import { Apex } from "./apex";
import { Straight, Straights } from "./straights";
import { Track } from "./track";

/** In tolerances: a corner that comes this near the track is left for the fit to finish. */
const NEAR_ENOUGH: f64 = 3;
const LEAST_CORNER_RAD: f64 = 0.1;
/** Shares of the turn that are offered to the arc: none, and these many steps more. */
const ARC_STEPS: i32 = 6;
/** In samples: knots are no further apart than the first on a straight, or the second in a traced bend. */
const LONGEST_STRAIGHT: i32 = 200;
const LONGEST_TRACED: i32 = 40;
/** In tolerances: how far a traced piece's curvature may take it from the track. */
const TRACED_ERROR: f64 = 0.5;

/** A place where the curvature's rate changes. */
@unmanaged
export class Knot {
  stationM: f64 = 0;
  curvature: f64 = 0;
}

/**
 * Gim 2014's global planner, as a curvature diagram: straights, and the local planner's corner between each two. What
 * the paper has no answer to (S-bends, compound bends, loops) is traced from the filtered curvature instead.
 */
@final
@unmanaged
export class Sketch {
  count: i32 = 0;
  readonly straights: Straights;
  /** The samples that are the corners' points of greatest curvature. */
  readonly apexes: List<i32>;
  private readonly knots: Records<Knot>;
  private readonly apex: Apex;
  private readonly corner: Corner = new Corner();
  private readonly state: PreciseState = new PreciseState();
  /** Of the corner: where it starts on the track, and the length of each part. */
  private startM: f64 = 0;
  private entryM: f64 = 0;
  private arcM: f64 = 0;
  private exitM: f64 = 0;

  constructor(
    private readonly track: Track,
    private readonly toleranceM: f64,
    private readonly maxCurvature: f64,
  ) {
    this.straights = new Straights(track, toleranceM / 2);
    this.apex = new Apex(track);
    this.apexes = new List<i32>(track.last / 8 + 1);
    this.knots = new Records<Knot>(track.last / 2 + 8);
  }

  knot(index: i32): Knot {
    return this.knots.at(index);
  }

  draw(): void {
    const track = this.track;
    const straights = this.straights;
    straights.find();
    this.add(0, track.sample(0).curvature);
    for (let i = 0; i < straights.count; i++) {
      const line = straights.at(i);
      if (i == 0 || !this.addCorner(straights.at(i - 1), line)) {
        if (i > 0) this.goStraight(straights.at(i - 1).last * track.stepM);
        this.trace(line.first);
      }
    }
    if (straights.count > 0) this.goStraight(straights.at(straights.count - 1).last * track.stepM);
    this.trace(track.last);
    this.knot(this.count - 1).stationM = max(track.lengthM, this.endM);
  }

  private get endM(): f64 {
    return this.knot(this.count - 1).stationM;
  }

  private add(stationM: f64, curvature: f64): void {
    if (this.count > 0 && stationM < this.endM + 2 * this.track.stepM) return;
    const knot = this.knot(this.count++);
    knot.stationM = stationM;
    knot.curvature = max(min(curvature, this.maxCurvature), -this.maxCurvature);
  }

  private goStraight(untilM: f64): void {
    const fromM = this.endM;
    const pieces = 1 + <i32>((untilM - fromM) / (LONGEST_STRAIGHT * this.track.stepM));
    for (let i = 1; i <= pieces; i++) this.add(fromM + ((untilM - fromM) * i) / pieces, 0);
  }

  /** Follows the filtered curvature up to a sample, with pieces as long as its shape allows. */
  private trace(last: i32): void {
    const track = this.track;
    let from = <i32>Math.round(this.endM / track.stepM);
    for (let to = from + 3; to < last; to++) {
      if (to - from < LONGEST_TRACED && this.isLinear(from, to + 1)) continue;
      this.add(to * track.stepM, track.sample(to).curvature);
      from = to;
      to += 2;
    }
    this.add(last * track.stepM, track.sample(last).curvature);
  }

  private isLinear(from: i32, to: i32): bool {
    const track = this.track;
    const lengthM = (to - from) * track.stepM;
    const start = track.sample(from).curvature;
    const slope = (track.sample(to).curvature - start) / (to - from);
    for (let i = from + 1; i < to; i++) {
      const miss = track.sample(i).curvature - start - slope * (i - from);
      if ((abs(miss) * lengthM * lengthM) / 12 > TRACED_ERROR * this.toleranceM) return false;
    }
    return true;
  }

  /** Sets the boundary conditions from two straights, and takes the local planner's corner if it follows the track. */
  private addCorner(before: Straight, after: Straight): bool {
    const track = this.track;
    const corner = this.corner;
    const turnRad = after.headingRad - before.headingRad;
    if (abs(turnRad) < LEAST_CORNER_RAD || abs(turnRad) > Math.PI) return false;
    const side = Math.sign(turnRad);
    const apex = this.apex.find(before.last, after.first, side);
    const point = track.sample(apex);
    const entryFootM = before.along(point.x, point.y) + before.first * track.stepM;
    const middle = track.sample((after.first + after.last) >> 1);
    corner.entry.apartM = <f32>(side * before.leftOf(point.x, point.y));
    corner.exit.apartM = <f32>(side * after.leftOf(point.x, point.y));
    corner.entry.roomM = <f32>(entryFootM - this.endM);
    corner.exit.roomM = <f32>(after.along(middle.x, middle.y) - after.along(point.x, point.y));
    if (corner.entry.apartM <= 0 || corner.exit.apartM <= 0) return false;

    let bestShare: f32 = -1;
    let leastM = NEAR_ENOUGH * this.toleranceM;
    for (let step = 0; step <= ARC_STEPS; step++) {
      const share = <f32>step / <f32>(ARC_STEPS + 1);
      const missM = this.solve(turnRad, share, entryFootM) ? this.missOf(before, side) : Infinity;
      // An arc has to earn its place.
      if (missM >= leastM - (bestShare < 0 ? 0 : this.toleranceM / 10)) continue;
      leastM = missM;
      bestShare = share;
    }
    if (bestShare < 0) return false;
    this.solve(turnRad, bestShare, entryFootM);
    this.goStraight(this.startM);
    this.add(this.startM + this.entryM, side * corner.curvature);
    this.add(this.startM + this.entryM + this.arcM, side * corner.curvature);
    this.add(this.startM + this.entryM + this.arcM + this.exitM, 0);
    this.apexes.push(apex);
    return true;
  }

  private solve(turnRad: f64, leastShare: f32, entryFootM: f64): bool {
    const corner = this.corner;
    if (!corner.solve(<f32>abs(turnRad), <f32>this.maxCurvature, leastShare)) return false;
    this.startM = entryFootM - corner.entry.ahead / corner.curvature;
    this.entryM = (2 * corner.entry.rampRad) / corner.curvature;
    this.exitM = (2 * corner.exit.rampRad) / corner.curvature;
    this.arcM = (corner.arcShare * abs(turnRad)) / corner.curvature;
    return true;
  }

  /** The furthest that the solved corner is to the side of the samples. */
  private missOf(before: Straight, side: f64): f64 {
    const track = this.track;
    const state = this.state;
    const lengthM = this.entryM + this.arcM + this.exitM;
    const alongM = this.startM - before.first * track.stepM;
    let worstM: f64 = 0;
    let doneM: f64 = 0;
    state.set(
      before.x + alongM * Math.cos(before.headingRad),
      before.y + alongM * Math.sin(before.headingRad),
      before.headingRad,
      0,
    );
    for (let i = <i32>(this.startM / track.stepM) + 1; i * track.stepM < this.startM + lengthM; i++) {
      const atM = i * track.stepM - this.startM;
      state.walk(
        atM - doneM,
        side * this.corner.curvature * min(min(atM / this.entryM, (lengthM - atM) / this.exitM), 1),
      );
      doneM = atM;
      const sample = track.sample(i);
      worstM = max(
        worstM,
        abs((sample.y - state.y) * Math.cos(state.headingRad) - (sample.x - state.x) * Math.sin(state.headingRad)),
      );
    }
    return worstM;
  }
}
