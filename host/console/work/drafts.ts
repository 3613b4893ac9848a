import { Setting } from "../../../assembly/boundary/image.js";
import { InputError } from "../../base/errors.js";
import { unpack, type Unpacked } from "../../ecu/image/unpack.js";
import type { Vehicle } from "../../formats/vehicle/schema.js";
import type { PlanOptions } from "../actions.js";
import type { Draft, Drawing } from "../messages.js";
import type { Upload } from "../sources/source.js";
import { Dropped } from "./dropped.js";
import { runJob } from "./jobs.js";
import type { PlanRequest } from "./plan.js";

const SHAPE = [Setting.WheelbaseM, Setting.MinRadiusM, Setting.AntennaXM, Setting.AntennaYM, Setting.EngagesByPin];

/** An image holds the vehicle too, and one that was packed for another would steer badly or not at all. */
function vehicleWarnings(old: Unpacked | undefined, next: Unpacked | undefined): string[] {
  if (!old || !next) return [];
  const isSame = SHAPE.every((key) => old.settings[key] === next.settings[key]) && old.actuator.equals(next.actuator);
  const wheelbase = old.settings[Setting.WheelbaseM].toFixed(2);
  return isSame
    ? []
    : [
        `This also changes the vehicle: the ECU now has other settings, with a wheelbase of ${wheelbase} m. Check that the right vehicle is chosen.`,
      ];
}

/** The route that is being planned, before it goes to the ECU. */
export class Drafts {
  readonly dropped = new Dropped();
  draft: Draft | undefined;
  drawing: Drawing | undefined;
  /** Those of the plan that is being made or looked at. */
  options: PlanOptions | undefined;
  private upload: Upload | undefined;
  private line: PlanRequest["from"] | undefined;
  private running = new AbortController();
  private drawings = 0;

  /** What to plan from now on, in place of the dropped files; or without it, those again. */
  useLine(ends?: PlanRequest["from"]): void {
    this.discard();
    this.line = ends;
  }

  /** `current` is the ECU's image. A later call takes the place of one that is still at work. */
  async plan(options: PlanOptions, vehicle: Vehicle, current: Unpacked | undefined): Promise<void> {
    const source = this.line ? { path: this.line, name: "The AB line" } : this.dropped.source;
    if (!source) throw new InputError("There is nothing to plan. Drop a route or a field on the page first.");
    this.discard();
    this.options = options;
    const request = { from: source.path, options, vehicle, scratch: this.dropped.scratch };
    const planned = await runJob("plan", request, this.running.signal);
    if (!planned) return;
    const warnings = [...vehicleWarnings(current, planned.upload && unpack(planned.upload.image)), ...planned.warnings];
    [this.upload, this.drawing] = [planned.upload, planned.drawing];
    this.draft = {
      name: source.name,
      options: planned.options,
      verdict: this.dropped.localised(planned.verdict),
      outcome: planned.upload ? "planned" : "refused",
      tiles: planned.tiles,
      warnings: warnings.map((warning) => this.dropped.localised(warning)),
      drawingId: planned.drawing && ++this.drawings,
    };
  }

  async send(to: (upload: Upload) => Promise<void>): Promise<void> {
    const { upload, draft } = this;
    if (!upload || !draft) throw new InputError("There is no planned route to upload. Drop one on the page first.");
    await to(upload);
    if (draft !== this.draft) return;
    this.discard();
    this.draft = {
      ...draft,
      outcome: "uploaded",
      verdict: "The ECU has checked it and is using it.",
      warnings: [],
      drawingId: undefined,
    };
  }

  discard(): void {
    this.running.abort();
    this.running = new AbortController();
    this.options = this.draft = this.drawing = this.upload = undefined;
  }

  close(): void {
    this.discard();
    this.dropped.close();
  }
}
