// The default protocol, read from the project's own DBC file.
import { Checksum } from "../../../assembly/boundary/actuator.js";
import type { Avoidance } from "../../../assembly/boundary/avoid.js";
import type { ImageState } from "../../../assembly/boundary/image.js";
import type { ManeuverPhase, Outcome } from "../../../assembly/boundary/maneuver.js";
import {
  FixState,
  type Gear,
  Reason,
  type RoadAhead,
  type RollState,
  State,
} from "../../../assembly/boundary/status.js";
import { InputError, quoted } from "../../base/errors.js";
import { packageFile } from "../../base/package-files.js";
import { checksumOf } from "./checksums.js";
import { type Message, readDbc } from "./dbc.js";
import type { CanFrame } from "./frame.js";
import { USUAL_PLACES } from "./placement.js";
import { readValue, toRaw, writeRaw } from "./signal.js";

export const PROTOCOL_DBC = packageFile("steerline.dbc");

export const OWN_MESSAGES: readonly Message[] = readDbc(PROTOCOL_DBC);

const messages = new Map(OWN_MESSAGES.map((message) => [message.name, message]));
const byId = new Map(OWN_MESSAGES.map((message) => [message.id, message]));
const reports = new Map([...byId].filter(([, { name }]) => name.startsWith("ECU_")));

/** The latest of everything that the ECU broadcasts, under the signals' names. */
export interface Reports {
  State: State;
  Reason: Reason;
  Blocker: Reason;
  ReleaseReason: Reason;
  AdvisorySpeed: number;
  Speed: number;
  FixState: FixState;
  FixQuality: number;
  HasHeading: number;
  Heading: number;
  PositionError: number;
  HasPath: number;
  CrossTrack: number;
  HeadingError: number;
  Command: number;
  RoadAhead: RoadAhead;
  Station: number;
  ToBend: number;
  ToStop: number;
  Phase: ManeuverPhase;
  Outcome: Outcome;
  WantedGear: Gear;
  Leg: number;
  Legs: number;
  ToCusp: number;
  Avoidance: Avoidance;
  TooMany: number;
  IsAssisting: number;
  Obstacles: number;
  Share: number;
  NeededCurvature: number;
  Detours: number;
  Image: ImageState;
  NmeaBadChecksums: number;
  NmeaMalformed: number;
  PoorFixes: number;
  Jumps: number;
  CanBadFrames: number;
  LateTicks: number;
  RollState: RollState;
  SteeringZero: number;
  SteeringGain: number;
  SideSlip: number;
  Play: number;
  Roll: number;
  Working: number;
  HasPass: number;
  IsAgainst: number;
  IsEased: number;
  Pass: number;
  Nudge: number;
  ToSwitch: number;
}

export function blankReports(): Reports {
  const names = [...reports.values()].flatMap(({ signals }) => [...signals.keys()]);
  const zeros = Object.fromEntries(names.map((name) => [name, 0])) as unknown as Reports;
  return {
    ...zeros,
    State: State.Standby,
    Reason: Reason.PowerOn,
    Blocker: Reason.PowerOn,
    FixState: FixState.Missing,
  };
}

/** Updates the reports if the frame is one of them. */
export function takeReport(latest: Reports, frame: CanFrame, placement = USUAL_PLACES): void {
  for (const signal of reports.get(placement.usualIdOf(frame))?.signals.values() ?? []) {
    (latest as unknown as Record<string, number>)[signal.name] = readValue(signal, frame.data);
  }
}

export function isReport({ id }: Pick<CanFrame, "id">): boolean {
  return reports.has(id);
}

export function isSteering(state: State): boolean {
  return state === State.Engaged || state === State.Handover;
}

/** A message of the default protocol, with its CRC. `count` is how many were sent before it. */
export function encodeMessage(name: string, count: number, values: Record<string, number>): CanFrame {
  const message = messages.get(name);
  if (!message) throw new InputError(`steerline.dbc has no message ${quoted(name)}.`);
  const { id, length, signals } = message;
  for (const key in values) if (!signals.has(key)) throw new InputError(`${name} has no signal ${quoted(key)}.`);
  const frame = { id, data: Buffer.alloc(length) };
  for (const signal of signals.values()) {
    writeRaw(signal, frame.data, toRaw(signal, signal.name === "Counter" ? count % 15 : (values[signal.name] ?? 0)));
  }
  frame.data[0] = checksumOf(Checksum.AutosarP1, frame, 0, id);
  return frame;
}

export interface Decoded {
  name: string;
  /** In their units, with `Counter` and `Crc`. */
  signals: Record<string, number>;
  isCrcRight: boolean;
}

/** A frame of the default protocol; or undefined if it is none, by its identifier or its length. */
export function decodeMessage(frame: CanFrame): Decoded | undefined {
  const message = byId.get(frame.id);
  if (message?.length !== frame.data.length) return undefined;
  const values = [...message.signals.values()].map((signal) => [signal.name, readValue(signal, frame.data)] as const);
  return {
    name: message.name,
    signals: Object.fromEntries(values),
    isCrcRight: frame.data[0] === checksumOf(Checksum.AutosarP1, frame, 0, frame.id),
  };
}

/** "PositionJump" as "position jump". */
export function inWords(name: string | undefined): string {
  return (name ?? "unknown").replace(/(?<=.)(?=[A-Z])/g, " ").toLowerCase();
}
