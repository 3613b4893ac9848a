import { State } from "../../assembly/boundary/status.js";
import { InputError } from "../base/errors.js";
import { MAX_TEXT_BYTES } from "../base/files/input.js";
import { validate } from "../base/files/structured.js";
import { clamp } from "../base/numbers.js";
import { demoAction, type PlanOptions, type WorkAction, workAction } from "./actions.js";
import { Telemetry } from "./live/telemetry.js";
import type { Publish, Work } from "./messages.js";
import { Demo } from "./sources/demo.js";
import type { Observer, Source, Tick } from "./sources/source.js";
import { Drafts } from "./work/drafts.js";
import { Marks } from "./work/marks.js";
import { Recordings } from "./work/recordings.js";
import type { Vehicles } from "./work/vehicles.js";

const PULSE_MS = 100;
/** The ECU ticks a hundred times a second. */
const SILENT_PULSES = 4;
const CALIBRATED = "calibrated";
const SILENCE = "Nothing comes from the board. Check its cable and its power.";

export interface SessionOptions {
  vehicles: Vehicles;
  /** What the page's form begins with. */
  defaults: PlanOptions;
  /** The folder in which each recording gets one of its own. */
  out: string;
}

/** One ECU, and all that is being done with it from the page. It goes on whether or not a page is open. */
export class Session implements Observer {
  readonly drafts = new Drafts();
  readonly recordings: Recordings;
  private readonly telemetry: Telemetry;
  private readonly marks = new Marks();
  private readonly tasks = new Set<{ label: string }>();
  private readonly timer = setInterval(() => this.pulse(), PULSE_MS);
  /** The nudge from before a restart, until the firmware can take it again. */
  private owedNudgeM = 0;
  private silentPulses = SILENT_PULSES;
  private silence = SILENCE;
  private toldWork = "";

  constructor(
    private readonly source: Source,
    private readonly options: SessionOptions,
    private readonly publish: Publish,
  ) {
    this.telemetry = new Telemetry(options.vehicles.vehicle, publish);
    this.recordings = new Recordings(options.out);
    source.start(this);
  }

  private get work(): Work {
    const { source, options, recordings } = this;
    return {
      title: source.title,
      vehicles: options.vehicles.names,
      vehicle: options.vehicles.name,
      defaults: options.defaults,
      maxDroppedBytes: MAX_TEXT_BYTES,
      task: [...this.tasks].at(-1)?.label,
      draft: this.drafts.draft,
      marks: this.marks.onMap(this.telemetry.locator),
      recordingS: recordings.current && Math.floor(recordings.current.durationS),
      recorded: recordings.last,
      calibrated: recordings.calibration?.calibrated,
      demo: source instanceof Demo ? source.controls : undefined,
    };
  }

  /** Tells a new page how things stand. */
  catchUp(publish: Publish): void {
    this.telemetry.catchUp(publish);
    publish("work", this.work);
  }

  onImage(image: Uint8Array): void {
    this.telemetry.useImage(image);
  }

  onTick(tick: Tick): void {
    [this.silentPulses, this.silence] = [0, SILENCE];
    this.recordings.add(tick);
    this.telemetry.tick(tick);
    if (this.owedNudgeM === 0 || !this.recordings.current?.hasBegun || !this.telemetry.reports.HasPass) return;
    // If the link fails just now, the page says so, and shows the nudge that is in force when it is back.
    this.nudge(this.owedNudgeM).catch(() => undefined);
  }

  onPause(why: string): void {
    [this.silentPulses, this.silence] = [SILENT_PULSES, why];
    this.recordings.cut("The link was lost.");
  }

  /** Does what a page has sent, which may be anything. */
  async act(data: unknown): Promise<void> {
    const { source } = this;
    const isForDemo = demoAction.options.some(
      ({ shape }) => shape.type.value === (data as { type?: unknown } | null)?.type,
    );
    try {
      if (!isForDemo) await this.perform(validate("The request", workAction, data));
      else if (source instanceof Demo) source.act(validate("The request", demoAction, data));
      else
        throw new InputError(
          "That is only for the demo. A real board is engaged by its own switch, and never from the page.",
        );
    } finally {
      this.tellWork();
    }
  }

  /** Returns the folder of a recording that was under way. */
  async close(): Promise<string | undefined> {
    clearInterval(this.timer);
    this.drafts.close();
    try {
      return this.recordings.close();
    } finally {
      await this.source.close();
    }
  }

  private async perform(action: WorkAction): Promise<void> {
    const { drafts, telemetry } = this;
    const { vehicles } = this.options;
    switch (action.type) {
      case "vehicle":
        telemetry.useVehicle(vehicles.choose(action.name));
        return drafts.options && this.plan(drafts.options);
      case "plan":
        return this.plan(action.options);
      case "discard":
        return drafts.discard();
      case "upload":
        this.checkReleased("upload");
        if (this.recordings.current) throw new InputError("An upload restarts the ECU. Stop the recording first.");
        return this.during("Uploading", () => drafts.send((upload) => this.source.upload(upload)));
      case "mark":
        return this.marks.mark(action.end, this.liveLocator(), vehicles.vehicle);
      case "line":
        drafts.useLine(this.marks.line());
        return this.plan({ use: "passes", width: action.width });
      case "nudge": {
        const { reports, askedNudgeM = reports.Nudge } = telemetry;
        return this.nudge(askedNudgeM + (reports.IsAgainst ? -action.leftM : action.leftM));
      }
      case "unnudge":
        return this.nudge(0);
      case "record":
        return action.isOn ? this.beginRecording() : this.recordings.end();
      case "calibrate":
        return this.during("Calibrating", () => this.calibrate());
    }
  }

  private pulse(): void {
    if (++this.silentPulses > SILENT_PULSES)
      this.publish("stale", { why: this.silence, sentMs: Math.round(performance.now()) });
    this.tellWork();
  }

  private tellWork(): void {
    const { work } = this;
    const text = JSON.stringify(work);
    if (text !== this.toldWork) this.publish("work", work);
    this.toldWork = text;
  }

  private async during(label: string, job: () => Promise<void>): Promise<void> {
    const task = { label };
    this.tasks.add(task);
    try {
      await job();
    } finally {
      this.tasks.delete(task);
    }
  }

  private liveLocator(): Telemetry["locator"] {
    if (this.silentPulses >= SILENT_PULSES) throw new InputError(this.silence);
    return this.telemetry.locator;
  }

  /** The board would refuse too, but only after its stream had been broken off. */
  private checkReleased(verb: string): void {
    this.liveLocator();
    const { State: state } = this.telemetry.reports;
    if (state !== State.Standby && state !== State.Ready)
      throw new InputError(`The ECU is steering. Switch it off, and then ${verb}.`);
  }

  private plan(options: PlanOptions): Promise<void> {
    return this.during("Planning", () =>
      this.drafts.plan(options, this.options.vehicles.choose(), this.telemetry.unpacked),
    );
  }

  private async nudge(leftM: number): Promise<void> {
    const { telemetry } = this;
    const widthM = telemetry.unpacked?.passes?.widthM;
    this.owedNudgeM = 0;
    if (widthM === undefined) throw new InputError("Only parallel passes can be nudged. Upload an AB line first.");
    const mostMm = Math.min(Math.floor(500 * widthM), 0x7fff);
    const before = telemetry.askedNudgeM;
    telemetry.askedNudgeM = clamp(Math.round(1000 * leftM), -mostMm, mostMm) / 1000;
    await this.source.nudge(telemetry.askedNudgeM).catch((error: unknown) => {
      telemetry.askedNudgeM = before;
      throw error;
    });
  }

  private async beginRecording(): Promise<void> {
    if (this.recordings.current) return;
    this.checkReleased("record");
    const { image, reports, askedNudgeM = reports.Nudge } = this.telemetry;
    this.owedNudgeM = askedNudgeM;
    await this.recordings.begin(this.source, image);
  }

  private async calibrate(): Promise<void> {
    const { vehicles } = this.options;
    if (this.tasks.size > 1) throw new InputError("The console is busy. Try again when it is done.");
    const file = await this.recordings.calibrate(vehicles.file);
    if (file !== undefined) vehicles.offer(CALIBRATED, file);
  }
}
