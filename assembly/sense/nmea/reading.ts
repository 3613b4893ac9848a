import { EMPTY } from "./scanner";

/** What one message of the receiver says. What it leaves out is `EMPTY`, or NaN for an angle that may be negative. */
@final
@unmanaged
export class Reading {
  latitude: i64 = 0;
  longitude: i64 = 0;
  /** Whether it is a message that reports fixes, and whether it has one. */
  isFix: bool = false;
  hasPosition: bool = false;
  timeMs: i32 = 0;
  /** As in GGA. */
  quality: i32 = 0;
  satellites: i32 = 0;
  hdop: f32 = 0;
  /** One standard deviation of the position, on its worse axis. */
  errorM: f32 = 0;
  speedMps: f32 = 0;
  /** Clockwise: the course over ground and the true heading from north, and a gyro's heading from anywhere. */
  courseDeg: f32 = 0;
  headingDeg: f32 = 0;
  yawDeg: f32 = 0;
  yawRateDegps: f32 = 0;
  /** With the right side down, and with the nose up. */
  rollDeg: f32 = 0;
  pitchDeg: f32 = 0;
  /** How far the baseline between two antennas points up. */
  elevationDeg: f32 = 0;

  clear(): void {
    this.isFix = false;
    this.hasPosition = false;
    this.timeMs = EMPTY;
    this.speedMps = <f32>EMPTY;
    this.courseDeg = <f32>EMPTY;
    this.headingDeg = <f32>EMPTY;
    this.yawDeg = <f32>EMPTY;
    this.yawRateDegps = NaN;
    this.rollDeg = NaN;
    this.pitchDeg = NaN;
    this.elevationDeg = NaN;
  }
}
