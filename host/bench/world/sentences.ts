import type { Position } from "../../base/geometry/projection.js";
import type { SentenceKind } from "./conditions.js";

/** One epoch of a receiver. Bearings are in degrees clockwise from true north. */
export interface Epoch extends Position {
  /** Milliseconds since 1970. */
  utcMs: number;
  quality: number;
  satellites: number;
  errorM: number;
  speedMps: number;
  courseDeg: number;
  headingDeg: number;
}

const KNOTS_PER_MPS = 3600 / 1852;
const MODES: Record<number, string | undefined> = { 1: "A", 2: "D", 4: "R", 5: "F" };

export function withChecksum(body: string): string {
  let checksum = 0;
  for (let i = 0; i < body.length; i++) checksum ^= body.charCodeAt(i);
  return `$${body}*${checksum.toString(16).toUpperCase().padStart(2, "0")}\r\n`;
}

/** With seven decimals of minutes, a fifth of a millimetre. */
function coordinate(degrees: number, digits: number, hemispheres: string): string {
  const units = Math.round(Math.abs(degrees) * 60e7);
  const whole = String(Math.floor(units / 60e7)).padStart(digits, "0");
  return `${whole}${((units % 60e7) / 1e7).toFixed(7).padStart(10, "0")},${hemispheres[degrees < 0 ? 1 : 0]}`;
}

function bearing(degrees: number): string {
  return ((((Math.round(degrees * 100) % 36000) + 36000) % 36000) / 100).toFixed(2);
}

export function formatEpoch(epoch: Epoch, kinds: readonly SentenceKind[]): string {
  const iso = new Date(epoch.utcMs).toISOString();
  const time = iso.slice(11, 22).replaceAll(":", "");
  const date = iso.slice(8, 10) + iso.slice(5, 7) + iso.slice(2, 4);
  const position = `${coordinate(epoch.latDeg, 2, "NS")},${coordinate(epoch.lonDeg, 3, "EW")}`;
  const mode = MODES[epoch.quality] ?? "N";
  const [knots, course, error] = [
    (epoch.speedMps * KNOTS_PER_MPS).toFixed(3),
    bearing(epoch.courseDeg),
    epoch.errorM.toFixed(3),
  ];
  const bodies: Record<SentenceKind, string> = {
    GGA: `GNGGA,${time},${position},${epoch.quality},${epoch.satellites},0.70,100.000,M,45.000,M,1.0,0000`,
    RMC: `GNRMC,${time},${mode === "N" ? "V" : "A"},${position},${knots},${course},${date},,,${mode}`,
    VTG: `GNVTG,${course},T,,M,${knots},N,${(epoch.speedMps * 3.6).toFixed(3)},K,${mode === "N" ? "N" : "D"}`,
    GST: `GNGST,${time},1.0,${error},${error},0.0,${error},${error},${error}`,
    HDT: `GNHDT,${bearing(epoch.headingDeg)},T`,
  };
  return kinds.map((kind) => withChecksum(bodies[kind])).join("");
}
