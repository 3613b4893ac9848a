// What a report page draws. It is plain data, embedded in the page as JSON.
import type { Role, Tile } from "../planning/overlay.js";

export type XY = [x: number, y: number];

export type Place = [x: number, y: number, heading: number];

export interface Series {
  label: string;
  role: Role;
  values: (number | null)[];
}

export interface Chart {
  title: string;
  series: Series[];
}

export interface ReportEvent {
  /** On the charts' axis, if it has a place there. */
  at?: number;
  until?: number;
  text: string;
  isAlarm: boolean;
  place?: XY;
}

export interface ReportData {
  title: string;
  subtitle: string;
  verdict: string;
  isGood: boolean;
  tiles: Tile[];
  /** Each point of the centre line, with the lane's extent to its left and right. */
  lane: [x: number, y: number, leftM: number, rightM: number][];
  /** Later lines are drawn over earlier ones. */
  lines: { label: string; role: Series["role"]; points: XY[] }[];
  /** A planner's working: many thin lines, and many points. */
  webs?: { label: string; role: Series["role"]; lines: XY[][] }[];
  dots?: { label: string; role: Series["role"]; points: XY[] }[];
  /** Drawn under all else, and the later over the earlier. A ring inside another is a hole. */
  areas?: { label: string; role: "unworked" | "worked"; rings: XY[][] }[];
  obstacles: XY[][];
  /** Each one's outline in its own frame, and where it is at each value of the axis. */
  movers?: { outline: XY[]; poses: (Place | null)[] }[];
  /** The vehicle's outline at a goal, if there is one. */
  goal: XY[];
  /** The vehicle's outline in its own frame. */
  outline: XY[];
  axisLabel: string;
  axis: number[];
  /** Where the vehicle is at each value of the axis. */
  poses: Place[];
  charts: Chart[];
  events: ReportEvent[];
}

/** What a map draws that stands still. */
export type MapData = Pick<ReportData, "lane" | "lines" | "webs" | "dots" | "areas" | "obstacles" | "goal" | "events">;
