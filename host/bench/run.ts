import { Info } from "../../assembly/boundary/link.js";
import { CanId } from "../../assembly/boundary/status.js";
import { InputError } from "../base/errors.js";
import { moduleCrc } from "../ecu/boards/build.js";
import { openPort, type Port, withBoard } from "../ecu/link/serial-port.js";
import { serialPathOf, type TargetName, withImage, withTarget } from "../ecu/targets/open.js";
import { placeMessages } from "../formats/bus/placement.js";
import type { Prepared } from "../planning/path/prepare.js";
import { rehearse } from "../planning/path/rehearse.js";
import { assess, type Assessment } from "./assess.js";
import { Drive } from "./drive.js";
import { driveInLockStep } from "./lock-step.js";
import { overPasses, type PassOptions } from "./passes.js";
import { driveInRealTime } from "./real-time.js";
import { type Conditions, DEFAULT_CONDITIONS } from "./world/conditions.js";

export interface BenchOptions extends Partial<Conditions>, PassOptions {
  target?: TargetName;
  distanceM?: number;
  /** Of a drive with more samples than this, at 50 a second, `drive.samples` has only a selection. */
  maxSamples?: number;
  /** For a serial target: the ports wired to the board's receiver input and to its CAN bus. */
  gnssPort?: string;
  slcanPort?: string;
  /** Of that adapter's serial port. */
  slcanBaud?: number;
  onProgress?: (stationM: number, goalM: number) => void;
}

export interface BenchResult extends Assessment {
  drive: Drive;
  /** Of the firmware that drove. */
  moduleCrc: number;
}

const ADAPTER_BAUD = 921600;

/** The bench cannot do what needs a message that the vehicle file has switched off. */
function checkMessages({ vehicle, route }: Prepared, { assists }: BenchOptions): void {
  const { placement } = placeMessages(vehicle);
  const needs: [string, unknown, CanId[]][] = [
    ["--assist needs DRIVER_REQUEST", assists, [CanId.DriverRequest]],
    ["A goal needs GOAL_X and GOAL_Y", route.scene?.goal, [CanId.GoalX, CanId.GoalY]],
  ];
  for (const [what, isWanted, ids] of needs) {
    if (isWanted && ids.some((id) => placement.idOf(id) === undefined))
      throw new InputError(`${what}. Under bus.messages in the vehicle file, give an id in place of off.`);
  }
}

function checkOptions({ target = "node", gnssPort, slcanPort, faults = [], assists, motorist }: BenchOptions): void {
  if (assists && !motorist) throw new InputError("--assist needs --driver, to say who steers.");
  const isSerial = serialPathOf(target) !== undefined;
  if (!isSerial && (gnssPort ?? slcanPort))
    throw new InputError("--gnss-port and --slcan-port need --target serial:PORT.");
  const impossible = faults.find(({ kind }) => (isSerial && kind === "late-tick") || (slcanPort && kind === "bus-off"));
  if (impossible)
    throw new InputError(
      `The fault ${impossible.kind} cannot be made on a real board from outside. Use another target.`,
    );
}

async function onBoard(
  drive: Drive,
  image: Uint8Array,
  path: string,
  options: BenchOptions,
  onProgress: (stationM: number) => void,
): Promise<BenchResult> {
  const ports: Port[] = [];
  const open = async (name: string | undefined, baud: number): Promise<Port | undefined> => {
    if (name !== undefined) ports.push(await openPort(name, baud));
    return name === undefined ? undefined : ports.at(-1);
  };
  try {
    const [gnss, slcan] = [
      await open(options.gnssPort, drive.setup.vehicle.receiver.baud),
      await open(options.slcanPort, options.slcanBaud ?? ADAPTER_BAUD),
    ];
    return await withBoard(path, async (link) => {
      const boardCrc = (await link.info())(Info.ModuleCrc);
      const realTime = await withImage(link, image, () => driveInRealTime(drive, { link, gnss, slcan }, onProgress));
      const assessment = assess(drive, `serial:${path}`, { blockage: drive.setup.blockage, realTime });
      if (link.failure) Object.assign(assessment.summary, { outcome: "released", message: link.failure.message });
      return { ...assessment, drive, moduleCrc: boardCrc };
    });
  } finally {
    await Promise.all(ports.map((port) => port.close()));
  }
}

/** Drives a prepared route in closed loop: in lock-step with a simulated target, or in real time with a board. */
export async function runBench(prepared: Prepared, options: BenchOptions = {}): Promise<BenchResult> {
  const { route, vehicle, image, path, blockage } = prepared;
  const { target = "node", distanceM, maxSamples } = options;
  checkOptions(options);
  checkMessages(prepared, options);
  if (route.passes && options.motorist) throw new InputError("Passes are for the ECU to steer. Leave out --driver.");
  if (!route.passes && (options.firstPass ?? options.passCount) !== undefined)
    throw new InputError("--first-pass and --pass-count need --passes.");
  if (path.length < 2) throw new RangeError(blockage?.message);
  const drive = new Drive({
    route,
    vehicle,
    // Only an attentive person sees what stands in the road.
    plan: options.motorist === "attentive" && route.scene ? rehearse(prepared).path : path,
    blockage,
    conditions: { ...DEFAULT_CONDITIONS, ...options },
    distanceM,
    maxSamples,
    ...(route.passes && overPasses(route, route.passes, vehicle, options)),
  });
  const onProgress = (stationM: number): void => options.onProgress?.(stationM, drive.goalM);
  const serialPath = serialPathOf(target);
  if (serialPath) return onBoard(drive, image, serialPath, options, onProgress);
  const measurements = await withTarget(target, image, async (running) => {
    await driveInLockStep(drive, running, onProgress);
    return running.measure();
  });
  return { ...assess(drive, target, { blockage, ...measurements }), drive, moduleCrc: moduleCrc() };
}
