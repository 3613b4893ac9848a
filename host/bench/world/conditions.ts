import type { Fault } from "./faults.js";

export const SENTENCE_KINDS = [
  "GGA",
  "GNS",
  "RMC",
  "VTG",
  "GST",
  "HDT",
  "PAOGI",
  "PANDA",
  "PASHR",
  "HPR",
  "KSXT",
  "RELPOSNED",
] as const;
export const INERTIAL_KINDS = ["SSI2", "ARI"] as const;

export type MotoristKind = "attentive" | "inattentive" | "determined";
export type SentenceKind = (typeof SENTENCE_KINDS)[number];
export type InertialKind = (typeof INERTIAL_KINDS)[number];

/** The wheels of one side drop by this roll, for a time. */
export interface Rut {
  atS: number;
  durationS: number;
  rollRad: number;
}

export interface GroundConditions {
  /** A plane that falls towards a direction on the map; and the fall of a crowned road to the vehicle's right. */
  slopeRad: number;
  downhillRad: number;
  camberRad: number;
  /** RMS, in waves of 2 to 20 m. */
  roughRollRad: number;
  roughPitchRad: number;
  ruts: Rut[];
  windMps: number;
  windTowardsRad: number;
}

export interface BodyConditions {
  /** By this share each axle's stiffness and the actuator's delay are off, up or down as the seed has it. */
  mismatch: number;
  /** In place of that, what each axle's stiffness is multiplied by. */
  frontStiffness?: number;
  rearStiffness?: number;
  rollHz: number;
  leanRadPerMps2: number;
  /** The driver goes no faster, whatever is advised. */
  mostSpeedMps?: number;
}

export interface SteeringConditions {
  /** In place of the mismatch, what the actuator's delay is multiplied by. */
  delayFactor?: number;
  /** What its rate is multiplied by; and its strength to the right, on top of that. */
  rateFactor: number;
  rightStrength: number;
  /** It does nothing about an error smaller than this. */
  deadBandRad: number;
  /** The whole free travel between the sensor and the wheels. */
  playRad: number;
  /** What the steering sensor reads with the wheels straight, and per radian. */
  steeringZeroRad: number;
  steeringScale: number;
  /** How fast that zero moves, as a steering wheel's does on hydraulic steering that leaks. */
  steeringCreepRadps: number;
  /** The wheel whose kingpin the sensor is on. It then reads more in a turn to that side than to the other. */
  kingpin?: "left" | "right";
  hasTorque: boolean;
}

export interface ReceiverConditions {
  /** The GGA quality, and the position's standard deviation on each axis. Half of its variance wanders slowly. */
  fixQuality: number;
  positionNoiseM: number;
  velocityNoiseMps: number;
  /** The time constant with which it smooths its velocity. */
  velocityLagS: number;
  fixRateHz: number;
  /** By default GGA, RMC and GST; and where the vehicle file has the antenna's height, SSI2 on the bus. */
  sentences: SentenceKind[];
  inertial?: InertialKind[];
  /** Added to the file's latency: always, and at random up to so much. */
  latencyErrorS: number;
  jitterS: number;
  /** Its height, where the vehicle file gives none; and how far ahead of the file's place it really is. */
  antennaHeightM?: number;
  antennaErrorM: number;
  /** Whether it reports the point on the ground under the antenna. */
  removesTilt: boolean;
  /** What the sensors are off by, beyond what the vehicle file says. */
  headingErrorRad: number;
  rollErrorRad: number;
  tiltNoiseRad: number;
}

/** How the simulated world differs from what the firmware is told. */
export interface Conditions extends GroundConditions, BodyConditions, SteeringConditions, ReceiverConditions {
  seed: number;
  faults: Fault[];
  /** How far to the left of the path the driver keeps until the ECU engages. */
  startOffsetM: number;
  /** A person who steers in place of the ECU, and whether assist mode is on for them. */
  motorist?: MotoristKind;
  assists?: boolean;
  /** The board's clock at the start. */
  clockStartUs: number;
}

export const DEFAULT_CONDITIONS: Conditions = {
  seed: 1,
  faults: [],
  startOffsetM: 0,
  clockStartUs: 0,

  slopeRad: 0,
  downhillRad: -Math.PI / 2,
  camberRad: 0,
  roughRollRad: 0,
  roughPitchRad: 0,
  ruts: [],
  windMps: 0,
  windTowardsRad: -Math.PI / 2,

  mismatch: 0.1,
  rollHz: 1.7,
  leanRadPerMps2: 0,

  rateFactor: 1,
  rightStrength: 1,
  deadBandRad: 0,
  playRad: 0,
  steeringZeroRad: 0,
  steeringScale: 1,
  steeringCreepRadps: 0,
  hasTorque: true,

  fixQuality: 4,
  positionNoiseM: 0.02,
  velocityNoiseMps: 0.03,
  velocityLagS: 0,
  fixRateHz: 10,
  sentences: ["GGA", "RMC", "GST"],
  latencyErrorS: 0,
  jitterS: 0.002,
  antennaErrorM: 0,
  removesTilt: false,
  headingErrorRad: 0,
  rollErrorRad: 0,
  tiltNoiseRad: 0.00175,
};
