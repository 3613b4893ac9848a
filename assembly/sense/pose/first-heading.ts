import { greater, hypot } from "../../base/math/scalar";
import { atan2, cos, PI } from "../../base/math/trig";
import { gridToMetres, usToSeconds } from "../../base/math/units";
import { Gear } from "../../boundary/status";
import { Vehicle } from "../../image/vehicle";
import { BicycleModel } from "./bicycle-model";

/** Below this speed a receiver's course is noise. */
export const MIN_COURSE_SPEED_MPS: f32 = 0.3;
/** A clue is good for a fix this near in time. */
const CLUE_LIFE_US: i32 = 300000;
/** Two fixes give a heading once they are this many errors apart, if that takes less than the time. */
const BASELINE_ERRORS: f32 = 10;
const BASELINE_LIFE_US: i32 = 10000000;

/**
 * Finds the heading that the filter starts from: a dual antenna's, or else the course, or else the line between two
 * fixes. The last two need the gear to tell forwards from backwards, and take an unknown gear as forwards.
 */
@final
@unmanaged
export class FirstHeading {
  headingRad: f32 = 0;
  errorRad: f32 = 0;
  speedMps: f32 = 0;
  /** Whether it came from two antennas; and false once the motion has shown those to be wrong. */
  isDirect: bool = false;
  trustsAntennas: bool = true;
  private isKnown: bool = false;
  private timeUs: i32 = 0;
  private hasBase: bool = false;
  private baseX: i32 = 0;
  private baseY: i32 = 0;
  private baseUs: i32 = 0;

  constructor(
    private readonly vehicle: Vehicle,
    private readonly bicycle: BicycleModel,
  ) {}

  forget(): void {
    this.isKnown = false;
    this.hasBase = false;
    this.speedMps = 0;
  }

  isKnownAt(timeUs: i32): bool {
    return this.isKnown && abs(timeUs - this.timeUs) < CLUE_LIFE_US;
  }

  noteHeading(timeUs: i32, headingRad: f32): void {
    if (!this.trustsAntennas) return;
    this.note(timeUs, headingRad, 0.03);
    this.isDirect = true;
  }

  noteCourse(timeUs: i32, courseRad: f32, speedMps: f32, gear: Gear): void {
    if (this.isDirect && this.isKnownAt(timeUs)) {
      this.speedMps = speedMps * cos(courseRad - this.headingRad);
      return;
    }
    this.noteMotion(timeUs, courseRad, speedMps, gear, 0.1 + 0.05 / speedMps);
  }

  private noteMotion(timeUs: i32, courseRad: f32, speedMps: f32, gear: Gear, errorRad: f32): void {
    const curvature = this.bicycle.curvature;
    const swing = atan2(curvature * this.vehicle.antennaXM, 1 - curvature * this.vehicle.antennaYM);
    this.note(timeUs, courseRad - swing + (gear == Gear.Reverse ? PI : 0), errorRad);
    this.speedMps = gear == Gear.Reverse ? -speedMps : speedMps;
  }

  noteFix(timeUs: i32, x: i32, y: i32, errorM: f32, gear: Gear): void {
    const dx = gridToMetres(x - this.baseX);
    const dy = gridToMetres(y - this.baseY);
    const elapsedUs = timeUs - this.baseUs;
    const isFresh = this.hasBase && elapsedUs > 0 && elapsedUs < BASELINE_LIFE_US;
    if (isFresh && hypot(dx, dy) < greater(BASELINE_ERRORS * errorM, 0.5)) return;
    if (isFresh && !this.isKnownAt(timeUs))
      this.noteMotion(timeUs, atan2(dy, dx), hypot(dx, dy) / usToSeconds(elapsedUs), gear, 2 / BASELINE_ERRORS);
    this.hasBase = true;
    this.baseX = x;
    this.baseY = y;
    this.baseUs = timeUs;
  }

  private note(timeUs: i32, headingRad: f32, errorRad: f32): void {
    this.isKnown = true;
    this.isDirect = false;
    this.timeUs = timeUs;
    this.headingRad = headingRad;
    this.errorRad = errorRad;
  }
}
