// Fits the actuator's dead time, dead band, lag and rate to how its sensor followed the commands.
import { clamp, lerp, maxOf, RAD_PER_DEG, rms } from "../base/numbers.js";
import type { Vehicle } from "../formats/vehicle/schema.js";
import { decide, type Fit, joined, type Model, mostProbable, rmsOf } from "./least-squares.js";
import type { DriveLog } from "./logs.js";
import { Signal } from "./signal.js";

/** The delay is the dead time and the lag together. A gentle drive shows their sum long before it tells them apart. */
export type ActuatorName = "delayS" | "deadShare" | "rateRadps" | "deadBandRad" | "leftExcess";
type Values = Record<ActuatorName, number>;

export interface ActuatorFit extends Fit<ActuatorName> {
  /** What the sensor read while engaged, and what the model says that it should have, in road-wheel radians. */
  compare(values: Values): { measured: Signal; modelled: Signal };
  errorRad: number;
}

/** An engaged stretch on an even grid of time, with the commands from a little before it. */
interface Stretch {
  startS: number;
  commandsRad: Float64Array;
  readings: { step: number; rad: number }[];
}

const STEP_S = 0.01;
/** Left out after engaging, while a valve takes up the wheels; and before letting go, when the driver may have them. */
const SETTLING_S = 1;
const LETTING_GO_S = 0.5;
const LEAST_S = 2;
/** The readings are thinned to this, as the next says little more. */
const READING_S = 0.05;
/** A rate counts as shown only if the fit is this many times worse without any limit. */
const SATURATION = 1.3;

function stretchesOf({ commands, readings }: DriveLog, toWheels: (readingRad: number) => number): Stretch[] {
  const spans: [fromS: number, toS: number][] = [];
  commands.timesS.forEach((timeS, index) => {
    if (Number.isNaN(commands.values[index])) return;
    const last = spans.at(-1);
    if (last && last[1] === commands.timesS[index - 1] && timeS - last[1] < LETTING_GO_S) last[1] = timeS;
    else spans.push([timeS, timeS]);
  });
  return spans
    .filter(([fromS, toS]) => toS - fromS > SETTLING_S + LETTING_GO_S + LEAST_S)
    .map(([startS, toS]) => {
      const length = Math.floor((toS - LETTING_GO_S - startS) / STEP_S);
      const commandsRad = Float64Array.from({ length }, (_, step) =>
        toWheels(commands.values[commands.indexAt(startS + (step + 0.5) * STEP_S)]),
      );
      const kept: Stretch["readings"] = [];
      for (
        let i = readings.indexAt(startS + SETTLING_S) + 1;
        readings.timesS[i] < startS + (length - 1) * STEP_S;
        i++
      ) {
        const step = (readings.timesS[i] - startS) / STEP_S;
        if (step - (kept.at(-1)?.step ?? 0) > READING_S / STEP_S - 0.5)
          kept.push({ step, rad: toWheels(readings.values[i]) });
      }
      return { startS, commandsRad, readings: kept };
    })
    .filter((stretch) => stretch.readings.length > 1);
}

/** The model's angle at each reading. It starts from the first. */
function follow(
  { commandsRad, readings }: Stretch,
  { delayS, deadShare, rateRadps, deadBandRad, leftExcess }: Values,
): Float64Array {
  const [deadTimeS, lagS] = [deadShare * delayS, (1 - deadShare) * delayS];
  const delay = clamp(deadTimeS, -STEP_S / 2, SETTLING_S - STEP_S) / STEP_S;
  const [whole, share, mostRad] = [
    Math.floor(delay),
    1 - Math.exp(-STEP_S / Math.max(lagS, 1e-3)),
    Math.abs(rateRadps) * STEP_S,
  ];
  let [step, angleRad, moveRad] = [Math.floor(readings[0].step), readings[0].rad, 0];
  const anglesRad = new Float64Array(readings.length);
  for (let i = 0; i < readings.length; i++) {
    const reading = readings[i];
    for (; step < reading.step; step++) {
      const errorRad = lerp(commandsRad[step - whole], commandsRad[step - whole - 1], delay - whole) - angleRad;
      const openingRad = Math.sign(errorRad) * Math.max(Math.abs(errorRad) - deadBandRad, 0);
      moveRad = clamp(openingRad * share, -mostRad, mostRad) * (1 + Math.sign(errorRad) * leftExcess);
      angleRad += moveRad;
    }
    anglesRad[i] = angleRad - (step - reading.step) * moveRad;
  }
  return anglesRad;
}

function fastestRadps({ readings }: Stretch): number {
  const reach = 4;
  return maxOf(
    [...readings.keys()].slice(reach),
    (i) =>
      Math.abs(readings[i].rad - readings[i - reach].rad) / ((readings[i].step - readings[i - reach].step) * STEP_S),
  );
}

/** Undefined if nothing sent it an angle for long enough. */
export function fitActuator(
  log: DriveLog,
  vehicle: Vehicle,
  toWheels: (readingRad: number) => number,
): ActuatorFit | undefined {
  const stretches = stretchesOf(log, toWheels);
  if (stretches.length === 0) return undefined;
  const { actuator, steer_rate_radps: rateRadps, steering } = vehicle;
  const delayS = actuator.dead_time_s + actuator.lag_s;
  const deadShare = delayS > 0 ? actuator.dead_time_s / delayS : 0.5;
  const model: Model<ActuatorName> = {
    unknowns: {
      delayS: { old: delayS, prior: 0.2, useful: 0.03, floor: 0.005 },
      deadShare: { old: deadShare, prior: 0.2, useful: 0.08, floor: 0.025 },
      rateRadps: { old: rateRadps, prior: rateRadps, useful: 0.1 * rateRadps, floor: 0.02 * rateRadps },
      deadBandRad: { old: (steering?.dead_band_deg ?? 0) * RAD_PER_DEG, prior: 0.02, useful: 0.002, floor: 0.0004 },
      // A cylinder with one rod, or a worn valve, is stronger to one side.
      leftExcess: { old: 0, prior: 0.15 },
    },
    residuals: (values) =>
      joined(stretches.map((stretch) => follow(stretch, values).map((rad, i) => stretch.readings[i].rad - rad))),
    perSecond: Math.round(1 / READING_S),
    noise: 0.0002,
  };
  // A limit that is never reached has no slope to be found by, so the search begins just under the fastest rate seen.
  const start = { delayS, deadShare, leftExcess: 0, deadBandRad: model.unknowns.deadBandRad.old };
  const limited = mostProbable(model, { ...start, rateRadps: 0.95 * Math.max(maxOf(stretches, fastestRadps), 0.01) });
  const unlimited = { ...model, residuals: (values: Values) => model.residuals({ ...values, rateRadps: Infinity }) };
  const free = mostProbable(unlimited);
  const used = rmsOf(unlimited, free) > SATURATION * rmsOf(model, limited) ? model : unlimited;
  const fit = decide(used, used === model ? limited : free);
  const compare: ActuatorFit["compare"] = (values) => {
    const [measured, modelled] = [new Signal(), new Signal()];
    for (const stretch of stretches)
      follow(stretch, values).forEach((rad, i) => {
        measured.add(stretch.startS + stretch.readings[i].step * STEP_S, stretch.readings[i].rad);
        modelled.add(stretch.startS + stretch.readings[i].step * STEP_S, rad);
      });
    return { measured, modelled };
  };
  return { ...fit, compare, errorRad: rms(Array.from(used.residuals(fit.after))) };
}
