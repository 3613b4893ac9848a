// What the sensors said during a drive, as the firmware itself reads it from a recording or a field capture.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { SensorRecord } from "../../assembly/boundary/sensors.js";
import { Gear } from "../../assembly/boundary/status.js";
import { InputError } from "../base/errors.js";
import type { PlanePoint } from "../base/geometry/plane.js";
import { Projection } from "../base/geometry/projection.js";
import { RAD_PER_DEG, wrapAngle } from "../base/numbers.js";
import { openWorkshop, startOn } from "../base/wasm/workshop.js";
import { readCapture, stepsOfCapture } from "../bench/capture.js";
import { deviceFor } from "../bench/world/actuators/index.js";
import { isobusDemand } from "../bench/world/actuators/isobus.js";
import type { Demand } from "../bench/world/rack.js";
import { putFrames } from "../ecu/ecu.js";
import { pack } from "../ecu/image/pack.js";
import type { Step } from "../ecu/link/step.js";
import { readRecording, RECORDING_FILE, stepsOf } from "../ecu/recording/file.js";
import { CAN_FILE, NMEA_FILE } from "../ecu/recording/outputs.js";
import type { CanFrame } from "../formats/can/frame.js";
import { routeFrom } from "../formats/route/read.js";
import type { Vehicle } from "../formats/vehicle/schema.js";
import { Signal } from "./signal.js";

export interface LoggedFix extends PlanePoint {
  timeS: number;
  /** RTK fixed, and not in reverse gear. */
  isGood: boolean;
}

export interface DriveLog {
  /** Whether times are those of arrival at the ECU, as in a recording. A capture's come from two clocks. */
  hasArrivalTimes: boolean;
  fixes: LoggedFix[];
  /** The steering sensor's, and what the actuator was told that it should read; NaN while released. */
  readings: Signal;
  commands: Signal;
  /** Two antennas' heading on the map, which is not wrapped; and the roll. Both are as the vehicle file corrects them. */
  headings: Signal;
  rolls: Signal;
}

export interface LogOptions {
  nmea?: string;
  can?: string;
  canInterface?: string;
  clockOffset?: number;
}

const WORST_FIX_M = 0.06;

/** Collects a log, a tick at a time. */
class Listener {
  readonly log: DriveLog;
  private readonly workshop;
  private readonly demandOf: (frame: CanFrame) => Demand | undefined;
  private projection: Projection | undefined;
  private convergenceDeg = 0;
  private lastUs: number | undefined;
  private timeS = 0;
  /** The time of each kind's last measurement. */
  private readonly seenUs = new Map<SensorRecord, number>();

  constructor(
    private readonly vehicle: Vehicle,
    hasArrivalTimes: boolean,
  ) {
    const { image } = pack(routeFrom([0, 100].map((x_m) => ({ x_m, y_m: 0 }))), vehicle);
    this.workshop = openWorkshop(image);
    startOn(this.workshop.calls.sensorsStart(image.length));
    const device = deviceFor(vehicle);
    this.demandOf = (frame) =>
      vehicle.actuator.protocol === "isobus" ? isobusDemand(frame, vehicle.wheelbase_m) : device.receive(frame);
    const [readings, commands, headings, rolls] = [1, 2, 3, 4].map(() => new Signal());
    this.log = { hasArrivalTimes, fixes: [], readings, commands, headings, rolls };
  }

  command(timeS: number, frame: CanFrame): void {
    const demand = this.demandOf(frame);
    if (demand) this.log.commands.add(timeS, demand.kind === "angle" ? demand.angleRad : NaN);
  }

  /** Returns the step's time in the log. */
  step({ timeUs, gnss, gnssAgeUs, frames }: Step): number {
    const { calls, mailbox } = this.workshop;
    this.timeS += ((timeUs - (this.lastUs ?? timeUs)) >>> 0) / 1e6;
    this.lastUs = timeUs;
    mailbox.set(gnss);
    calls.sensorsGnss(gnss.length, (timeUs - gnssAgeUs) | 0);
    putFrames(mailbox, frames);
    calls.sensorsCan(frames.length);
    calls.sensorsTick(timeUs | 0);

    const [readingRad, rollRad] = [SensorRecord.ReadingRad, SensorRecord.RollRad].map((at) => mailbox.readFloatLE(at));
    if (!Number.isNaN(readingRad)) this.log.readings.add(this.timeS, readingRad);
    this.ifNew(SensorRecord.FixUs, timeUs, (timeS) => this.takeFix(timeS));
    this.ifNew(SensorRecord.HeadingUs, timeUs, (timeS) => this.takeHeading(timeS));
    if (!Number.isNaN(rollRad)) this.ifNew(SensorRecord.RollUs, timeUs, (timeS) => this.log.rolls.add(timeS, rollRad));
    return this.timeS;
  }

  private ifNew(record: SensorRecord, nowUs: number, take: (timeS: number) => void): void {
    const timeUs = this.workshop.mailbox.readInt32LE(record);
    if (timeUs !== (this.seenUs.get(record) ?? 0)) take(this.timeS + ((timeUs - nowUs) | 0) / 1e6);
    this.seenUs.set(record, timeUs);
  }

  private takeFix(timeS: number): void {
    const { mailbox } = this.workshop;
    const { fixes } = this.log;
    if (timeS <= (fixes.at(-1)?.timeS ?? -Infinity)) return;
    if (!(mailbox.readFloatLE(SensorRecord.FixErrorM) < WORST_FIX_M))
      return void fixes.push({ timeS, x: 0, y: 0, isGood: false });
    const [latDeg, lonDeg] = [SensorRecord.Latitude, SensorRecord.Longitude].map(
      (at) => Number(mailbox.readBigInt64LE(at)) / 1e9,
    );
    this.projection ??= new Projection({ latDeg, lonDeg });
    const point = this.projection.toPlane({ latDeg, lonDeg });
    if (fixes.length % 10 === 0) this.convergenceDeg = this.projection.toEarth(point).convergenceDeg;
    fixes.push({
      x: point.x,
      y: point.y,
      timeS,
      isGood: mailbox.readInt32LE(SensorRecord.Gear) !== Gear.Reverse.valueOf(),
    });
  }

  private takeHeading(timeS: number): void {
    const { headings } = this.log;
    const bearingDeg = this.workshop.mailbox.readFloatLE(SensorRecord.HeadingDeg);
    const headingRad = (90 - bearingDeg + this.convergenceDeg - this.vehicle.receiver.heading_offset_deg) * RAD_PER_DEG;
    const lastRad = headings.values.at(-1) ?? 0;
    headings.add(timeS, lastRad + wrapAngle(headingRad - lastRad));
  }
}

/** The log of a recording's steps. */
export function logOfSteps(steps: Iterable<Step & { sent: readonly CanFrame[] }>, vehicle: Vehicle): DriveLog {
  const listener = new Listener(vehicle, true);
  for (const step of steps) {
    const timeS = listener.step(step);
    for (const frame of step.sent) listener.command(timeS, frame);
  }
  return listener.log;
}

function logOfCapture(nmeaFile: string, canFile: string, vehicle: Vehicle, options: LogOptions): DriveLog {
  const capture = readCapture(nmeaFile, canFile, options.clockOffset ?? 0, options.canInterface);
  const listener = new Listener(vehicle, false);
  for (const step of stepsOfCapture(capture, vehicle).steps) listener.step(step);
  for (const frame of capture.frames) listener.command(frame.timeS, frame);
  return listener.log;
}

/** The files of a folder that would be read: its recording if it has one and no log is named, or else its two logs. */
export function logFilesIn(folder: string, { nmea, can }: LogOptions = {}): string[] {
  const recording = join(folder, RECORDING_FILE);
  if (nmea === undefined && can === undefined && existsSync(recording)) return [recording];
  const logs = [join(folder, nmea ?? NMEA_FILE), join(folder, can ?? CAN_FILE)];
  const missing = logs.find((file) => !existsSync(file));
  if (missing === undefined) return logs;
  throw new InputError(
    `${missing}: no such file. Give a folder from monitor --record, or one with a receiver's log and a candump log (${NMEA_FILE} and ${CAN_FILE}, or as --nmea and --can say).`,
  );
}

export function readDriveLog(folder: string, vehicle: Vehicle, options: LogOptions = {}): DriveLog {
  const files = logFilesIn(folder, options);
  const log =
    files.length === 1
      ? logOfSteps(stepsOf(files[0], readRecording(files[0])), vehicle)
      : logOfCapture(files[0], files[1], vehicle, options);
  if (log.readings.values.length === 0)
    throw new InputError(
      `${files.at(-1)}: none of its frames is a steering angle of the ${vehicle.actuator.protocol ?? "steerline"} actuator in the vehicle file. Is that the vehicle which drove?`,
    );
  if (log.fixes.length === 0)
    throw new InputError(`${files[0]}: there is no fix in it. Check the receiver's wiring and baud rate.`);
  return log;
}
