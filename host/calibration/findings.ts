// Turns the fits into values of the vehicle file, each with its uncertainty or with what to drive to find it.
import { clamp, RAD_PER_DEG, rounded, wrapAngle } from "../base/numbers.js";
import type { Vehicle } from "../formats/vehicle/schema.js";
import type { ActuatorFit } from "./actuator-fit.js";
import type { Estimate } from "./least-squares.js";
import type { MotionFit } from "./motion-fit.js";

export interface Finding {
  /** In the vehicle file, with dots between the levels. */
  key: string;
  verdict: Estimate["verdict"];
  old: number;
  new: number;
  /** If the drive shows it: what was measured, and two standard deviations. */
  estimate?: number;
  twoSigma?: number;
  /** If not, what would. */
  advice?: string;
}

export interface Fits {
  motion?: MotionFit;
  actuator?: ActuatorFit;
  rollZero?: Estimate;
  hasArrivalTimes: boolean;
  hasHeadings: boolean;
}

interface Key {
  key: string;
  old: number;
  range: [low: number, high: number];
  decimals: number;
  advice: string;
  found?: Estimate;
  /** From the fit's unit into the file's. */
  factor?: number;
  offset?: number;
}

const DEG = 1 / RAD_PER_DEG;
const CIRCLES = "Drive a tight circle each way.";
const SLALOMS = "Drive a slalom at a walking pace, and another as fast as is safe.";
const FAST_BENDS = "Drive bends both slowly and fast, at 1 m/s² or more.";
const ENGAGED = "Let the ECU steer through some bends.";

function findingOf({ key, old, range, decimals, advice, found, factor = 1, offset = 0 }: Key): Finding {
  if (!found || found.verdict === "not shown") return { key, verdict: "not shown", old, new: old, advice };
  const estimate = offset + factor * found.value;
  const value = found.verdict === "changed" ? rounded(clamp(estimate, ...range), decimals) : old;
  const twoSigma = Number((2 * Math.abs(factor) * found.sigma).toPrecision(2));
  return {
    key,
    verdict: value === old ? "confirmed" : "changed",
    old,
    new: value,
    estimate: rounded(estimate, decimals + 1),
    twoSigma,
  };
}

/** A motor that counts from wherever it was switched on has no zero to write down. */
function hasOwnZero({ actuator }: Vehicle): boolean {
  return actuator.protocol !== "keya" && !(actuator.protocol === "dbc" && actuator.learn_zero);
}

/** The dead time, or the lag. If the drive shows only their sum, they share it as the old file had them. */
function partOfDelay({ estimates: { delayS, deadShare }, after }: ActuatorFit, part: 0 | 1): Estimate {
  const share = Math.abs(part - (deadShare.verdict === "not shown" ? after.deadShare : deadShare.value));
  const isChanged = delayS.verdict !== "not shown" && deadShare.verdict === "changed";
  return {
    value: share * delayS.value,
    sigma: Math.hypot(share * delayS.sigma, delayS.value * deadShare.sigma),
    verdict: isChanged ? "changed" : delayS.verdict,
  };
}

function sensorKeys(vehicle: Vehicle, { motion }: Fits): Key[] {
  const { sensor_zero_deg = 0, sensor_scale = 1, sensor_curve_per_rad = 0, play_deg = 0 } = vehicle.steering ?? {};
  const found = motion?.estimates;
  const zero: Key = {
    key: "steering.sensor_zero_deg",
    old: sensor_zero_deg,
    range: [-30, 30],
    decimals: 2,
    factor: DEG,
    found: found?.zeroRad,
    advice: "Drive 50 m straight, and back.",
  };
  return [
    ...(hasOwnZero(vehicle) ? [zero] : []),
    {
      key: "steering.sensor_scale",
      old: sensor_scale,
      range: [-5, 5],
      decimals: 3,
      found: found?.scale,
      advice: CIRCLES,
    },
    {
      key: "steering.sensor_curve_per_rad",
      old: sensor_curve_per_rad,
      range: [-0.8, 0.8],
      decimals: 3,
      found: found?.curvePerRad,
      advice: CIRCLES,
    },
    {
      key: "steering.play_deg",
      old: play_deg,
      range: [0, 3.4],
      decimals: 2,
      factor: DEG,
      found: found?.playRad,
      advice: "Weave gently, and then widely.",
    },
  ];
}

function actuatorKeys(vehicle: Vehicle, { actuator }: Fits): Key[] {
  const driven = actuator?.estimates;
  const isOwnLoop = vehicle.actuator.protocol === "keya";
  const engaged = isOwnLoop ? "The ECU closes this motor's loop itself, so the file's value holds." : ENGAGED;
  return [
    {
      key: "steering.dead_band_deg",
      old: vehicle.steering?.dead_band_deg ?? 0,
      range: [0, 3.4],
      decimals: 2,
      factor: DEG,
      found: driven?.deadBandRad,
      advice: engaged,
    },
    {
      key: "actuator.dead_time_s",
      old: vehicle.actuator.dead_time_s,
      range: [0, 0.3],
      decimals: 3,
      found: actuator && partOfDelay(actuator, 0),
      advice: engaged,
    },
    {
      key: "actuator.lag_s",
      old: vehicle.actuator.lag_s,
      range: [0, 0.3],
      decimals: 3,
      found: actuator && partOfDelay(actuator, 1),
      advice: engaged,
    },
    {
      key: "steer_rate_radps",
      old: vehicle.steer_rate_radps,
      range: [0.05, 10],
      decimals: 3,
      found: driven?.rateRadps,
      advice: "The actuator was never at its limit. To find that, let the ECU steer into a tight bend.",
    },
  ];
}

/** What is measured is the rear tyres' slip and the understeer gradient. The front tyres' is their sum. */
function tyreKeys({ front_slip_rad_per_mps2: front, rear_slip_rad_per_mps2: rear }: Vehicle, { motion }: Fits): Key[] {
  const { rearSlip, understeer } = motion?.estimates ?? {};
  const newRear = rearSlip?.verdict === "changed" ? rounded(clamp(rearSlip.value, 0, 0.05), 5) : rear;
  const isChanged = newRear !== rear || understeer?.verdict === "changed";
  const sum: Estimate | undefined = understeer &&
    rearSlip && {
      value: newRear + (understeer.verdict === "not shown" ? front - rear : understeer.value),
      sigma: Math.hypot(understeer.sigma, rearSlip.sigma),
      verdict: isChanged ? "changed" : understeer.verdict,
    };
  return [
    { key: "front_slip_rad_per_mps2", old: front, range: [newRear, 0.1], decimals: 5, found: sum, advice: FAST_BENDS },
    {
      key: "rear_slip_rad_per_mps2",
      old: rear,
      range: [0, 0.05],
      decimals: 5,
      found: rearSlip,
      advice: `${SLALOMS} A middling speed as well helps.`,
    },
  ];
}

function receiverKeys({ receiver }: Vehicle, { motion, rollZero, hasArrivalTimes, hasHeadings }: Fits): Key[] {
  const found = motion?.estimates;
  const { antenna_x_m, latency_s, heading_offset_deg, roll_zero_deg = 0, roll_sign = 1 } = receiver;
  const heading = found && {
    ...found.headingZeroRad,
    value: wrapAngle(found.headingZeroRad.value + heading_offset_deg / DEG),
  };
  const keys: (Key | false)[] = [
    {
      key: "receiver.antenna_x_m",
      old: antenna_x_m,
      range: [-15, 15],
      decimals: 2,
      found: found?.antennaXM,
      advice: SLALOMS,
    },
    {
      key: "receiver.latency_s",
      old: latency_s,
      range: [0, 0.3],
      decimals: 3,
      offset: latency_s,
      found: found?.earlyS,
      advice: hasArrivalTimes ? SLALOMS : "Only a recording from monitor --record shows it.",
    },
    hasHeadings && {
      key: "receiver.heading_offset_deg",
      old: heading_offset_deg,
      range: [-180, 180],
      decimals: 2,
      factor: DEG,
      found: heading,
      advice: "Drive 50 m straight, and back.",
    },
    (rollZero !== undefined || Boolean(receiver.antenna_z_m)) && {
      key: "receiver.roll_zero_deg",
      old: roll_zero_deg,
      range: [-30, 30],
      decimals: 2,
      factor: roll_sign * DEG,
      offset: roll_zero_deg,
      found: rollZero,
      advice: "With the roll sensor sending, drive the same ground both ways.",
    },
  ];
  return keys.filter((key) => key !== false);
}

export function findingsOf(vehicle: Vehicle, fits: Fits): Finding[] {
  return [sensorKeys, actuatorKeys, tyreKeys, receiverKeys].flatMap((keysOf) => keysOf(vehicle, fits)).map(findingOf);
}
