import { fixed, maxOf } from "../../host/base/numbers.js";
import { Ecu } from "../../host/ecu/ecu.js";
import { type BaselineCalls, buildBaselines } from "./baselines.js";
import { driveCase, FIELD_CASES, type FieldCase, type FieldResult, WORN_TRACTOR } from "./field-cases.js";
import { type Cell, percent, printTable } from "./table.js";

/** The firmware was tuned on seeds below 200, and the baselines are on these. */
const TUNING_SEEDS = [1, 2];
const SEEDS = [201, 202, 203, 204, 205];

type Setting = [name: string, tune: (calls: BaselineCalls) => void];

const mean = (results: readonly FieldResult[], of: (result: FieldResult) => number): number =>
  results.reduce((sum, result) => sum + of(result), 0) / results.length;

async function driveAll(field: FieldCase, seeds: readonly number[], ecuFor?: () => Ecu): Promise<FieldResult[]> {
  const results: FieldResult[] = [];
  for (const seed of seeds) results.push(await driveCase(field, seed, ecuFor?.()));
  return results;
}

function cellsOf(results: readonly FieldResult[]): Cell[] {
  return [
    fixed(
      mean(results, ({ errorCm }) => errorCm),
      1,
    ),
    fixed(
      maxOf(results, ({ errorCm }) => errorCm),
      1,
    ),
    results.filter(({ failure }) => failure).length,
    fixed(
      mean(results, ({ activityDegps }) => activityDegps),
      2,
    ),
  ];
}

export async function benchField(): Promise<void> {
  const rows: Cell[][] = [];
  for (const field of FIELD_CASES) {
    const results = await driveAll(field, SEEDS);
    rows.push([
      field.name,
      String(field.limitCm),
      ...cellsOf(results),
      percent(mean(results, ({ outside }) => outside)),
    ]);
  }
  printTable(
    "Real vehicles",
    `The true rear axle's RMS distance from the path while the ECU steers, on Node, over seeds ${SEEDS.join(", ")}.`,
    ["Condition", "Aim, cm", "Mean, cm", "Worst seed", "Releases", "Wheel rate, °/s", "Outside two sigma"],
    rows,
  );
}

function withIntegrals(settings: readonly Setting[]): Setting[] {
  return settings.flatMap(([name, tune]) =>
    [0.03, 0.08, 0.2].map((gain): Setting => [
      `${name}, integral ${gain} rad/m²`,
      (calls) => {
        tune(calls);
        calls.useIntegral(gain);
      },
    ]),
  );
}

export async function benchFieldBaselines(): Promise<void> {
  const module = await buildBaselines();
  const driveWith = ([, tune]: Setting, seeds: readonly number[]): Promise<FieldResult[]> =>
    driveAll(WORN_TRACTOR, seeds, () => {
      const ecu = new Ecu(WORN_TRACTOR.prepared().image, module);
      tune(ecu.instance.calls as BaselineCalls);
      return ecu;
    });
  const pursuits = [1.5, 2, 2.5, 3.2].map((m): Setting => [`Pure pursuit, ${m} m`, (calls) => calls.usePurePursuit(m)]);
  const stanleys = (isForRear: boolean): Setting[] =>
    [1.5, 3, 5].flatMap((gain) =>
      [0, 0.2].map((damping): Setting => [
        `Stanley${isForRear ? " for the rear axle" : ""}, ${gain}/s, ${damping} s`,
        (calls) => calls.useStanley(gain, damping, isForRear),
      ]),
    );
  const rows: Cell[][] = [["Steerline", ...cellsOf(await driveAll(WORN_TRACTOR, SEEDS))]];
  for (const settings of [pursuits, stanleys(false), stanleys(true)].map(withIntegrals)) {
    let [best, leastCm] = [settings[0], Infinity];
    for (const setting of settings) {
      const errorCm = mean(await driveWith(setting, TUNING_SEEDS), (result) =>
        result.failure ? Infinity : result.errorCm,
      );
      if (errorCm < leastCm) [best, leastCm] = [setting, errorCm];
    }
    rows.push([best[0], ...cellsOf(await driveWith(best, SEEDS))]);
  }
  printTable(
    "Other trackers on the worn tractor",
    `Each gets the ECU's own pose, path and supervisor, an integral term, and the best setting of a grid on seeds ${TUNING_SEEDS.join(" and ")}. The figures are for seeds ${SEEDS.join(", ")}.`,
    ["Tracker", "Mean, cm", "Worst seed", "Releases", "Wheel rate, °/s"],
    rows,
  );
}
