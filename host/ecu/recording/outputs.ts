import { join } from "node:path";
import type { Outputs } from "../../base/files/output.js";
import { encodeRecording, RECORDING_FILE } from "./file.js";
import type { Log } from "./log.js";

export const NMEA_FILE = "gps.nmea";
export const CAN_FILE = "can.log";
export const LOG_FILES = [NMEA_FILE, CAN_FILE, RECORDING_FILE];

export function logOutputs(folder: string, log: Log, image: Uint8Array, moduleCrc: number): Outputs {
  return new Map<string, Iterable<Uint8Array>>([
    [join(folder, NMEA_FILE), log.nmea],
    [join(folder, CAN_FILE), log.can],
    [join(folder, RECORDING_FILE), encodeRecording(moduleCrc, image, log.steps)],
  ]);
}
