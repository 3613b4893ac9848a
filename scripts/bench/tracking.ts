import { fixed, maxOf, RAD_PER_DEG, rms } from "../../host/base/numbers.js";
import { assess } from "../../host/bench/assess.js";
import { Drive } from "../../host/bench/drive.js";
import { driveInLockStep } from "../../host/bench/lock-step.js";
import { type Conditions, DEFAULT_CONDITIONS } from "../../host/bench/world/conditions.js";
import { Ecu } from "../../host/ecu/ecu.js";
import { readRoute } from "../../host/formats/route/read.js";
import { readVehicle } from "../../host/formats/vehicle/read.js";
import { prepare, type Prepared } from "../../host/planning/path/prepare.js";
import { type BaselineCalls, buildBaselines } from "./baselines.js";
import { routeAlong, type Stint, truthOf } from "./made-drive.js";
import { hasShared, shared } from "./shared.js";
import { type Cell, printTable } from "./table.js";

export interface Tracked {
  /** Infinite if the ECU let go. */
  rmsM: number;
  /** The RMS rate of the road wheels. */
  activityRadps: number;
  /** The RMS of the lateral acceleration that the path does not call for, over half a second. */
  weaveMps2: number;
}

type Baseline = { module: WebAssembly.Module; tune: (calls: BaselineCalls) => void };

export const RTK: Partial<Conditions> = {};
export const DGPS: Partial<Conditions> = { fixQuality: 2, positionNoiseM: 0.3, velocityNoiseMps: 0.05 };
const DELAY_FACTORS = [0.5, 1, 1.5];
const SETTLING_S = 8;

/** About a minute of straights, bends and S-bends that need up to 2 m/s², or a radius of 10 m. */
export function windingRoad(speedMps: number): Prepared {
  const [unitM, most] = [Math.max(speedMps, 2.5), Math.min(2 / speedMps ** 2, 0.1)];
  const shape = [
    [12, 0],
    [4, 1],
    [3, 1],
    [4, 0],
    [5, 0],
    [3, -0.6],
    [2, -0.6],
    [5, 0.8],
    [2, 0.8],
    [6, -1],
    [3, -1],
    [4, 0],
    [10, 0],
  ];
  const stints = shape.map(([length, share]): Stint => [length * unitM, share * most]);
  const vehicle = { ...readVehicle(), top_speed_mps: speedMps, margin_m: 1 };
  vehicle.receiver.max_error_m = 1;
  return prepare(routeAlong(truthOf(stints), 2, 6), vehicle);
}

export async function track(
  prepared: Prepared,
  conditions: Partial<Conditions>,
  baseline?: Baseline,
): Promise<Tracked> {
  const ecu = new Ecu(prepared.image, baseline?.module);
  baseline?.tune(ecu.instance.calls as BaselineCalls);
  const drive = new Drive({ ...prepared, plan: prepared.path, conditions: { ...DEFAULT_CONDITIONS, ...conditions } });
  await driveInLockStep(drive, ecu);
  const { tracking } = assess(drive, "node", {});
  const { samples } = drive;
  const [stepS, fromS] = [
    samples[1].timeS,
    (samples.find(({ isEngaged }) => isEngaged)?.timeS ?? Infinity) + SETTLING_S,
  ];
  const reach = Math.round(0.5 / stepS);
  const counted = [...samples.keys()]
    .slice(reach, -reach)
    .filter((index) => samples[index].timeS > fromS && samples[index].isEngaged);
  const offsetAt = (index: number): number => tracking[index].offsetM;
  return {
    rmsM: drive.ending === "finished" ? rms(counted.map(offsetAt)) : Infinity,
    activityRadps: rms(counted.map((index) => (samples[index].steerRad - samples[index - 1].steerRad) / stepS)),
    weaveMps2: rms(
      counted.map(
        (index) => (offsetAt(index + reach) - 2 * offsetAt(index) + offsetAt(index - reach)) / (reach * stepS) ** 2,
      ),
    ),
  };
}

/** The setting whose worst RMS error over the delays is least: each is tuned on the very drives that it is judged on. */
async function best(
  prepared: Prepared,
  noise: Partial<Conditions>,
  module: WebAssembly.Module,
  settings: [string, Baseline["tune"]][],
): Promise<[string, Tracked[]]> {
  let found: [string, Tracked[]] = ["none holds the path", []];
  let leastM = Infinity;
  for (const [name, tune] of settings) {
    const runs: Tracked[] = [];
    for (const delayFactor of DELAY_FACTORS.toReversed()) {
      if (runs.every(({ rmsM }) => rmsM < leastM))
        runs.unshift(await track(prepared, { ...noise, delayFactor }, { module, tune }));
    }
    if (maxOf(runs, ({ rmsM }) => rmsM) < leastM) [found, leastM] = [[name, runs], maxOf(runs, ({ rmsM }) => rmsM)];
  }
  return found;
}

async function compare(
  label: string,
  prepared: Prepared,
  noise: Partial<Conditions>,
  module: WebAssembly.Module,
): Promise<Cell[][]> {
  const unitM = Math.max(prepared.vehicle.top_speed_mps, 2);
  const pursuits = [0.55, 0.35, 0.45, 0.7, 0.9, 1.2, 1.6, 2.2].map((share): [string, Baseline["tune"]] => [
    `Pure pursuit, ${fixed(share * unitM, 1)} m`,
    (calls) => calls.usePurePursuit(share * unitM),
  ]);
  const stanleys = (isForRear: boolean): [string, Baseline["tune"]][] =>
    [2, 4, 8, 1, 0.5].flatMap((gain) =>
      [0.15, 0, 0.3].map((damping): [string, Baseline["tune"]] => [
        `Stanley${isForRear ? " for the rear axle" : ""}, ${gain}/s, ${damping} s`,
        (calls) => calls.useStanley(gain, damping, isForRear),
      ]),
    );
  const ours: Tracked[] = [];
  for (const delayFactor of DELAY_FACTORS) ours.push(await track(prepared, { ...noise, delayFactor }));
  const all: [string, Tracked[]][] = [["Steerline", ours]];
  for (const settings of [pursuits, stanleys(false), stanleys(true)])
    all.push(await best(prepared, noise, module, settings));
  return all.map(([name, runs]) => [
    label,
    name,
    runs.map(({ rmsM }) => fixed(100 * rmsM, 1)).join(" / "),
    runs.map(({ activityRadps }) => fixed(activityRadps / RAD_PER_DEG, 2)).join(" / "),
    fixed(
      maxOf(runs, ({ weaveMps2 }) => weaveMps2),
      2,
    ),
  ]);
}

export async function benchTracking(): Promise<void> {
  const module = await buildBaselines();
  const rows: Cell[][] = [];
  if (hasShared("tracking on Norisring")) {
    const lap = readRoute(shared("routes", "tracks", "Norisring.csv"), { closed: true, laneWidth: 3.5 });
    rows.push(...(await compare("Norisring, 8.33 m/s, RTK", prepare(lap, readVehicle()), RTK, module)));
  }
  for (const [name, noise] of Object.entries({ RTK, DGPS })) {
    for (const speedMps of [1, 3, 8.33, 20])
      rows.push(...(await compare(`${speedMps} m/s, ${name}`, windingRoad(speedMps), noise, module)));
  }
  printTable(
    "Tracking",
    `The car on Node, seed 1, from ${SETTLING_S} s after engaging, with the actuator's true delay at ${DELAY_FACTORS.join(" / ")} times what the ECU is told. ` +
      "Unless named, the road is made up and needs up to 2 m/s². DGPS is 0.3 m of noise. The baselines get the ECU's own pose, path and supervisor, and " +
      "the setting of a grid that does best in each row. Weave is the worst RMS lateral acceleration that the path does not call for.",
    ["Drive", "Tracker", "RMS error, cm", "Wheel rate, °/s RMS", "Weave, m/s²"],
    rows,
  );
}
