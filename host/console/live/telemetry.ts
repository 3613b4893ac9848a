import { FrameFlag } from "../../../assembly/boundary/calls.js";
import { CanId, Reason, State } from "../../../assembly/boundary/status.js";
import { rounded } from "../../base/numbers.js";
import { placementIn } from "../../ecu/image/bus.js";
import { settingsOf } from "../../ecu/image/settings.js";
import { unpack, type Unpacked } from "../../ecu/image/unpack.js";
import { type Placement, USUAL_PLACES } from "../../formats/can/placement.js";
import { blankReports, encodeMessage, inWords, type Reports, takeReport } from "../../formats/can/protocol.js";
import type { Vehicle } from "../../formats/vehicle/schema.js";
import { History } from "../history.js";
import type { Live, Publish, Site, StateName } from "../messages.js";
import type { Tick } from "../sources/source.js";
import { adviceOn, factsOf } from "./advice.js";
import { Locator } from "./locator.js";
import { OwnPath } from "./own-path.js";
import { Sightings } from "./sightings.js";
import { placeOf, siteOf } from "./site.js";

const FRESH_FIX_S = 1.5;
/** A copy of the firmware is told the nudge this often, in ticks, as it takes none before it has checked its image. */
const NUDGE_TICKS = 50;

/** Turns the ECU's ticks into what the page shows, the same for a board and for the demo. */
export class Telemetry {
  reports: Reports = blankReports();
  image: Uint8Array = Buffer.of();
  unpacked: Unpacked | undefined;
  locator: Locator;
  /** Until the ECU has moved over to it. */
  askedNudgeM: number | undefined;
  private site: Site;
  private placement: Placement = USUAL_PLACES;
  private history = new History();
  private path = new OwnPath();
  private sightings = new Sightings();
  /** The last handover's reason, if that was how steering last ended. */
  private warning: Reason | undefined;
  private timeS = 0;
  private steeredS = -Infinity;
  private last = { tickS: 0, atMs: performance.now() };
  private ticks = 0;

  /** The `vehicle` is drawn while the ECU has no image to say what it is. */
  constructor(
    private vehicle: Vehicle,
    private readonly publish: Publish,
  ) {
    this.locator = new Locator([], this.settings);
    this.site = siteOf(undefined, this.settings);
  }

  private get settings(): number[] {
    return this.unpacked?.settings ?? [...settingsOf(this.vehicle, "body")];
  }

  /** Tells a page what it has missed. */
  catchUp(publish: Publish): void {
    publish("site", this.site);
    publish("past", this.history.past);
    publish("path", this.path.lines());
  }

  useVehicle(vehicle: Vehicle): void {
    this.vehicle = vehicle;
    this.locator.settings = this.settings;
    if (!this.unpacked) this.publish("site", (this.site = siteOf(undefined, this.settings)));
  }

  /** Another image has another map grid, on which the track so far has no place. */
  useImage(image: Uint8Array): void {
    if (Buffer.compare(image, this.image) === 0) return;
    [this.image, this.unpacked, this.placement] = [image, unpack(image), placementIn(image)];
    this.locator = new Locator(this.unpacked?.anchors ?? [], this.settings);
    this.site = siteOf(this.unpacked, this.settings);
    [this.history, this.path] = [new History(), new OwnPath()];
    this.catchUp(this.publish);
  }

  tick({ timeS, record, spans, begins, truth }: Tick): void {
    if (begins) this.begin(begins, timeS);
    const seconds = timeS - this.last.tickS;
    this.last = { tickS: timeS, atMs: performance.now() };
    this.timeS += seconds;
    const { reports, locator, placement } = this;
    const stateBefore = reports.State;
    for (const frame of record.sent) takeReport(reports, frame, placement);
    if (reports.State > State.Ready) this.steeredS = this.timeS;
    if (reports.State === State.Handover) this.warning = reports.Reason;
    else if (reports.State === State.Engaged || reports.State === State.Watching) this.warning = undefined;
    locator.tick(seconds, record.gnss, reports);
    for (const frame of record.frames)
      if (locator.pose)
        this.sightings.take({ ...frame, id: placement.usualIdOf(frame) }, this.timeS, locator.pose, locator.speedMps);
    this.path.tick(this.path.isShadowed ? this.withNudge(record) : record, spans, locator.pose);
    if (Math.abs((this.askedNudgeM ?? Infinity) - reports.Nudge) < 0.001) this.askedNudgeM = undefined;
    // The other reports take ten ticks to come round, and until then the blanks would be taken for news.
    const hasStatus = record.sent.some((frame) => placement.usualIdOf(frame) === CanId.Status.valueOf());
    if (++this.ticks >= 10 && (hasStatus || reports.State !== stateBefore)) this.report(truth?.());
  }

  private begin(begins: Tick["begins"], timeS: number): void {
    this.timeS += (performance.now() - this.last.atMs) / 1000;
    this.last.tickS = timeS;
    this.path = new OwnPath(begins === "joined" && this.unpacked ? this.image : undefined);
    [this.reports, this.sightings, this.ticks] = [blankReports(), new Sightings(), 0];
    this.warning = this.askedNudgeM = undefined;
  }

  private withNudge(record: Tick["record"]): Tick["record"] {
    if (this.ticks % NUDGE_TICKS !== 0 || record.frames.length > 16) return record;
    const { data } = encodeMessage("FIELD_NUDGE", 0, { Nudge: this.reports.Nudge });
    return { ...record, frames: [...record.frames, { id: FrameFlag.Error | FrameFlag.LinkNudge, data }] };
  }

  private report(truth: Live["truth"]): void {
    const { reports: ecu, locator, path } = this;
    const hasFix = locator.fixAgeS < FRESH_FIX_S;
    const live: Live = {
      timeS: rounded(this.timeS, 3),
      state: inWords(State[ecu.State]) as StateName,
      // A driver who answers a handover ends it, but is not why it began.
      advice: adviceOn(ecu, this.warning ?? ecu.ReleaseReason, this.timeS - this.steeredS),
      pose: locator.pose && placeOf(locator.pose),
      hasHeading: locator.hasHeading,
      crossTrackM: ecu.HasPath && ecu.HasHeading ? rounded(ecu.CrossTrack, 3) : undefined,
      wheelsRad: rounded(ecu.Command, 4),
      speedMps: hasFix || ecu.HasHeading ? rounded(locator.speedMps, 2) : undefined,
      advisoryMps: rounded(ecu.AdvisorySpeed, 2),
      facts: factsOf(ecu, hasFix ? locator.quality || ecu.FixQuality : 0),
      pass: ecu.HasPass
        ? {
            number: ecu.Pass,
            isAgainst: ecu.IsAgainst !== 0,
            nudgeM: ecu.Nudge,
            askedNudgeM: this.askedNudgeM ?? ecu.Nudge,
          }
        : undefined,
      isWorking: ecu.Working !== 0,
      obstacles: this.sightings.outlinesAt(this.timeS),
      truth,
    };
    this.history.add(live);
    if (path.hasChanged) this.publish("path", path.lines());
    path.hasChanged = false;
    this.publish("live", { ...live, sentMs: Math.round(performance.now()) });
  }
}
