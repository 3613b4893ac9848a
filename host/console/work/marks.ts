import { InputError } from "../../base/errors.js";
import { distance, placed } from "../../base/geometry/plane.js";
import { type Position, Projection } from "../../base/geometry/projection.js";
import type { RoutePoint } from "../../formats/route/objects.js";
import type { Vehicle } from "../../formats/vehicle/schema.js";
import type { Locator } from "../live/locator.js";
import { xyOf } from "../live/site.js";
import type { Work } from "../messages.js";

const FRESH_FIX_S = 1.2;
/** With 2 cm of noise at each end, a shorter line would point over 0.3° off. */
const LEAST_LENGTH_M = 5;
/** The least error of a fix, by its GGA quality, as the ECU takes it. */
const ERRORS_M: Record<number, number | undefined> = { 2: 0.3, 4: 0.02, 5: 0.2 };

/** The two ends of a guidance line, marked by driving. They are kept as places on Earth, which outlast any image's map. */
export class Marks {
  private ends: { a?: Position; b?: Position } = {};

  /** Marks where the middle of the implement is. A new A begins a new line. */
  mark(end: "a" | "b", locator: Locator, vehicle: Vehicle): void {
    const { pose, hasHeading, fixAgeS, quality } = locator;
    const position = pose && locator.toEarth(placed(pose, { x: 0, y: vehicle.implement_y_m ?? 0 }));
    if (!position || fixAgeS > FRESH_FIX_S) throw new InputError("There is no position to mark. Wait for a fix.");
    // A receiver that sends only RMC gives no quality.
    if (quality > 0 && 2 * (ERRORS_M[quality] ?? 1) > vehicle.receiver.max_error_m)
      throw new InputError("The fix is too poor to mark a line by. Wait for RTK fixed.");
    if (!hasHeading) throw new InputError("It is not yet known which way the vehicle faces. Drive a few metres first.");
    const { a } = this.ends;
    if (end === "b" && !a) throw new InputError("Mark A first.");
    if (end === "b" && a && distance(new Projection(a).toPlane(position), { x: 0, y: 0 }) < LEAST_LENGTH_M)
      throw new InputError(`B is too near A. Drive at least ${LEAST_LENGTH_M} m, and best the length of the field.`);
    this.ends = end === "a" ? { a: position } : { a, b: position };
  }

  line(): RoutePoint[] {
    const { a, b } = this.ends;
    if (!a || !b) throw new InputError("Mark A and B first.");
    return [a, b].map(({ latDeg, lonDeg }) => ({ lat_deg: latDeg, lon_deg: lonDeg }));
  }

  onMap(locator: Locator): Work["marks"] {
    const { a, b } = this.ends;
    return { a: a && xyOf(locator.toPlane(a)), b: b && xyOf(locator.toPlane(b)) };
  }
}
