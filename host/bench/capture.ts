// A capture made in the field by other tools: a receiver's log and a candump log, lined up by their clocks.
import { FrameFlag, Mailbox, Timing } from "../../assembly/boundary/calls.js";
import { InputError } from "../base/errors.js";
import { readLog, readText } from "../base/files/input.js";
import type { Position } from "../base/geometry/projection.js";
import { MAX_STEP_FRAMES } from "../ecu/ecu.js";
import { filtersFor } from "../ecu/image/filters.js";
import type { Step } from "../ecu/link/step.js";
import { Log } from "../ecu/recording/log.js";
import type { Target } from "../ecu/targets/target.js";
import { placeMessages } from "../formats/bus/placement.js";
import { asOneBus, onInterface, parseCandump, type TimedFrame } from "../formats/can/candump.js";
import type { Reports } from "../formats/can/protocol.js";
import { openParser, readFixes } from "../formats/nmea/log.js";
import type { Vehicle } from "../formats/vehicle/schema.js";
import { SLICES_PER_TICK } from "./lock-step.js";
import { ageUs, SerialLine } from "./world/serial-line.js";
import { TICK_S } from "./world/world.js";

const DAY_S = 86400;
const MAX_DURATION_S = 12 * 3600;
const TIMED_SENTENCE = /\$(?:[A-Z]{2}(?:GGA|GNS|RMC),|PAOGI,|PANDA,|KSXT,\d{8})(\d\d)(\d\d)(\d\d(?:\.\d+)?),/g;
/** The ECU's pose, tracking and route reports have all been renewed by this tick of every ten. */
const SAMPLE_PHASE = 9;

/** The bytes from one epoch's first timed sentence to the next's. */
interface Burst {
  timeS: number;
  bytes: Buffer;
}

export interface Capture {
  /** Seconds since 1970 on the CAN log's clock. Other times count from it. */
  startS: number;
  durationS: number;
  bursts: Burst[];
  frames: TimedFrame[];
}

/** What the ECU reported at one moment, with the antenna's position at the last fix before it. */
export interface CaptureSample extends Reports {
  timeS: number;
  antenna?: Position;
}

/** NMEA times are times of day, so each is put on the day that brings it nearest to the one before. */
function burstsIn(bytes: Buffer, nearS: number): Burst[] {
  const starts: { timeS: number; at: number }[] = [];
  for (const { 1: hours, 2: minutes, 3: seconds, index } of bytes.toString("latin1").matchAll(TIMED_SENTENCE)) {
    const ofDayS = Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
    const lastS = starts.at(-1)?.timeS;
    const timeS = ofDayS + DAY_S * Math.round(((lastS ?? nearS) - ofDayS) / DAY_S);
    if (lastS === undefined || (timeS > lastS && timeS - lastS < 3600)) starts.push({ timeS, at: index });
  }
  return starts.map(({ timeS, at }, i) => ({ timeS, bytes: bytes.subarray(at, starts.at(i + 1)?.at) }));
}

/** `clockOffsetS` is how far the CAN log's clock is ahead of UTC. `canInterface` picks one of those in the log. */
export function readCapture(nmeaFile: string, canFile: string, clockOffsetS: number, canInterface?: string): Capture {
  const logged = parseCandump(canFile, readText(canFile)).sort((a, b) => a.timeS - b.timeS);
  const frames = canInterface === undefined ? logged : onInterface(canFile, logged, canInterface);
  if (frames.length === 0) throw new InputError(`${canFile}: there are no frames in it. Record with candump -l.`);
  const [startS, durationS] = [frames[0].timeS, frames[frames.length - 1].timeS - frames[0].timeS];
  if (durationS > MAX_DURATION_S)
    throw new InputError(`${canFile}: it spans more than ${MAX_DURATION_S / 3600} hours. Split it.`);
  const all = burstsIn(readLog(nmeaFile), startS - clockOffsetS).map((burst) => ({
    ...burst,
    timeS: burst.timeS + clockOffsetS - startS,
  }));
  if (all.length === 0) throw new InputError(`${nmeaFile}: there is no fix with a time in it. Is it an NMEA log?`);
  const bursts = all.filter(({ timeS }) => timeS >= 0 && timeS <= durationS);
  if (bursts.length === 0) {
    const guess = (clockOffsetS - all[0].timeS).toFixed(2);
    throw new InputError(
      `${nmeaFile} and ${canFile} cover different times. If they began together, use --clock-offset ${guess}.`,
    );
  }
  return { startS, durationS, bursts, frames: frames.map((frame) => ({ ...frame, timeS: frame.timeS - startS })) };
}

/** What a board would have handed the firmware, a tick at a time. */
export function stepsOfCapture(capture: Capture, vehicle: Vehicle): { steps: Iterable<Step>; warnings: string[] } {
  const filters = filtersFor(vehicle, true);
  const isWanted = ({ id }: TimedFrame): boolean =>
    (id & FrameFlag.Error) !== 0 || filters.some(([match, mask]) => ((id ^ match) & mask) === 0);
  const { frames: wanted, warnings } = asOneBus(capture.frames.filter(isWanted));
  function* steps(): Generator<Step> {
    const line = new SerialLine(vehicle.receiver.baud);
    let [nextFrame, nextBurst] = [0, 0];
    for (let tick = 0; tick * TICK_S <= capture.durationS; tick++) {
      const timeS = tick * TICK_S;
      for (; nextBurst < capture.bursts.length && capture.bursts[nextBurst].timeS <= timeS; nextBurst++)
        line.send(capture.bursts[nextBurst].bytes, capture.bursts[nextBurst].timeS + vehicle.receiver.latency_s);
      const first = nextFrame;
      while (
        nextFrame < wanted.length &&
        nextFrame - first < MAX_STEP_FRAMES &&
        wanted[nextFrame].timeS <= timeS + 1e-6
      )
        nextFrame++;
      const arrival = line.take(timeS, Mailbox.Bytes);
      yield {
        timeUs: (tick * Timing.TickUs) >>> 0,
        slices: SLICES_PER_TICK,
        gnss: arrival.bytes,
        gnssAgeUs: ageUs(arrival, timeS),
        frames: wanted.slice(first, nextFrame),
      };
    }
  }
  return { steps: steps(), warnings };
}

/** Runs the firmware on a capture, in open loop: what it would have sent changes nothing. */
export async function replayCapture(
  capture: Capture,
  vehicle: Vehicle,
  target: Target,
): Promise<{ log: Log; samples: CaptureSample[]; warnings: string[] }> {
  const { steps, warnings } = stepsOfCapture(capture, vehicle);
  const log = new Log(capture.startS * 1000, true, placeMessages(vehicle).placement);
  const parser = openParser();
  const samples: CaptureSample[] = [];
  let [tick, nextBurst] = [0, 0];
  let antenna: Position | undefined;
  for (const step of steps) {
    const timeS = tick * TICK_S;
    for (; nextBurst < capture.bursts.length && capture.bursts[nextBurst].timeS <= timeS; nextBurst++)
      antenna = readFixes(capture.bursts[nextBurst].bytes, parser).find((gga) => gga.quality)?.position;
    const { slices, spans, sent } = await target.step(step);
    log.spans.push(...spans);
    log.add(timeS, { ...step, slices, sent });
    if (tick++ % 10 === SAMPLE_PHASE) samples.push({ ...log.reports, timeS, antenna });
  }
  return { log, samples, warnings };
}
