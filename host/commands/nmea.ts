import type { Command } from "commander";
import { readLog } from "../base/files/input.js";
import { readGgas } from "../formats/nmea/log.js";
import { example } from "./options.js";

function nmea(file: string): void {
  const rows = readGgas(readLog(file)).flatMap(({ utc, position, quality, satellites, hdop }) => {
    if (!position) return [];
    const degrees = [position.latDeg.toFixed(9), position.lonDeg.toFixed(9)];
    return [utc, ...degrees, quality, satellites, Number.isInteger(hdop) ? hdop?.toFixed(1) : hdop].join(",");
  });
  console.log(["utc,lat_deg,lon_deg,quality,satellites,hdop", ...rows].join("\n"));
  if (rows.length === 0) console.error(`Note: ${file} holds no GGA sentence with a position and a good checksum.`);
}

export function addNmea(program: Command): void {
  const command = program
    .command("nmea")
    .description("print the positions that the ECU's parser reads in a receiver's log, as CSV")
    .argument("<log>", "NMEA 0183, which may have binary in between")
    .action(nmea);
  example(command, "nmea out/gps.nmea");
}
