import type { Rehearsed } from "../../../assembly/boundary/avoid.js";
import type { PlannerState } from "../../../assembly/boundary/calls.js";
import type { Landmark, TurnsOutcome } from "../../../assembly/boundary/chain.js";
import { ImageState } from "../../../assembly/boundary/image.js";
import type { Sentence } from "../../../assembly/boundary/nmea.js";
import { type Instance, instantiate, type QpCalls } from "./module.js";

/** The exports of assembly/workshop/workshop.ts. */
export interface WorkshopCalls extends QpCalls {
  planStart(imageBytes: number): ImageState;
  planFrom(leg: number, stationMm: number): void;
  planNext(): number;
  planCheckpoint(): void;
  planHasClosedLap(): number;
  planState(): PlannerState;
  planBlockedAtMm(): number;
  spanLength(from: number, to: number): number;
  spanPoint(u: number, offset: number): void;
  rehearseStart(imageBytes: number, fromPose: number): ImageState;
  rehearseSight(id: number): void;
  rehearseNext(): Rehearsed;
  rehearseNode(index: number): number;
  rehearseEdge(from: number, to: number): number;
  rehearsePoint(alongM: number, offsetM: number): void;
  turnsStart(vertices: number, edges: number, marks: number): number;
  turnsPlan(): TurnsOutcome;
  turnsCentres(vertex: number): number;
  turnsNextCentre(): number;
  teachStart(fixes: number): number;
  teachRun(): void;
  teachLandmark(kind: Landmark, index: number): number;
  teachCurvature(nominalM: number): number;
  chainCount(): number;
  chainAt(segment: number, alongM: number): void;
  sensorsStart(imageBytes: number): ImageState;
  sensorsGnss(count: number, timeUs: number): void;
  sensorsCan(count: number): void;
  sensorsTick(timeUs: number): void;
  nmeaStart(): void;
  nmeaPush(byte: number): Sentence;
}

export type Workshop = Instance<WorkshopCalls>;

/** Call with what a start has returned. */
export function startOn(state: ImageState): void {
  if (state !== ImageState.Good) throw new Error(`The firmware refused a freshly packed image: ${ImageState[state]}`);
}

export function openWorkshop(image?: Uint8Array): Workshop {
  return instantiate<WorkshopCalls>("workshop", image);
}
