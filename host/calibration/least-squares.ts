// Fits a model to a drive, and decides which of its parameters the drive has shown.
import { levenbergMarquardt } from "ml-levenberg-marquardt";
import { inverse, Matrix } from "ml-matrix";
import { rms } from "../base/numbers.js";

export interface Unknown {
  /** What the vehicle file says. */
  old: number;
  /** How far off files are, as one standard deviation; about `centre`, if the drive has already ruled `old` out. */
  prior: number;
  centre?: number;
  /** The standard deviation within which it counts as shown. Without one it is a nuisance: fitted, but not in the file. */
  useful?: number;
  /** What the model's own faults add to that, however long the drive. */
  floor?: number;
  /** Its model is crude, so it may be off by so many of its standard deviations, and take others along. */
  crudeness?: number;
  /** No vehicle has less. An estimate below it only stands in for something else, and has not been shown. */
  least?: number;
}

export interface Estimate {
  value: number;
  sigma: number;
  /** `confirmed`: the drive agrees with the old value. */
  verdict: "changed" | "confirmed" | "not shown";
}

export type Values<Name extends string> = Record<Name, number>;

export interface Model<Name extends string> {
  unknowns: Record<Name, Unknown>;
  /** As many for any values, in order of time. */
  residuals(values: Values<Name>): Float64Array;
  /** So many of them make about a second. None is known better than `noise`. */
  perSecond: number;
  noise: number;
}

export interface Fit<Name extends string> {
  estimates: Record<Name, Estimate>;
  /** With the old file and with the new, and the nuisances fitted to each. */
  before: Values<Name>;
  after: Values<Name>;
}

/** In priors. Play and dead band have corners, which too fine a difference would catch on. */
const DIFFERENCE = 2e-3;
/** Stands in for a residual that is no number, as where a trial makes the model blow up. */
const ABSURD = 1e9;
const ROUNDS = 6;
const ITERATIONS_PER_ROUND = 3;
/** A value is changed only if it is this many standard deviations off. */
const SIGNIFICANT = 2;
/** Slow errors, such as the receiver's wander, hide from a second's correlation. */
const NOISE_MARGIN = 1.3;

/** The deviation of white noise that would leave as much doubt as these residuals, which are correlated (Newey and West 1987). */
function effectiveNoise(
  residuals: Float64Array,
  { perSecond, noise }: Pick<Model<string>, "perSecond" | "noise">,
): number {
  const covarianceAt = (lag: number): number =>
    residuals.subarray(lag).reduce((sum, value, i) => sum + value * residuals[i], 0) / residuals.length;
  let variance = covarianceAt(0);
  for (let lag = 1; lag < perSecond; lag++) variance += 2 * (1 - lag / perSecond) * covarianceAt(lag);
  return NOISE_MARGIN * Math.sqrt(Math.max(variance, covarianceAt(0), noise ** 2));
}

/** The most probable values, with only the `free` ones moved from `start`. They are searched for in units of their priors. */
class Search<Name extends string> {
  private noise: number;

  constructor(
    private readonly model: Model<Name>,
    private readonly start: Values<Name>,
    private readonly free: readonly Name[],
  ) {
    this.noise = effectiveNoise(model.residuals(start), model);
  }

  run(): Values<Name> {
    let scores = this.scoresOf(this.start);
    for (let round = 0, moved = Infinity; round < ROUNDS && moved > DIFFERENCE && scores.length > 0; round++) {
      const x = Array.from(this.weighted(scores).keys());
      const options = {
        initialValues: scores,
        maxIterations: ITERATIONS_PER_ROUND,
        gradientDifference: DIFFERENCE,
        damping: 1,
      };
      const { parameterValues } = levenbergMarquardt(
        { x, y: x.map(() => 0) },
        (trial) => {
          const weighted = this.weighted(trial);
          return (index) => weighted[index];
        },
        options,
      );
      moved = Math.hypot(...parameterValues.map((score, i) => score - scores[i]));
      scores = parameterValues;
      this.noise = effectiveNoise(this.model.residuals(this.valuesOf(scores)), this.model);
    }
    return this.valuesOf(scores);
  }

  /** Each free value's standard deviation, whatever the others are. */
  sigmasAt(values: Values<Name>): number[] {
    const scores = this.scoresOf(values);
    const here = this.weighted(scores);
    const jacobian = new Matrix(
      scores.map((score, i) =>
        this.weighted(scores.with(i, score + 5 * DIFFERENCE)).map((value, at) => (value - here[at]) / (5 * DIFFERENCE)),
      ),
    );
    const covariance = inverse(jacobian.mmul(jacobian.transpose()));
    const unknowns = this.free.map((name) => this.model.unknowns[name]);
    return unknowns.map(({ prior }, i) => {
      const pulls = unknowns.map(({ crudeness = 0 }, j) => {
        const sigma = Math.sqrt(covariance.get(j, j));
        return (Math.min(crudeness * sigma, 1) * covariance.get(i, j)) / sigma ** 2;
      });
      return prior * Math.hypot(Math.sqrt(covariance.get(i, i)), ...pulls);
    });
  }

  private scoresOf(values: Values<Name>): number[] {
    return this.free.map(
      (name) => (values[name] - centreOf(this.model.unknowns[name])) / this.model.unknowns[name].prior,
    );
  }

  private valuesOf(scores: readonly number[]): Values<Name> {
    const { unknowns } = this.model;
    return {
      ...this.start,
      ...Object.fromEntries(
        this.free.map((name, i) => [name, centreOf(unknowns[name]) + unknowns[name].prior * scores[i]]),
      ),
    };
  }

  /** The residuals over their noise, and then the priors'. */
  private weighted(scores: readonly number[]): Float64Array {
    const residuals = this.model.residuals(this.valuesOf(scores));
    const all = new Float64Array(residuals.length + scores.length);
    for (let i = 0; i < residuals.length; i++) {
      const score = residuals[i] / this.noise;
      all[i] = Math.abs(score) < ABSURD ? score : ABSURD;
    }
    all.set(scores, residuals.length);
    return all;
  }
}

function centreOf({ centre, old }: Unknown): number {
  return centre ?? old;
}

function valuesBy<Name extends string, T>(
  { unknowns }: Model<Name>,
  of: (unknown: Unknown, name: Name) => T,
): Record<Name, T> {
  return Object.fromEntries(
    (Object.keys(unknowns) as Name[]).map((name) => [name, of(unknowns[name], name)]),
  ) as Record<Name, T>;
}

/** Every unknown at once. */
export function mostProbable<Name extends string>(model: Model<Name>, start = valuesBy(model, centreOf)): Values<Name> {
  return new Search(model, start, Object.keys(start) as Name[]).run();
}

/** From the most probable values, keeps what the drive has shown to be different, and fits that again with the rest as they were. */
export function decide<Name extends string>(model: Model<Name>, best = mostProbable(model)): Fit<Name> {
  const names = Object.keys(best) as Name[];
  const sigmas = new Search(model, best, names).sigmasAt(best);
  const estimates = valuesBy(model, ({ old, useful = 0, floor = 0, least = -Infinity }, name): Estimate => {
    const sigma = Math.hypot(sigmas[names.indexOf(name)], floor);
    const differs = Math.abs(best[name] - old) > SIGNIFICANT * sigma;
    return {
      value: best[name],
      sigma,
      verdict: !(sigma <= useful && best[name] >= least) ? "not shown" : differs ? "changed" : "confirmed",
    };
  });
  const fitWith = (isFree: (name: Name) => boolean): Values<Name> => {
    const free = names.filter((name) => model.unknowns[name].useful === undefined || isFree(name));
    return new Search(
      model,
      valuesBy(model, ({ old }, name) => (free.includes(name) ? best[name] : old)),
      free,
    ).run();
  };
  const after = fitWith((name) => estimates[name].verdict === "changed");
  for (const name of names.filter((name) => estimates[name].verdict === "changed")) {
    // What is held at its old value may pull the rest along, but not beyond what the drive allows.
    const { value, sigma } = estimates[name];
    estimates[name].value = after[name] = Math.min(Math.max(after[name], value - sigma), value + sigma);
  }
  return {
    estimates,
    after,
    before: valuesBy(model, ({ old, useful }, name) => (useful === undefined ? after[name] : old)),
  };
}

export function rmsOf<Name extends string>(model: Model<Name>, values: Values<Name>): number {
  return rms(Array.from(model.residuals(values)));
}

/** Several runs of residuals, end to end. */
export function joined(parts: readonly Float64Array[]): Float64Array {
  const all = new Float64Array(parts.reduce((sum, part) => sum + part.length, 0));
  parts.reduce((at, part) => (all.set(part, at), at + part.length), 0);
  return all;
}
