import { HUGE, lesser } from "../../base/math/scalar";
import { Records } from "../../base/memory/records";
import { CurvePoint } from "../../base/spline/cubic";
import { Vehicle } from "../../image/vehicle";
import { Lane, Place } from "./lane";
import { Stretch } from "./stretch";

/** Points along each side of the body: the tail, the axle, two on the flank, and the nose. */
const SIDE_PROBES: i32 = 5;
const PROBES: i32 = 2 * SIDE_PROBES;
const NOSE: i32 = SIDE_PROBES - 1;
/** A side is judged by its corners alone if that understates its room by no more than this, and a share of it. */
const ROUGH_M: f32 = 0.02;
const ROUGH_SHARE: f32 = 0.2;

/** A point of the body's outline, as it was at one pose. */
@final
@unmanaged
class Measure {
  /** Which end of an interval that was, counting the span's start as 0; or -1. */
  end: i32 = 0;
  segment: i32 = 0;
  /** To the nearer edge, and to the one on its own side. */
  roomM: f32 = 0;
  sideM: f32 = 0;
}

/**
 * The check's measure of the body against the lane, an interval of a span at a time. Room at the interval's ends bounds
 * the room within it: first for a whole side of the body from its corners, and failing that for each probe. Only the probes
 * that this leaves in doubt are measured at every pose.
 */
@final
@unmanaged
export class LaneClearance {
  readonly stretch: Stretch;
  /** No more than the least room of the body's left and right sides so far. */
  leftM: f32 = 0;
  rightM: f32 = 0;
  /** For each probe, at the last even and the last odd end; and then one for any other pose. */
  private readonly measures: Records<Measure> = new Records<Measure>(2 * PROBES + 1);
  private readonly place: Place = new Place();
  private marginM: f32 = 0;
  /** A bit for each probe in doubt. */
  private doubts: i32 = 0;
  /** A bit at the tail of each side that needs no more looking at. */
  private provenSides: i32 = 0;
  /** Over the measures that have been gathered: the least rooms, and their segments. */
  private leastM: f32 = 0;
  private leastSideM: f32 = 0;
  private firstSegment: i32 = 0;
  private lastSegment: i32 = 0;

  constructor(
    private readonly vehicle: Vehicle,
    lane: Lane,
  ) {
    this.stretch = new Stretch(lane);
  }

  get hasDoubts(): bool {
    return this.doubts != 0;
  }

  begin(firstSegment: i32, lastSegment: i32, marginM: f32): void {
    this.stretch.survey(firstSegment, lastSegment);
    this.marginM = marginM;
    this.provenSides = 0;
    this.leftM = HUGE;
    this.rightM = HUGE;
    for (let i = 0; i < 2 * PROBES; i++) this.measures.at(i).end = -1;
  }

  roomAt(pose: CurvePoint): f32 {
    const measure = this.measures.at(2 * PROBES);
    let roomM = HUGE;
    for (let probe = 0; probe < PROBES; probe++) {
      this.measure(probe, pose, measure);
      roomM = lesser(roomM, measure.roomM);
    }
    return roomM;
  }

  /** Tries the whole span as one interval, which settles a side that has plenty of room. */
  tryWhole(from: CurvePoint, to: CurvePoint, lengthM: f32, bowM: f32): void {
    for (let tail = 0; tail < PROBES; tail += SIDE_PROBES) {
      if (this.isSideProven(tail, from, to, 0, lengthM, bowM)) this.provenSides |= 1 << tail;
      this.measures.at(2 * tail + 1).end = -1;
      this.measures.at(2 * (tail + NOSE) + 1).end = -1;
    }
  }

  /**
   * Returns false if the margin is broken at an end of an interval. Over it, no probe goes further than `lengthM`, or
   * further than `bowM` from a straight line.
   */
  checkEnds(from: CurvePoint, to: CurvePoint, interval: i32, lengthM: f32, bowM: f32): bool {
    const isBody = this.vehicle.wholeBody;
    this.doubts = 0;
    for (let tail = 0; tail < PROBES; tail += SIDE_PROBES) {
      if (this.provenSides & (1 << tail) || this.isSideProven(tail, from, to, interval, lengthM, bowM)) continue;
      for (let probe = tail; probe <= (isBody ? tail + NOSE : tail); probe++) {
        this.gather(probe, from, to, interval, true);
        if (this.isProven(probe, lengthM, bowM)) continue;
        if (!(this.leastM >= this.marginM)) return false;
        this.note(probe, this.leastSideM);
        this.doubts |= 1 << probe;
      }
    }
    return true;
  }

  /** Returns false if the margin is broken at a pose within the interval. */
  checkDoubts(pose: CurvePoint): bool {
    const measure = this.measures.at(2 * PROBES);
    for (let doubts = this.doubts; doubts != 0; doubts &= doubts - 1) {
      const probe = 31 - clz(doubts & -doubts);
      this.measure(probe, pose, measure);
      if (!(measure.roomM >= this.marginM)) return false;
      this.note(probe, measure.sideM);
    }
    return true;
  }

  private isSideProven(tail: i32, from: CurvePoint, to: CurvePoint, interval: i32, lengthM: f32, bowM: f32): bool {
    if (!this.vehicle.wholeBody) return false;
    this.gather(tail, from, to, interval, true);
    this.gather(tail + NOSE, from, to, interval, false);
    return this.isProven(tail, lengthM + this.vehicle.followingM, bowM);
  }

  /** Whether the margin is kept on all lines between the measures gathered, which are no longer than `lengthM`. */
  private isProven(probe: i32, lengthM: f32, bowM: f32): bool {
    const dipM = bowM + this.stretch.dipBetweenM(this.firstSegment, this.lastSegment, lengthM);
    if (!(this.leastM - dipM >= this.marginM && dipM < ROUGH_M + ROUGH_SHARE * this.leastSideM)) return false;
    this.note(probe, this.leastSideM - dipM);
    return true;
  }

  private note(probe: i32, sideM: f32): void {
    if (probe < SIDE_PROBES) this.leftM = lesser(this.leftM, sideM);
    else this.rightM = lesser(this.rightM, sideM);
  }

  /** Takes in a probe at both ends of an interval. */
  private gather(probe: i32, from: CurvePoint, to: CurvePoint, interval: i32, isFirst: bool): void {
    const a = this.measureEnd(probe, from, interval);
    const b = this.measureEnd(probe, to, interval + 1);
    // The sum carries a NaN on, which `lesser` would drop.
    const leastM = lesser(a.roomM, b.roomM) + 0 * (a.roomM + b.roomM);
    this.leastM = isFirst ? leastM : lesser(this.leastM, leastM);
    this.leastSideM = lesser(isFirst ? HUGE : this.leastSideM, lesser(a.sideM, b.sideM));
    this.firstSegment = min(isFirst ? a.segment : this.firstSegment, min(a.segment, b.segment));
    this.lastSegment = max(isFirst ? a.segment : this.lastSegment, max(a.segment, b.segment));
  }

  @inline
  private measureEnd(probe: i32, pose: CurvePoint, end: i32): Measure {
    const measure = this.measures.at(2 * probe + (end & 1));
    if (measure.end != end) this.measure(probe, pose, measure);
    measure.end = end;
    return measure;
  }

  private measure(probe: i32, pose: CurvePoint, out: Measure): void {
    const vehicle = this.vehicle;
    const place = this.place;
    const side: f32 = probe < SIDE_PROBES ? 1 : -1;
    const step = probe < SIDE_PROBES ? probe - 1 : probe - 1 - SIDE_PROBES;
    const insetM: f32 = vehicle.wholeBody ? 0 : vehicle.halfWidthM;
    const leftM = side * (vehicle.halfWidthM - insetM);
    const aheadM: f32 = !vehicle.wholeBody
      ? 0
      : step < 0
        ? -vehicle.tailM
        : (vehicle.noseM * <f32>step) / <f32>(NOSE - 1);
    const x = pose.x + aheadM * pose.tangentX - leftM * pose.tangentY;
    this.stretch.locate(x, pose.y + aheadM * pose.tangentY + leftM * pose.tangentX, place);
    const roomM = place.roomM - insetM;
    // Over the way back of a hairpin, there is no telling which edge is on which side.
    out.sideM = this.stretch.mayComeBack ? roomM : place.clearanceM(side) - insetM;
    out.roomM = roomM;
    out.segment = place.segment;
  }
}
