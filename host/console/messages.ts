// What the server tells the page. Places are in metres on the ECU's map grid.
import type { Explanation } from "../formats/can/reasons.js";
import type { Tile } from "../planning/overlay.js";
import type { MapData, Place, XY } from "../report/data.js";
import type { PlanOptions } from "./actions.js";

export interface PassLines {
  widthM: number;
  implementLeftM: number;
  lines: { poses: Place[]; ownPass: number; firstPass: number; lastPass: number }[];
}

export interface Drawing {
  map: MapData;
  passes?: PassLines;
}

/** What the ECU's image holds. With no image, the lane is empty. */
export interface Site extends Drawing {
  outline: XY[];
  wheelbaseM: number;
}

export interface Advice extends Explanation {
  heading: string;
  tone: "alarm" | "warning" | "plain";
}

export type StateName = "standby" | "ready" | "engaged" | "handover" | "watching";

/** The ECU as of one of its status reports. */
export interface Live {
  /** Since the console started. */
  timeS: number;
  state: StateName;
  advice: Advice[];
  pose?: Place;
  hasHeading: boolean;
  /** To the left of the path, if there is one. */
  crossTrackM?: number;
  wheelsRad: number;
  /** Unless nothing tells it. */
  speedMps?: number;
  advisoryMps: number;
  facts: Tile[];
  /** A nudge is to the left of the route. The ECU moves over gradually to the one that was asked for. */
  pass?: { number: number; isAgainst: boolean; nudgeM: number; askedNudgeM: number };
  isWorking: boolean;
  /** As the sensor reports them. */
  obstacles: XY[][];
  /** What only a simulation knows. */
  truth?: { pose: Place; obstacles: XY[][] };
}

export type Steered = "hand" | "ecu" | "working";

export interface Past {
  /** Each point says how the way to it was steered. */
  track: [x: number, y: number, timeS: number, steered: Steered][];
  samples: [timeS: number, crossTrackM: number | null, wheelsRad: number, isSteered: boolean][];
}

export interface Draft {
  name: string;
  options: PlanOptions;
  verdict: string;
  outcome: "planned" | "refused" | "uploaded";
  tiles: Tile[];
  warnings: string[];
  /** Changes with each drawing, of which a refusal may have none. */
  drawingId?: number;
}

export interface Calibrated {
  verdict: string;
  isGood: boolean;
  rows: [key: string, old: string, value: string][];
  notes: string[];
}

export interface DemoControls {
  isSwitchOn: boolean;
  speedMps: number;
  topSpeedMps: number;
  conditions: string;
  allConditions: string[];
  faults: { kind: string; what: string; isOn: boolean }[];
}

/** What is being done from the page. Every page that is open shows the same. */
export interface Work {
  title: string;
  vehicles: string[];
  vehicle: string;
  defaults: PlanOptions;
  maxDroppedBytes: number;
  task?: string;
  draft?: Draft;
  marks: { a?: XY; b?: XY };
  /** Seconds so far. */
  recordingS?: number;
  recorded?: { folder: string; note: string };
  calibrated?: Calibrated;
  demo?: DemoControls;
}

/** By the names of their server-sent events. One of `live` and `stale` comes at least four times a second. */
export interface Messages {
  site: Site;
  past: Past;
  path: XY[][];
  work: Work;
  live: Live & { sentMs: number };
  stale: { why: string; sentMs: number };
}

export type Publish = <Name extends keyof Messages>(name: Name, message: Messages[Name]) => void;
