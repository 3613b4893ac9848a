import { placed, type PlanePoint } from "../../base/geometry/plane.js";
import type { Projection } from "../../base/geometry/projection.js";
import { lerp, RAD_PER_DEG } from "../../base/numbers.js";
import type { Vehicle } from "../../formats/vehicle/schema.js";
import type { Body } from "./body.js";
import type { Conditions } from "./conditions.js";
import { isActive } from "./faults.js";
import type { InertialSensor } from "./inertial-sensor.js";
import { Random } from "./random.js";
import { formatEpoch } from "./sentences.js";
import { SerialLine } from "./serial-line.js";
import type { Suspension } from "./suspension.js";

/** When every simulated drive starts: noon on 1 January 2026. */
export const START_UTC_MS = Date.UTC(2026, 0, 1, 12);

const WANDER_S = 30;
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

/** A GNSS receiver whose antenna is away from the axle and tilts with the body, and its serial line. */
export class Receiver {
  readonly line: SerialLine;
  private readonly random: Random;
  private readonly faultRandom: Random;
  private wander: PlanePoint;
  private velocity: PlanePoint = { x: 0, y: 0 };
  /** What the faults add to the position. */
  private offset: PlanePoint | undefined;

  constructor(
    private readonly vehicle: Vehicle,
    private readonly projection: Projection,
    private readonly conditions: Conditions,
    private readonly body: Body,
    private readonly suspension: Suspension,
    private readonly inertial: InertialSensor,
  ) {
    this.line = new SerialLine(vehicle.receiver.baud);
    this.random = new Random(conditions.seed, 1);
    this.faultRandom = new Random(conditions.seed, 2);
    this.wander = drift({ x: 0, y: 0 }, conditions.positionNoiseM * Math.SQRT1_2, Infinity, this.random);
  }

  /** In the body's plane frame: where the antenna is, and how fast the tilt moves it. */
  private get antenna(): { at: PlanePoint; swayMps: PlanePoint } {
    const { antenna_x_m, antenna_y_m: y, antenna_z_m } = this.vehicle.receiver;
    const { antennaErrorM, antennaHeightM = 0, removesTilt } = this.conditions;
    const [x, z] = [antenna_x_m + antennaErrorM, antenna_z_m ?? antennaHeightM];
    if (removesTilt) return { at: { x, y }, swayMps: { x: 0, y: 0 } };
    const { rollRad: roll, pitchRad: pitch, rollRateRadps, pitchRateRadps } = this.suspension;
    return {
      at: { x: x * Math.cos(pitch) - z * Math.sin(pitch), y: y * Math.cos(roll) - z * Math.sin(roll) },
      swayMps: { x: -z * Math.cos(pitch) * pitchRateRadps, y: -z * Math.cos(roll) * rollRateRadps },
    };
  }

  /** Follows the antenna's velocity, which some receivers smooth. */
  track(seconds: number): void {
    const { at, swayMps } = this.antenna;
    const { x, y } = placed({ ...this.body.velocityAt(at), heading: this.body.heading }, swayMps);
    const share = 1 - Math.exp(-seconds / this.conditions.velocityLagS);
    this.velocity = { x: lerp(this.velocity.x, x, share), y: lerp(this.velocity.y, y, share) };
  }

  /** Takes a fix, and sends it after the latency. */
  measure(timeS: number): void {
    const { conditions, random, body, velocity } = this;
    const { latency_s, heading_offset_deg } = this.vehicle.receiver;
    const noiseM = conditions.positionNoiseM * Math.SQRT1_2;
    const isFloat = isActive(conditions.faults, "gps-float", timeS);
    this.wander = drift(this.wander, noiseM, 1 / conditions.fixRateHz, random);
    this.offset = this.faultOffset(timeS, body, isFloat);

    const place = placed(body, this.antenna.at);
    const { convergenceDeg, ...position } = this.projection.toEarth({
      x: place.x + this.wander.x + random.normal(noiseM) + (this.offset?.x ?? 0),
      y: place.y + this.wander.y + random.normal(noiseM) + (this.offset?.y ?? 0),
    });
    const [east, north] = [velocity.x, velocity.y].map((part) => part + random.normal(conditions.velocityNoiseMps));
    const attitude = isActive(conditions.faults, "roll-loss", timeS) ? undefined : this.inertial.read(timeS);
    const baselineRad = heading_offset_deg * RAD_PER_DEG;
    const epoch = {
      attitude,
      elevationDeg: attitude && attitude.rollDeg * Math.sin(baselineRad) + attitude.pitchDeg * Math.cos(baselineRad),
      ...position,
      utcMs: START_UTC_MS + Math.round(timeS * 1000),
      quality: isFloat ? 5 : conditions.fixQuality,
      satellites: 18,
      errorM: isFloat ? FLOAT_NOISE_M / 2 : conditions.positionNoiseM,
      speedMps: Math.hypot(east, north),
      courseDeg: Math.atan2(east, north) / RAD_PER_DEG + convergenceDeg,
      headingDeg:
        90 -
        (body.heading + conditions.headingErrorRad) / RAD_PER_DEG -
        heading_offset_deg +
        convergenceDeg +
        random.normal(HEADING_NOISE_DEG),
    };
    const sendS = timeS + Math.max(latency_s + conditions.latencyErrorS, 0) + random.uniform() * conditions.jitterS;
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
