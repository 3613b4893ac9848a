import type { Command } from "commander";
import { Sentence } from "../../assembly/boundary/nmea.js";
import { readLog } from "../base/files/input.js";
import { FIX_SENTENCES, openParser, readFixes } from "../formats/nmea/log.js";
import { example } from "./options.js";

function nmea(file: string): void {
  // The ECU does not steer by RMC's position.
  const sentences = FIX_SENTENCES.filter((sentence) => sentence !== Sentence.Rmc);
  const rows = readFixes(readLog(file), openParser(), sentences).flatMap(
    ({ utc, position, quality, satellites, hdop }) => {
      if (!position) return [];
      const degrees = [position.latDeg.toFixed(9), position.lonDeg.toFixed(9)];
      return [utc, ...degrees, quality, satellites, Number.isInteger(hdop) ? hdop?.toFixed(1) : hdop].join(",");
    },
  );
  console.log(["utc,lat_deg,lon_deg,quality,satellites,hdop", ...rows].join("\n"));
  if (rows.length === 0)
    console.error(`Note: ${file} holds no GGA, GNS, PAOGI, PANDA or KSXT with a position and a good checksum.`);
}

export function addNmea(program: Command): void {
  const command = program
    .command("nmea")
    .description("print the positions that the ECU's parser reads in a receiver's log, as CSV")
    .argument("<log>", "NMEA 0183, which may have binary in between")
    .action(nmea);
  example(command, "nmea out/gps.nmea");
}
