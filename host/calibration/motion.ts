// The vehicle as its file describes it, driven by the logged steering at the logged speed.
import { clamp, lerp } from "../base/numbers.js";
import type { Vehicle } from "../formats/vehicle/schema.js";
import type { DriveLog } from "./logs.js";
import { READING_GAP_S, type Run } from "./runs.js";

export interface MotionValues {
  /** The sensor reads zero + scale (angle + curve angle²). */
  zeroRad: number;
  scale: number;
  curvePerRad: number;
  /** No linkage quite follows that. This is what the wheels turn further by, per angle cubed. */
  cubePerRad2: number;
  playRad: number;
  antennaXM: number;
  understeer: number;
  rearSlip: number;
  /** How much earlier a fix was taken than the log has it. */
  earlyS: number;
  /** What a slope or the wind accelerates the body by, on the map. */
  pushEast: number;
  pushNorth: number;
  /** How far the body's lean moves the antenna out of a bend, per m/s². */
  leanM: number;
}

/** For each fix of a run: the antenna's place and the body's heading, from anywhere; and the yaw rate. */
export type Track = Record<"x" | "y" | "heading" | "yawRateRadps", Float64Array>;

const STEP_S = 0.01;
/** The steering is known this far beyond a run's ends, for the fit to shift it by. */
const SPARE_STEPS = 100;
const SETTLING_STEPS = 50;
/** A noisy sensor would seem to cross the play all the time, so its readings are averaged over so many steps each way. */
const SMOOTHING_STEPS = 2;
const LEAST_PLAY_RAD = 0.002;

/** The angle on the sensor's side of the play. */
export function toLinkage({ zeroRad, scale, curvePerRad }: MotionValues, readingRad: number): number {
  const linear = (readingRad - zeroRad) / scale;
  return (2 * linear) / (1 + Math.sqrt(Math.max(1 + 4 * curvePerRad * linear, 0)));
}

/** One run, on an even grid of time. */
export class RunModel {
  private readonly readingsRad: Float64Array;
  private readonly speedsMps: Float64Array;
  private readonly swaysM: number[];
  private readonly tangents: Float64Array;
  private steeredWith = "";

  /** `shiftS` is how much later the steering's clock is known to be. */
  constructor(
    readonly run: Run,
    { readings, rolls }: DriveLog,
    private readonly vehicle: Vehicle,
    shiftS = 0,
  ) {
    const startS = run[0].timeS;
    const steps = Math.ceil((run[run.length - 1].timeS - startS) / STEP_S) + 1;
    let [index, heldRad] = [0, readings.at(startS + shiftS, READING_GAP_S)];
    this.speedsMps = Float64Array.from({ length: steps }, (_, step) => {
      const timeS = startS + (step + 0.5) * STEP_S;
      while (index + 2 < run.length && run[index + 1].timeS < timeS) index++;
      const [from, to] = [run[index], run[index + 1]];
      return lerp(from.speedMps, to.speedMps, (timeS - from.timeS) / (to.timeS - from.timeS));
    });
    const raw = Float64Array.from({ length: steps + 2 * SPARE_STEPS }, (_, step) => {
      const readingRad = readings.at(startS + shiftS + (step + 0.5 - SPARE_STEPS) * STEP_S, READING_GAP_S);
      return (heldRad = Number.isNaN(readingRad) ? heldRad : readingRad);
    });
    this.readingsRad = raw.map((_, step) => {
      const near = raw.subarray(Math.max(step - SMOOTHING_STEPS, 0), step + SMOOTHING_STEPS + 1);
      return near.reduce((sum, value) => sum + value) / near.length;
    });
    this.tangents = new Float64Array(steps + SETTLING_STEPS);
    let rollRad = 0;
    this.swaysM = run.map(
      ({ timeS }) => -(vehicle.receiver.antenna_z_m ?? 0) * Math.sin((rollRad = rolls.at(timeS, 1.3) || rollRad)),
    );
  }

  /** The linear bicycle, in implicit Euler steps. A fit spends most of its time here, so the loop allocates nothing. */
  track(values: MotionValues): Track {
    const { run, vehicle } = this;
    const [x, y, heading, yawRateRadps] = [1, 2, 3, 4].map(() => new Float64Array(run.length));
    const { antennaXM, rearSlip, pushEast, pushNorth } = values;
    const antennaYM = vehicle.receiver.antenna_y_m;
    const tangents = this.steer(values);
    let cos = Math.cos(run[0].courseRad);
    let sin = Math.sin(run[0].courseRad);
    let [east, north, yaw, front, rear, curvature, next] = [0, 0, run[0].courseRad, 0, 0, 0, 0];
    for (let step = -SETTLING_STEPS; next < run.length; step++) {
      const antennaMps = this.speedsMps[Math.max(step, 0)];
      const ahead = 1 - curvature * antennaYM;
      const left = rear + curvature * antennaXM;
      const speed = antennaMps / Math.sqrt(ahead * ahead + left * left);
      const push = pushNorth * cos - pushEast * sin;
      // A turned tyre's force and slip are not square to the body.
      const tangent = tangents[step + SETTLING_STEPS];
      const secant = Math.sqrt(1 + tangent * tangent);
      const frontSlip = (rearSlip + values.understeer) * secant * secant * secant;
      const frontLag = (speed * Math.max(frontSlip, 0)) / STEP_S;
      const rearLag = (speed * Math.max(rearSlip, 0)) / STEP_S;
      const frontFree = (tangent + frontSlip * push + frontLag * front) / (1 + frontLag);
      const rearFree = (rearSlip * push + rearLag * rear) / (1 + rearLag);
      const frontGive = (frontSlip * speed * speed) / (1 + frontLag);
      const rearGive = (rearSlip * speed * speed) / (1 + rearLag);
      curvature =
        (frontFree - rearFree) / Math.max(vehicle.wheelbase_m + frontGive - rearGive, vehicle.wheelbase_m / 2);
      front = frontFree - frontGive * curvature;
      rear = rearFree - rearGive * curvature;
      // The steps before the run only let the tyres settle.
      if (step < 0) continue;
      const stepM = speed * STEP_S;
      const turnRad = speed * STEP_S * curvature;
      const dx = stepM * (cos - (rear + turnRad / 2) * sin);
      const dy = stepM * (sin + (rear + turnRad / 2) * cos);
      for (let share; next < run.length && (share = (run[next].timeS - run[0].timeS) / STEP_S - step) < 1; next++) {
        const sideM = antennaYM + this.swaysM[next] - values.leanM * speed * speed * curvature;
        heading[next] = yaw + share * turnRad;
        x[next] = east + share * dx + antennaXM * Math.cos(heading[next]) - sideM * Math.sin(heading[next]);
        y[next] = north + share * dy + antennaXM * Math.sin(heading[next]) + sideM * Math.cos(heading[next]);
        yawRateRadps[next] = speed * curvature;
      }
      east += dx;
      north += dy;
      yaw += turnRad;
      // A step turns so little that two terms of each series are exact.
      const along = 1 - (turnRad * turnRad) / 2;
      const across = turnRad * (1 - (turnRad * turnRad) / 6);
      const nextCos = cos * along - sin * across;
      sin = sin * along + cos * across;
      cos = nextCos;
    }
    return { x, y, heading, yawRateRadps };
  }

  /** The tangent of the road wheels' angle, from the first settling step on. It is kept while the sensor's values stay. */
  private steer(values: MotionValues): Float64Array {
    const { zeroRad, scale, curvePerRad, cubePerRad2, playRad, earlyS } = values;
    const { readingsRad, tangents } = this;
    const key = [zeroRad, scale, curvePerRad, cubePerRad2, playRad, earlyS].join();
    if (key === this.steeredWith) return tangents;
    this.steeredWith = key;
    const shift = clamp(-earlyS / STEP_S, -SETTLING_STEPS, SPARE_STEPS - 2) + SPARE_STEPS - SETTLING_STEPS;
    const whole = Math.floor(shift);
    let side = 0;
    let lastRad = NaN;
    for (let i = 0; i < tangents.length; i++) {
      const angleRad = toLinkage(values, lerp(readingsRad[i + whole], readingsRad[i + whole + 1], shift - whole));
      side = clamp(side + ((2 * (angleRad - lastRad)) / Math.max(playRad, LEAST_PLAY_RAD) || 0), -1, 1);
      lastRad = angleRad;
      tangents[i] = Math.tan(angleRad * (1 + cubePerRad2 * angleRad * angleRad) - (side * playRad) / 2);
    }
    return tangents;
  }
}

/** Turns and moves part of a track onto its fixes. Writes how far each lies to the track's left, and returns the turn. */
export function align(run: Run, track: Track, [first, end]: readonly number[], offsetsM: Float64Array): number {
  const count = end - first;
  let [fixX, fixY, trackX, trackY, dot, cross] = [0, 0, 0, 0, 0, 0];
  for (let i = first; i < end; i++) {
    fixX += run[i].x / count;
    fixY += run[i].y / count;
    trackX += track.x[i] / count;
    trackY += track.y[i] / count;
  }
  for (let i = first; i < end; i++) {
    dot += (track.x[i] - trackX) * (run[i].x - fixX) + (track.y[i] - trackY) * (run[i].y - fixY);
    cross += (track.x[i] - trackX) * (run[i].y - fixY) - (track.y[i] - trackY) * (run[i].x - fixX);
  }
  const turnRad = Math.atan2(cross, dot);
  const [cos, sin] = [Math.cos(turnRad), Math.sin(turnRad)];
  for (let i = first; i < end; i++) {
    const dx = run[i].x - fixX - (cos * (track.x[i] - trackX) - sin * (track.y[i] - trackY));
    const dy = run[i].y - fixY - (sin * (track.x[i] - trackX) + cos * (track.y[i] - trackY));
    offsetsM[i - first] = dy * Math.cos(run[i].courseRad) - dx * Math.sin(run[i].courseRad);
  }
  return turnRad;
}
