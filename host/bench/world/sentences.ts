import type { Position } from "../../base/geometry/projection.js";
import { RAD_PER_DEG } from "../../base/numbers.js";
import type { SentenceKind } from "./conditions.js";
import type { Attitude } from "./inertial-sensor.js";

/** One epoch of a receiver. Bearings are in degrees clockwise from true north. */
export interface Epoch extends Position {
  /** Milliseconds since 1970. */
  utcMs: number;
  quality: number;
  satellites: number;
  errorM: number;
  speedMps: number;
  courseDeg: number;
  /** Of the baseline between two antennas, and how far that points up. */
  headingDeg: number;
  elevationDeg?: number;
  attitude?: Attitude;
}

const KNOTS_PER_MPS = 3600 / 1852;
const MODES: Record<number, string | undefined> = { 1: "A", 2: "D", 4: "R", 5: "F" };
const KSXT_QUALITIES: Record<number, number | undefined> = { 1: 1, 2: 1, 4: 3, 5: 2 };
const BASELINE_M = 1.4;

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

/** UBX NAV-RELPOSNED, version 1. Lengths are whole centimetres, with the rest in tenths of a millimetre. */
function relativePosition({ utcMs, headingDeg, elevationDeg }: Epoch): string {
  const [heading, elevation] = [headingDeg * RAD_PER_DEG, (elevationDeg ?? 0) * RAD_PER_DEG];
  const shares = [
    Math.cos(heading) * Math.cos(elevation),
    Math.sin(heading) * Math.cos(elevation),
    -Math.sin(elevation),
    1,
  ];
  const frame = Buffer.alloc(72);
  const payload = frame.subarray(6);
  frame.write("b562013c400001", "hex");
  payload.writeUInt32LE(utcMs % 604800000, 4);
  shares.forEach((share, index) => {
    const tenths = Math.round(share * BASELINE_M * 1e4);
    payload.writeInt32LE(Math.trunc(tenths / 100), 8 + 4 * index);
    payload.writeInt8(tenths % 100, 32 + index);
  });
  payload.writeInt32LE(Math.round(Number(bearing(headingDeg)) * 1e5), 24);
  payload.writeUInt32LE(elevationDeg === undefined ? 0x001 : 0x137, 60);
  for (const byte of frame.subarray(2, 70)) {
    frame[70] += byte;
    frame[71] += frame[70];
  }
  return frame.toString("latin1");
}

function bodyOf(kind: Exclude<SentenceKind, "RELPOSNED">, epoch: Epoch, iso: string): string {
  const { quality, satellites, speedMps, attitude } = epoch;
  const time = iso.slice(11, 22).replaceAll(":", "");
  const position = (): string => `${coordinate(epoch.latDeg, 2, "NS")},${coordinate(epoch.lonDeg, 3, "EW")}`;
  const fix = (): string => `${time},${position()},${quality},${satellites},0.70,100.000`;
  const [mode, knots, kmh] = [
    MODES[quality] ?? "N",
    (speedMps * KNOTS_PER_MPS).toFixed(3),
    (speedMps * 3.6).toFixed(3),
  ];
  const [course, heading, elevation] = [
    bearing(epoch.courseDeg),
    bearing(epoch.headingDeg),
    epoch.elevationDeg?.toFixed(2) ?? "",
  ];
  const tilt = (scale: number, decimals: number): string =>
    [attitude?.rollDeg, attitude?.pitchDeg]
      .map((deg) => (deg === undefined ? "" : (scale * deg).toFixed(decimals)))
      .join();
  switch (kind) {
    case "GGA":
      return `GNGGA,${fix()},M,45.000,M,1.0,0000`;
    case "GNS":
      return `GNGNS,${time},${position()},${mode}${mode}NN,${satellites},0.70,100.000,45.000,1.0,0000,V`;
    case "RMC":
      return `GNRMC,${time},${mode === "N" ? "V" : "A"},${position()},${knots},${course},${iso.slice(8, 10)}${iso.slice(5, 7)}${iso.slice(2, 4)},,,${mode}`;
    case "VTG":
      return `GNVTG,${course},T,,M,${knots},N,${kmh},K,${mode === "N" ? "N" : "D"}`;
    case "GST":
      return `GNGST,${time},1.0,E,E,0.0,E,E,E`.replaceAll("E", epoch.errorM.toFixed(3));
    case "HDT":
      return `GNHDT,${heading},T`;
    case "PAOGI":
      return `PAOGI,${fix()},1.0,${knots},${heading},${tilt(1, 2)},`;
    case "PANDA":
      return `PANDA,${fix()},1.0,${knots},${attitude ? `${Math.floor(10 * Number(bearing(attitude.yawDeg)))},${tilt(10, 0)}` : "65535,0,0"},0`;
    case "PASHR":
      return `PASHR,${time},${heading},T,${tilt(1, 2)},0.00,0.100,0.100,0.200,2,1`;
    case "HPR":
      return `GNHPR,${time},${heading},${elevation},0.00,4,${satellites},0.00,0999`;
    case "KSXT": {
      const place = `${epoch.lonDeg.toFixed(8)},${epoch.latDeg.toFixed(8)},100.0000`;
      const qualities = `${KSXT_QUALITIES[quality] ?? 0},3,${satellites},${satellites}`;
      return `KSXT,${iso.slice(0, 10).replaceAll("-", "")}${time},${place},${heading},${elevation},${course},${kmh},,${qualities},,,,,,,,`;
    }
  }
}

/** As Latin-1, since UBX is binary. */
export function formatEpoch(epoch: Epoch, kinds: readonly SentenceKind[]): string {
  const iso = new Date(epoch.utcMs).toISOString();
  return kinds
    .map((kind) => (kind === "RELPOSNED" ? relativePosition(epoch) : withChecksum(bodyOf(kind, epoch, iso))))
    .join("");
}
