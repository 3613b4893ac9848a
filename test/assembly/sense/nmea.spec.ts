import { Sentence } from "../../../assembly/boundary/nmea";
import { EpochClock } from "../../../assembly/sense/nmea/epoch-clock";
import { Parser } from "../../../assembly/sense/nmea/parser";
import { leastErrorM } from "../../../assembly/sense/nmea/sentences";
import { parse } from "./support";

const parser = new Parser();

describe("the NMEA parser", () => {
  it("keeps every digit of a position", () => {
    expect(parse(parser, "GNGGA,235959.95,4807.038123456,S,00023.000000060,W,4,12,0.8,5,M,,M,,")).toBe(Sentence.Gga);
    expect(parser.reading.latitude).toBe(-48117302058);
    expect(parser.reading.longitude).toBe(-383333334);
    expect(parser.reading.timeMs).toBe(86399950);
  });

  it("takes GGA with a field more, and the best of GNS's modes", () => {
    expect(parse(parser, "BDGGA,101500,4800.0,N,01100.0,E,9,12,0.8,5,M,,M,,,1.1")).toBe(Sentence.Gga);
    expect(leastErrorM(parser.reading.quality)).toBe(0.3);
    expect(parse(parser, "GNGNS,101500,4800.0,N,01100.0,E,NFRA,12,0.8,5,47,,,V")).toBe(Sentence.Gns);
    expect(parser.reading.quality).toBe(4);
  });

  it("reads velocity from RMC and VTG, with any talker", () => {
    expect(parse(parser, "BDRMC,101500,A,4800.0,N,01100.0,E,19.438,271.4,201226,,")).toBe(Sentence.Rmc);
    expect<f64>(parser.reading.speedMps).toBeCloseTo(10, 3);
    expect<f64>(parser.reading.courseDeg).toBeCloseTo(271.4, 3);
    expect(parse(parser, "GAVTG,,T,,M,,N,18,K,D")).toBe(Sentence.Vtg);
    expect<f64>(parser.reading.speedMps).toBeCloseTo(5, 4);
    expect(parser.reading.courseDeg).toBe(-1);
  });

  it("gives no velocity that is void, estimated or simulated", () => {
    const bodies = [
      "GPRMC,101500,V,,,,,5,90,201226,,,A",
      "GPRMC,101500,A,,,,,5,90,201226,,,E",
      "GPVTG,9,T,,M,1,N,2,K,S",
    ];
    for (let i = 0; i < bodies.length; i++) {
      expect(parse(parser, bodies[i])).not.toBe(Sentence.None);
      expect(parser.reading.speedMps).toBe(-1);
    }
  });

  it("reads the worse axis of GST, and headings that are valid", () => {
    expect(parse(parser, "GNGST,101500,1,,,,0.25,0.5,9")).toBe(Sentence.Gst);
    expect(parser.reading.errorM).toBe(0.5);
    expect(parse(parser, "HEHDT,74.5,T")).toBe(Sentence.Heading);
    expect(parser.reading.headingDeg).toBe(74.5);
    parse(parser, "GNTHS,12.25,A");
    expect(parser.reading.headingDeg).toBe(12.25);
    parse(parser, "GNTHS,12.25,V");
    expect(parser.reading.headingDeg).toBe(-1);
  });

  it("drops a mangled sentence even though its checksum is right", () => {
    const bodies = [
      "GNGGA,101500,4800.0,N,4,12,0.8,5,M,,M,,",
      "GNGGA,101500,4861.0,N,01100.0,E,4,12,0.8,5,M,,M,,",
      "GNGGA,101500,9100.0,N,01100.0,E,4,12,0.8,5,M,,M,,",
      "GNGGA,101500,4800.0,E,01100.0,E,4,12,0.8,5,M,,M,,",
      "GNGGA,101500,4800.0,N,-1100.0,W,4,12,0.8,5,M,,M,,",
      "GNGGA,101500,48.00.0,N,01100.0,E,4,12,0.8,5,M,,M,,",
      "GNGGA,251500,4800.0,N,01100.0,E,4,12,0.8,5,M,,M,,",
      "GNGGA,101500,99999999999999.0,N,01100.0,E,4,12,0.8,5,M,,M,,",
      "GNHDT,361,T",
    ];
    const before = parser.malformed;
    for (let i = 0; i < bodies.length; i++) expect(parse(parser, bodies[i])).toBe(Sentence.None, bodies[i]);
    expect(parser.malformed - before).toBe(bodies.length);
  });

  it("takes a long sentence, but not a proprietary look-alike", () => {
    expect(parse(parser, "GNHDT,1." + "0".repeat(150) + ",T")).toBe(Sentence.Heading);
    expect(parse(parser, "PGRMC,101500,A,,,,,5,90,201226,,,A")).toBe(Sentence.None);
  });
});

describe("the epoch clock", () => {
  it("runs through midnight, and all but ignores a late arrival", () => {
    const clock = new EpochClock();
    expect(clock.stamp(86399900, 5000000)).toBe(5000000);
    expect(clock.stamp(0, 5116000)).toBe(5100500);
    expect(clock.stamp(0, 5130000)).toBe(5100500);
    expect(clock.stamp(-1, 5140000)).toBe(5100500);
  });

  it("places a sensor's message between the epochs, whatever its whole seconds", () => {
    const clock = new EpochClock();
    clock.stamp(36000900, 5000000);
    expect(clock.place(36000860, 5020000)).toBe(4960000);
    expect(clock.place(0, 5097000)).toBe(5100000);
    expect(clock.stamp(36001000, 5100000)).toBe(5100000);
  });

  it("starts afresh when the receiver's time jumps", () => {
    const clock = new EpochClock();
    clock.stamp(1000, 5000000);
    expect(clock.stamp(43200000, 5110000)).toBe(5110000);
  });
});
