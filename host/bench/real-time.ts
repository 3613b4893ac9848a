// Hardware in the loop: the simulated vehicle runs by the wall clock, against a board that runs by its own.
import { setTimeout as sleep } from "node:timers/promises";
import { FrameFlag } from "../../assembly/boundary/calls.js";
import { Mode, Request } from "../../assembly/boundary/link.js";
import { rounded } from "../base/numbers.js";
import type { Connection } from "../ecu/link/connection.js";
import type { Port } from "../ecu/link/serial-port.js";
import { encodeFrames } from "../ecu/link/step.js";
import { RecordStream } from "../ecu/recording/stream.js";
import { type CanFrame, formatFrame, isMuted } from "../formats/can/frame.js";
import { Slcan } from "../formats/can/slcan.js";
import { canBitrate } from "../formats/vehicle/schema.js";
import type { Drive } from "./drive.js";
import { TICK_S } from "./world/world.js";

const TICK_MS = 1000 * TICK_S;
const SILENCE_MS = 2000;

/** What is not given a port of its own goes over the link. */
export interface Wiring {
  link: Connection;
  gnss?: Port;
  slcan?: Port;
}

export interface RealTimeFigures {
  /** From sending a frame until the board's record of the tick that took it is back. */
  latencyMs: { median: number; p99: number; max: number };
  /** The board's ticks that came over 15 ms after the one before, and the longest such gap. */
  missedDeadlines: number;
  longestGapMs: number;
  /** The bench's own ticks that ran a whole period late, which is the computer's doing and not the board's. */
  lateBenchTicks: number;
  lostRecords: number;
}

function quantiles(values: number[]): RealTimeFigures["latencyMs"] {
  const sorted = values.sort((a, b) => a - b);
  const at = (share: number): number => rounded(sorted.at(Math.floor(share * (sorted.length - 1))) ?? 0, 1);
  return { median: at(0.5), p99: at(0.99), max: at(1) };
}

class Loop {
  readonly latenciesMs: number[] = [];
  heardMs = performance.now();
  private readonly sentMs = new Map<string, number>();
  private readonly adapter: Slcan | undefined;

  constructor(
    private readonly drive: Drive,
    private readonly wiring: Wiring,
  ) {
    const deliver = (frame: CanFrame): unknown => drive.world.deliver([frame]);
    const onBusOff = (): void => wiring.link.fail("the SLCAN adapter went bus-off; check the wiring and can_bitrate");
    this.adapter = wiring.slcan && new Slcan(wiring.slcan.stream, canBitrate(drive.setup.vehicle), deliver, onBusOff);
  }

  onRecord(received: readonly CanFrame[], sent: readonly CanFrame[]): void {
    this.heardMs = performance.now();
    this.drive.world.deliver(this.adapter ? sent.filter(isMuted) : sent);
    for (const key of received.map(formatFrame)) {
      const sentMs = this.sentMs.get(key);
      if (sentMs !== undefined) this.latenciesMs.push(this.heardMs - sentMs);
      this.sentMs.delete(key);
    }
  }

  tick(): void {
    const { link, gnss } = this.wiring;
    const [frames, { bytes }] = [this.drive.world.canFrames(), this.drive.world.gnssBytes()];
    for (const frame of frames) this.sentMs.set(formatFrame(frame), performance.now());
    if (bytes.length > 0) gnss?.stream.write(bytes);
    this.adapter?.send(frames.filter(({ id }) => !(id & FrameFlag.Error)));
    const tunnelled = gnss ? Buffer.of() : bytes;
    link.post(Request.Input, [
      Buffer.of(tunnelled.length & 0xff, tunnelled.length >> 8),
      tunnelled,
      encodeFrames(this.adapter ? [] : frames),
    ]);
    this.drive.advance();
  }

  end(): void {
    this.adapter?.leaveBus();
  }
}

/** The board must be on a trial of the image. It joins its bus only if that is wired to the SLCAN adapter. */
export async function driveInRealTime(
  drive: Drive,
  wiring: Wiring,
  onProgress?: (stationM: number) => void,
): Promise<RealTimeFigures> {
  const { link } = wiring;
  const [loop, stream] = [new Loop(drive, wiring), new RecordStream(link, drive.log)];
  for (const port of [wiring.gnss, wiring.slcan])
    port?.stream.on("error", (error) => link.fail(`another port failed (${error.message})`));
  const mode = Mode.Trial | Mode.Restart | (wiring.gnss ? 0 : Mode.TunnelGnss) | (wiring.slcan ? 0 : Mode.TunnelCan);
  await stream.start(mode, (record) => loop.onRecord(record.frames, record.sent));
  const startMs = (loop.heardMs = performance.now());
  let lateBenchTicks = 0;
  while (!drive.ending && !link.failure) {
    const waitMs = startMs + drive.world.tick * TICK_MS - performance.now();
    if (waitMs < -TICK_MS) lateBenchTicks++;
    await (waitMs > 0 ? sleep(waitMs) : new Promise(setImmediate));
    if (performance.now() - loop.heardMs > SILENCE_MS) link.fail("the board stopped ticking");
    loop.tick();
    onProgress?.(drive.stationM);
  }
  stream.stop();
  // The driver switches off, so that the board will take orders again.
  drive.world.driver.switchOff();
  for (let i = 0; i < 20 && !link.failure; i++) {
    loop.tick();
    await sleep(TICK_MS);
  }
  loop.end();
  const { missedDeadlines, longestGapUs, lostRecords } = stream;
  return {
    latencyMs: quantiles(loop.latenciesMs),
    missedDeadlines,
    longestGapMs: rounded(longestGapUs / 1000, 1),
    lateBenchTicks,
    lostRecords,
  };
}
