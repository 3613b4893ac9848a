import { RAD_PER_DEG } from "../../base/numbers.js";
import { type CanFrame, extendedId } from "../../formats/can/frame.js";
import type { Vehicle } from "../../formats/vehicle/schema.js";
import type { Body } from "./body.js";
import type { Conditions, InertialKind } from "./conditions.js";
import { Random } from "./random.js";
import type { Suspension } from "./suspension.js";

/** What an attitude sensor reads, in degrees and as it is mounted. Yaw is clockwise, and counts from anywhere. */
export interface Attitude {
  rollDeg: number;
  pitchDeg: number;
  yawDeg: number;
  yawRateDegps: number;
}

/** A MEMS gyro's bias after its own start-up calibration, and its noise at 100 Hz. */
const BIAS_DEGPS = 0.1;
const RATE_NOISE_DEGPS = 0.1;
const IDS = { SSI2: extendedId(0x0cf029e2), ARI: extendedId(0x0cf02ae2) };

/** An inertial sensor on the body. The receiver's sentences may carry its readings, or it sends J1939 SSI2 and ARI itself. */
export class InertialSensor {
  private readonly kinds: readonly InertialKind[];
  private readonly random: Random;
  private readonly biasDegps: number;
  private readonly startDeg: number;

  constructor(
    private readonly receiver: Vehicle["receiver"],
    private readonly conditions: Conditions,
    private readonly body: Body,
    private readonly suspension: Suspension,
  ) {
    const hasTilt = conditions.sentences.some((kind) => /^P|HPR|KSXT|RELPOSNED/.test(kind));
    this.kinds = conditions.inertial ?? (receiver.antenna_z_m && !hasTilt ? ["SSI2"] : []);
    this.random = new Random(conditions.seed, 6);
    this.biasDegps = this.random.normal(BIAS_DEGPS);
    this.startDeg = 360 * this.random.uniform();
  }

  read(timeS: number): Attitude {
    const { receiver, conditions, suspension, random, body } = this;
    const { roll_sign = 1, roll_zero_deg = 0, pitch_sign = 1, pitch_zero_deg = 0, yaw_sign = 1 } = receiver;
    const noisyDeg = (radians: number): number => (radians + random.normal(conditions.tiltNoiseRad)) / RAD_PER_DEG;
    const rateDegps = -body.yawRateRadps / RAD_PER_DEG + this.biasDegps + random.normal(RATE_NOISE_DEGPS);
    return {
      rollDeg: roll_sign * noisyDeg(suspension.rollRad + conditions.rollErrorRad) + roll_zero_deg,
      pitchDeg: pitch_sign * noisyDeg(suspension.pitchRad) + pitch_zero_deg,
      yawDeg: this.startDeg + yaw_sign * (this.biasDegps * timeS - body.heading / RAD_PER_DEG),
      yawRateDegps: yaw_sign * rateDegps,
    };
  }

  send(timeS: number): CanFrame[] {
    return this.kinds.map((kind) => {
      const { rollDeg, pitchDeg, yawRateDegps } = this.read(timeS);
      const data = Buffer.alloc(8);
      if (kind === "SSI2")
        [pitchDeg, rollDeg].forEach((deg, i) => data.writeUIntLE(Math.round((deg + 250) * 32768), 3 * i, 3));
      else {
        const { pitchRateRadps, rollRateRadps } = this.suspension;
        const rates = [pitchRateRadps / RAD_PER_DEG, rollRateRadps / RAD_PER_DEG, yawRateDegps];
        rates.forEach((degps, i) => data.writeUInt16LE(Math.round((degps + 250) * 128), 2 * i));
      }
      return { id: IDS[kind], data };
    });
  }
}
