import { Detections } from "../../../assembly/boundary/avoid.js";
import { CanId } from "../../../assembly/boundary/status.js";
import { type Box, cornersOf } from "../../base/geometry/boxes.js";
import { placed, type Pose } from "../../base/geometry/plane.js";
import type { CanFrame } from "../../formats/can/frame.js";
import { decodeMessage } from "../../formats/can/protocol.js";
import type { XY } from "../../report/data.js";
import { xyOf } from "./site.js";

/** The obstacles that a sensor has lately reported to the ECU, put on the map. */
export class Sightings {
  private readonly seen = new Map<number, Box & { speedMps: number; atS: number }>();
  private place: Record<string, number> | undefined;

  /** The frame has its usual identifier. */
  take(frame: CanFrame, timeS: number, vehicle: Pose, speedMps: number): void {
    if (frame.id !== CanId.ObstaclePlace.valueOf() && frame.id !== CanId.ObstacleShape.valueOf()) return;
    const [message, place] = [decodeMessage(frame), this.place];
    this.place = message?.isCrcRight && message.name === "OBSTACLE_PLACE" ? message.signals : undefined;
    if (!message?.isCrcRight || this.place || !place) return;
    const { Id, Counter, Length: lengthM, Width: widthM, Speed, Heading } = message.signals;
    if (Id !== place.Id || Counter !== place.Counter) return;
    const middle = placed(vehicle, { x: place.Ahead - speedMps * place.Age, y: place.Left });
    this.seen.set(Id, {
      ...middle,
      heading: vehicle.heading + Heading,
      lengthM,
      widthM,
      speedMps: Speed,
      atS: timeS - place.Age,
    });
  }

  outlinesAt(timeS: number): XY[][] {
    for (const [id, { atS }] of this.seen) if (timeS - atS > Detections.LifeUs / 1e6) this.seen.delete(id);
    return [...this.seen.values()].map((box) =>
      cornersOf({ ...box, ...placed(box, { x: box.speedMps * (timeS - box.atS), y: 0 }) }).map(xyOf),
    );
  }
}
