import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Sentence } from "../../../assembly/boundary/nmea.js";
import { withChecksum } from "../../../host/bench/world/sentences.js";
import { openParser, readFixes } from "../../../host/formats/nmea/log.js";
import { steerline } from "../../support/files.js";
import { describeWith, shared, sharedFiles } from "../../support/needs.js";

const GOOD = withChecksum("GNGGA,101500.10,4807.0381234,N,01131.0005678,E,4,18,0.7,512.3,M,47.0,M,1.0,0000");
const parser = openParser();

describe("the NMEA parser", () => {
  it("finds a good sentence after any bytes at all", () => {
    fc.assert(
      fc.property(fc.uint8Array({ maxLength: 600, size: "max" }), fc.nat(GOOD.length - 5), (noise, cut) => {
        const found = readFixes(Buffer.concat([noise, Buffer.from(GOOD.slice(0, cut) + GOOD)]), parser);
        expect(found.map(({ position }) => [position.latNanodeg, position.lonNanodeg])).toEqual([
          [48117302057, 11516676130],
        ]);
      }),
      { seed: 1, numRuns: 500 },
    );
  });

  it("reads only positions on Earth from any fields under a good checksum", () => {
    const field = fc.oneof(
      fc.stringMatching(/^\d{0,6}\.?\d{0,12}$/),
      fc.constantFrom("", "N", "S", "E", "W", "-1", "."),
      fc.string({ maxLength: 12 }),
    );
    let read = 0;
    fc.assert(
      fc.property(fc.array(fc.tuple(fc.integer({ min: 1, max: 16 }), field), { maxLength: 2 }), (changes) => {
        const fields = GOOD.slice(1, GOOD.indexOf("*")).split(",");
        for (const [index, text] of changes) fields[index] = text;
        for (const { position } of readFixes(Buffer.from(withChecksum(fields.join(","))), parser).filter(
          (gga) => gga.position,
        )) {
          expect(Math.abs(position.latNanodeg)).toBeLessThanOrEqual(90e9);
          expect(Math.abs(position.lonNanodeg)).toBeLessThanOrEqual(180e9);
          read++;
        }
      }),
      { seed: 2, numRuns: 3000 },
    );
    expect(read).toBeGreaterThan(1000);
  });
});

describeWith(["shared"], "real receivers' logs", () => {
  it.each(sharedFiles("nmea", ".log"))("%s gives the expected rows", async (name) => {
    const expected = readFileSync(shared("nmea", name.replace(/log$/, "expected.csv")), "utf8");
    expect((await steerline("nmea", shared("nmea", name))).stdout).toBe(expected);

    // The ECU's own integers may round an exact half the other way.
    const rows = expected.trim().split("\n").slice(1);
    readFixes(readFileSync(shared("nmea", name)), parser, [Sentence.Gga])
      .filter(({ position }) => position)
      .forEach(({ position }, i) => {
        const [lat, lon] = rows[i]
          .split(",")
          .slice(1, 3)
          .map((text) => Number(text.replace(".", "")));
        expect(Math.max(Math.abs(position.latNanodeg - lat), Math.abs(position.lonNanodeg - lon))).toBeLessThanOrEqual(
          1,
        );
      });
  });
});
