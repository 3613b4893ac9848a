import { placed, type PlanePoint } from "../../base/geometry/plane.js";
import type { Projection } from "../../base/geometry/projection.js";
import { RAD_PER_DEG } from "../../base/numbers.js";
import type { Vehicle } from "../../formats/vehicle/schema.js";
import type { Body } from "./body.js";
import type { Conditions } from "./conditions.js";
import { isActive } from "./faults.js";
import { Random } from "./random.js";
import { formatEpoch } from "./sentences.js";
import { SerialLine } from "./serial-line.js";

/** When every simulated drive starts: noon on 1 January 2026. */
export const START_UTC_MS = Date.UTC(2026, 0, 1, 12);

const WANDER_S = 30;
const JITTER_S = 0.002;
const HEADING_NOISE_DEG = 0.2;
const JUMP_M = 2;
const FLOAT_NOISE_M = 0.4;
const GARBLED_SHARE = 0.15;

/** A first-order Gauss-Markov process on both axes. */
function drift(from: PlanePoint, deviationM: number, seconds: number, random: Random): PlanePoint {
  const kept = Math.exp(-seconds / WANDER_S);
  const fresh = deviationM * Math.sqrt(1 - kept * kept);
  return { x: from.x * kept + random.normal(fresh), y: from.y * kept + random.normal(fresh) };
}

/** A GNSS receiver with one antenna, away from the axle, and its serial line. */
export class Receiver {
  readonly line: SerialLine;
  private readonly random: Random;
  private readonly faultRandom: Random;
  private wander: PlanePoint;
  /** What the faults add to the position. */
  private offset: PlanePoint | undefined;

  constructor(
    private readonly vehicle: Vehicle,
    private readonly projection: Projection,
    private readonly conditions: Conditions,
  ) {
    this.line = new SerialLine(vehicle.receiver.baud);
    this.random = new Random(conditions.seed, 1);
    this.faultRandom = new Random(conditions.seed, 2);
    this.wander = drift({ x: 0, y: 0 }, conditions.positionNoiseM * Math.SQRT1_2, Infinity, this.random);
  }

  /** Takes a fix, and sends it after the latency. */
  measure(timeS: number, body: Body): void {
    const { conditions, random } = this;
    const { antenna_x_m, antenna_y_m, latency_s, heading_offset_deg } = this.vehicle.receiver;
    const antenna = { x: antenna_x_m, y: antenna_y_m };
    const noiseM = conditions.positionNoiseM * Math.SQRT1_2;
    const isFloat = isActive(conditions.faults, "gps-float", timeS);
    this.wander = drift(this.wander, noiseM, 1 / conditions.fixRateHz, random);
    this.offset = this.faultOffset(timeS, body, isFloat);

    const [place, velocity] = [placed(body, antenna), body.velocityAt(antenna)];
    const { convergenceDeg, ...position } = this.projection.toEarth({
      x: place.x + this.wander.x + random.normal(noiseM) + (this.offset?.x ?? 0),
      y: place.y + this.wander.y + random.normal(noiseM) + (this.offset?.y ?? 0),
    });
    const [east, north] = [velocity.x, velocity.y].map((part) => part + random.normal(conditions.velocityNoiseMps));
    const epoch = {
      ...position,
      utcMs: START_UTC_MS + Math.round(timeS * 1000),
      quality: isFloat ? 5 : conditions.fixQuality,
      satellites: 18,
      errorM: isFloat ? FLOAT_NOISE_M / 2 : conditions.positionNoiseM,
      speedMps: Math.hypot(east, north),
      courseDeg: Math.atan2(east, north) / RAD_PER_DEG + convergenceDeg,
      headingDeg:
        90 - body.heading / RAD_PER_DEG - heading_offset_deg + convergenceDeg + random.normal(HEADING_NOISE_DEG),
    };
    const sendS = timeS + latency_s + random.uniform() * JITTER_S;
    const bytes = Buffer.from(formatEpoch(epoch, conditions.sentences), "latin1");
    if (isActive(conditions.faults, "gps-garbage", sendS)) this.garble(bytes);
    if (!isActive(conditions.faults, "gps-loss", sendS)) this.line.send(bytes, sendS);
  }

  private faultOffset(timeS: number, body: Body, isFloat: boolean): PlanePoint | undefined {
    if (isFloat)
      return drift(this.offset ?? { x: 0, y: 0 }, FLOAT_NOISE_M, this.offset ? 1 : WANDER_S, this.faultRandom);
    if (!isActive(this.conditions.faults, "gps-jump", timeS)) return undefined;
    return this.offset ?? placed({ x: 0, y: 0, heading: body.heading }, { x: 0, y: JUMP_M });
  }

  private garble(bytes: Buffer): void {
    for (let i = 0; i < bytes.length; i++) {
      if (this.faultRandom.uniform() < GARBLED_SHARE) bytes[i] = this.faultRandom.below(256);
    }
  }
}
