import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Command } from "commander";
import { Avoidance } from "../../assembly/boundary/avoid.js";
import { ImageState } from "../../assembly/boundary/image.js";
import { Info, Mode, Request } from "../../assembly/boundary/link.js";
import { ManeuverPhase, Outcome } from "../../assembly/boundary/maneuver.js";
import { FixState, Gear, Reason, State } from "../../assembly/boundary/status.js";
import { checkWritable, writeOutputs } from "../base/files/output.js";
import { degrees } from "../base/numbers.js";
import type { Connection } from "../ecu/link/connection.js";
import { withBoard } from "../ecu/link/serial-port.js";
import { download, downloadPlacement } from "../ecu/link/transfer.js";
import { Log } from "../ecu/recording/log.js";
import { LOG_FILES, logOutputs } from "../ecu/recording/outputs.js";
import { RecordStream } from "../ecu/recording/stream.js";
import { inWords, isSteering, type Reports } from "../formats/can/protocol.js";
import { explainReason, fixQualityName } from "../formats/can/reasons.js";
import { example, numberFrom } from "./options.js";

interface Options {
  port: string;
  record?: string;
  duration?: number;
  json?: boolean;
}

const REFRESH_MS = 250;
const SILENCE_MS = 3000;

function maneuverWords({ Phase: phase, Outcome: outcome, WantedGear, Leg, Legs, ToCusp }: Reports): string[] {
  if (phase === ManeuverPhase.Idle) return [];
  const why = phase === ManeuverPhase.Refused ? ` (${inWords(Outcome[outcome])})` : "";
  const leg = Leg > 0 ? `, leg ${Leg} of ${Legs}, ${ToCusp.toFixed(2)} m ${inWords(Gear[WantedGear])}` : "";
  return [`manoeuvre ${inWords(ManeuverPhase[phase])}${why}${leg}`];
}

function obstacleWords(ecu: Reports): string[] {
  const held = `${ecu.TooMany ? "over " : ""}${ecu.Obstacles} obstacles, ${inWords(Avoidance[ecu.Avoidance])}`;
  return [...(ecu.Obstacles > 0 ? [held] : []), ...(ecu.IsAssisting ? [`share ${(100 * ecu.Share).toFixed(0)}%`] : [])];
}

export function statusLine(ecu: Reports): string {
  const cause =
    ecu.Blocker === Reason.NoImage ? `image ${inWords(ImageState[ecu.Image])}` : inWords(Reason[ecu.Blocker]);
  const state = inWords(State[ecu.State]).toUpperCase();
  const why =
    ecu.State === State.Standby ? ` (${cause})` : isSteering(ecu.State) ? ` (${inWords(Reason[ecu.Reason])})` : "";
  const station = ecu.Phase === ManeuverPhase.Idle ? ` at ${ecu.Station.toFixed(0)} m` : "";
  const error = ecu.HasHeading ? ` ±${(100 * ecu.PositionError).toFixed(0)} cm` : "";
  return [
    state + why,
    ...maneuverWords(ecu),
    ...obstacleWords(ecu),
    `fix ${fixQualityName(ecu.FixQuality)}, ${inWords(FixState[ecu.FixState])}${error}`,
    ecu.HasPath
      ? `${(100 * Math.abs(ecu.CrossTrack)).toFixed(1)} cm ${ecu.CrossTrack < 0 ? "right" : "left"}${station}`
      : "no path",
    `wheels ${degrees(ecu.Command)}`,
    `${ecu.Speed.toFixed(1)} m/s, advised ${ecu.AdvisorySpeed.toFixed(1)}`,
    `last release: ${inWords(Reason[ecu.ReleaseReason])}`,
  ].join(" | ");
}

/** On a terminal, a second line says what stands in the way, and its cure. The cursor is left on the first. */
function draw(ecu: Reports): void {
  const reason = ecu.State === State.Handover ? ecu.Reason : ecu.Blocker;
  const { what, cure } = explainReason(reason, ecu.Image);
  const lines = [statusLine(ecu), reason === Reason.None ? "" : `${what} ${cure}`];
  process.stdout.write(
    `${lines.map((line) => `\r${line.slice(0, process.stdout.columns - 1)}\x1b[K`).join("\n")}\x1b[A`,
  );
}

function show(ecu: Reports, json = false): void {
  if (json) console.log(JSON.stringify(ecu));
  else if (process.stdout.isTTY) draw(ecu);
  else console.log(statusLine(ecu));
}

async function watch(
  link: Connection,
  log: Log,
  { record, duration = Infinity, json }: Options,
): Promise<RecordStream> {
  const stream = new RecordStream(link, log);
  let heardMs = performance.now();
  let endMs = heardMs + 1000 * duration;
  process.once("SIGINT", () => (endMs = 0));
  await stream.start(record === undefined ? 0 : Mode.Restart, () => (heardMs = performance.now()));
  while (performance.now() < endMs && !link.failure) {
    link.post(Request.Input, [Buffer.alloc(3)]);
    await sleep(REFRESH_MS);
    if (performance.now() - heardMs > SILENCE_MS) link.fail("the board stopped ticking");
    show(log.reports, json);
  }
  stream.stop();
  if (process.stdout.isTTY && !json) console.log("\n");
  return stream;
}

async function monitor(options: Options): Promise<void> {
  const { record } = options;
  if (record !== undefined)
    checkWritable(
      LOG_FILES.map((name) => join(record, name)),
      [],
    );
  await withBoard(options.port, async (link) => {
    const info = await link.info();
    const moduleCrc = info(Info.ModuleCrc);
    if (info(Info.IsImageSetAside))
      console.error("Warning: the board kept resetting with its image, and runs without it. Upload one again.");
    const image = record === undefined || info(Info.IsImageSetAside) ? Buffer.of() : await download(link);
    const log = new Log(Date.now(), record !== undefined, await downloadPlacement(link));
    const { lostRecords } = await watch(link, log, options);
    if (record !== undefined) {
      writeOutputs(logOutputs(record, log, image, moduleCrc));
      if (lostRecords > 0)
        console.error(`Warning: the link lost ${lostRecords} ticks, so the recording ends at the first of them.`);
    }
    await link.request(Request.SetMode, [Buffer.of(0)]);
  });
}

export function addMonitor(program: Command): void {
  const command = program
    .command("monitor")
    .description("show a board's state, fix, error and last release as it runs")
    .requiredOption("--port <port>", "the serial port wired to the board's link")
    .option("--record <dir>", "restart the firmware, which must not be steering, and record it for replay")
    .option("--duration <s>", "stop after this long (default: at Ctrl-C)", numberFrom(0.1, 1e6))
    .option("--json", "print the ECU's reports as one JSON object a line")
    .action(monitor);
  example(command, "monitor --port /dev/ttyUSB0 --record first-drive");
}
