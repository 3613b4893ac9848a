import type { PlannerState } from "../../assembly/boundary/calls.js";
import type { ImageState } from "../../assembly/boundary/image.js";
import type { Sentence } from "../../assembly/boundary/nmea.js";
import { instantiate, type Instance, type QpCalls } from "./module.js";

/** The exports of assembly/workshop.ts. */
export interface WorkshopCalls extends QpCalls {
  planStart(imageBytes: number): ImageState;
  planNext(): number;
  planState(): PlannerState;
  planBlockedAtMm(): number;
  spanLength(from: number, to: number): number;
  spanPoint(u: number, offset: number): void;
  nmeaStart(): void;
  nmeaPush(byte: number): Sentence;
}

export type Workshop = Instance<WorkshopCalls>;

export function openWorkshop(image?: Uint8Array): Workshop {
  return instantiate<WorkshopCalls>("workshop", image);
}
