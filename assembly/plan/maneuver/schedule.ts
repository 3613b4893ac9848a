import { Motion } from "../../base/geometry/bicycle-state";
import { clamp, lesser, square } from "../../base/math/scalar";
import { atan } from "../../base/math/trig";
import { Task } from "./task";
import { Trajectory } from "./trajectory";

const TOP_SPEED_MPS: f32 = 1.5;
const ACCEL_MPS2: f32 = 0.5;
/** The share of the steering rate that the plan may use. The rest is for corrections. */
const RATE_SHARE: f32 = 0.65;

/** The highest speed for the leg that starts with a piece. */
export function cruiseMps(task: Task, trajectory: Trajectory, first: i32): f32 {
  const vehicle = task.vehicle;
  const gripMps = sqrt<f32>(vehicle.lateralAccelMps2 / task.peakCurvature);
  const end = trajectory.legEnd(first);
  let speedMps = lesser(lesser(vehicle.topSpeedMps, TOP_SPEED_MPS), gripMps);
  for (let i = first; i < end; i++) {
    speedMps = lesser(
      (RATE_SHARE * vehicle.steerRateRadps) / (vehicle.wheelbaseM * trajectory.piece(i).sharpness),
      speedMps,
    );
  }
  return speedMps;
}

/** A trajectory in time. Before each leg the wheels turn at a standstill; then the vehicle gathers speed, and stops. */
@final
@unmanaged
export class Schedule {
  /** Above 0, a polynomial curve is run through evenly in this time instead. */
  evenS: f32 = 0;
  /** After `seek`. */
  readonly pose: Motion = new Motion();
  steerRad: f32 = 0;
  steerRateRadps: f32 = 0;
  speedMps: f32 = 0;
  direction: f32 = 1;

  constructor(
    private readonly task: Task,
    private readonly trajectory: Trajectory,
  ) {}

  /** Finds the state at a moment, or at the end if that is sooner. Returns the moment found. */
  seek(timeS: f32): f32 {
    const trajectory = this.trajectory;
    if (this.evenS > 0 && trajectory.isCurve) {
      this.settle(0, lesser(timeS / this.evenS, 1), 1 / this.evenS);
      return lesser(timeS, this.evenS);
    }
    const rateRadps = RATE_SHARE * this.task.vehicle.steerRateRadps;
    let startS: f32 = 0;
    let fromRad = this.angleOf(this.task.start.curvature);
    for (let first = 0; first < trajectory.count; first = trajectory.legEnd(first)) {
      this.settle(first, 0, 0);
      const turnRad = this.steerRad - fromRad;
      if (timeS < startS + abs(turnRad) / rateRadps) {
        this.steerRateRadps = copysign<f32>(rateRadps, turnRad);
        this.steerRad = fromRad + this.steerRateRadps * (timeS - startS);
        return timeS;
      }
      startS += abs(turnRad) / rateRadps;
      startS += this.driveLeg(first, timeS - startS);
      if (timeS < startS) return timeS;
      fromRad = this.steerRad;
    }
    return startS;
  }

  /** Goes to a moment of a leg, and returns how long the whole leg takes. */
  private driveLeg(first: i32, timeS: f32): f32 {
    const trajectory = this.trajectory;
    const end = trajectory.legEnd(first);
    const lengthM = trajectory.lengthM(first, end);
    if (lengthM == 0) return 0;
    const peakMps = lesser(cruiseMps(this.task, trajectory, first), sqrt<f32>(ACCEL_MPS2 * lengthM));
    const rampS = peakMps / ACCEL_MPS2;
    const durationS = lengthM / peakMps + rampS;
    const sinceS = clamp(timeS, 0, durationS);
    const fromStopS = lesser(sinceS, durationS - sinceS);
    const speedMps = lesser(ACCEL_MPS2 * fromStopS, peakMps);
    const fromStopM: f32 = speedMps * (fromStopS - lesser(fromStopS, rampS) / 2);
    let alongM = sinceS < durationS / 2 ? fromStopM : lengthM - fromStopM;
    let index = first;
    while (index + 1 < end && abs(trajectory.piece(index).distanceM) <= alongM)
      alongM -= abs(trajectory.piece(index++).distanceM);
    const pieceM = abs(trajectory.piece(index).distanceM);
    this.settle(index, sinceS == durationS ? 1 : lesser(alongM / pieceM, 1), speedMps / pieceM);
    return durationS;
  }

  /** Eq 2 and 6, for a parameter that runs at `perSecond`. */
  private settle(index: i32, u: f32, perSecond: f32): void {
    const pose = this.pose;
    const wheelbaseM = this.task.vehicle.wheelbaseM;
    this.trajectory.at(index, u, pose);
    this.direction = this.trajectory.direction(index);
    this.speedMps = pose.pace * perSecond;
    this.steerRad = this.angleOf(pose.curvature);
    this.steerRateRadps = (wheelbaseM * pose.curvatureSlope * perSecond) / (1 + square(wheelbaseM * pose.curvature));
  }

  private angleOf(curvature: f32): f32 {
    return atan(this.task.vehicle.wheelbaseM * curvature);
  }
}
