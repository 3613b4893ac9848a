import { Bytes } from "../../../assembly/base/memory/bytes";
import { Sentence } from "../../../assembly/boundary/nmea";
import { Calibration } from "../../../assembly/image/calibration";
import { Flash } from "../../../assembly/image/flash";
import { Vehicle } from "../../../assembly/image/vehicle";
import { Attitude, Source } from "../../../assembly/sense/attitude/attitude";
import { isInertial, takeInertial } from "../../../assembly/sense/attitude/j1939";
import { AngleSeries } from "../../../assembly/sense/attitude/series";
import { Parser } from "../../../assembly/sense/nmea/parser";
import { Reading } from "../../../assembly/sense/nmea/reading";
import { RelativePositionFramer } from "../../../assembly/sense/nmea/ubx";
import { bytesOf, parse } from "./support";

const DEG: f64 = Math.PI / 180;
const SSI2: i32 = 0x8cf029e2;
const parser = new Parser();
const reading = parser.reading;

function attitudeOf(vehicle: Vehicle = new Vehicle()): Attitude {
  return new Attitude(vehicle, new Calibration(changetype<Flash>(0)));
}

describe("the sentences with attitude", () => {
  it("has PAOGI in degrees, with fields that may be empty", () => {
    expect(parse(parser, "PAOGI,101500.10,4800.0,N,01130.0,W,4,18,0.7,512.3,1.0,3.9,271.4,-2.5,,")).toBe(
      Sentence.Paogi,
    );
    expect(reading.longitude).toBe(-11500000000);
    expect<f64>(reading.speedMps).toBeCloseTo(2.006, 3);
    expect<f64>(reading.headingDeg).toBeCloseTo(271.4, 3);
    expect(reading.rollDeg).toBe(-2.5);
    expect(reading.pitchDeg).toBeNaN();
  });

  it("has PANDA in tenths, with a heading that is only a gyro's, or with no sensor", () => {
    parse(parser, "PANDA,101500.10,4800.0,N,01100.0,E,4,18,0.7,512.3,1.0,3.9,2715,-25,5,0");
    expect(reading.yawDeg).toBe(271.5);
    expect(reading.headingDeg).toBe(-1);
    expect(reading.rollDeg).toBe(-2.5);
    expect(reading.pitchDeg).toBe(0.5);
    parse(parser, "PANDA,101500.10,4800.0,N,01100.0,E,4,18,0.7,512.3,1.0,3.9,65535,0,0,0");
    expect(reading.hasPosition).toBe(true);
    expect(reading.rollDeg).toBeNaN();
  });

  it("has PASHR with plus signs, and not its namesakes", () => {
    expect(parse(parser, "PASHR,101500.040,010.50,T,+00.25,-00.75,-00.84,0.151,0.088,0.569,1,0")).toBe(Sentence.Pashr);
    expect(reading.rollDeg).toBe(0.25);
    expect(reading.pitchDeg).toBe(-0.75);
    const before = parser.malformed;
    expect(parse(parser, "PASHR,HPR,101500.00,10.5,1.0,2.0,0.001,0.0,0,0,Y,1.2")).toBe(Sentence.None);
    expect(parser.malformed).toBe(before);
  });

  it("has KSXT with the longitude first, and qualities of its own", () => {
    parse(parser, "KSXT,20261220101500.10,-11.00000946,48.5,512.3,271.5,-2.5,270.9,7.2,,3,3,9,18,,,,,,,,");
    expect(reading.timeMs).toBe(36900100);
    expect(reading.longitude).toBe(-11000009460);
    expect(reading.latitude).toBe(48500000000);
    expect(reading.quality).toBe(4);
    expect(reading.elevationDeg).toBe(-2.5);
    parse(parser, "KSXT,20261220101500.10,-11.00000946,48.5,512.3,271.5,-2.5,270.9,7.2,,2,2,9,18,,,,,,,,");
    expect(reading.quality).toBe(5);
    expect(reading.headingDeg).toBe(-1);
  });

  it("has HPR only with a fixed baseline", () => {
    parse(parser, "GNHPR,101500.10,271.50,-2.50,0.00,4,18,0.00,0999");
    expect(reading.elevationDeg).toBe(-2.5);
    expect(reading.rollDeg).toBeNaN();
    parse(parser, "GNHPR,101500.10,271.50,-2.50,0.00,5,18,0.00,0999");
    expect(reading.elevationDeg).toBeNaN();
  });
});

// Written by pyubx2: 1 m north, 1 m east and 12.34 cm down, at a heading of 45 degrees.
const FRAME =
  "b562013c4000010000002ccb5b0764000000640000000c0000008d00000020aa4400000000000000220000000000000000000000000000000000000000000000000037010000a083";

describe("UBX NAV-RELPOSNED", () => {
  it("is found after a false start, and refused with a wrong checksum", () => {
    const framer = new RelativePositionFramer();
    const bytes = bytesOf("b5b562" + FRAME + FRAME.slice(0, 30) + "ff" + FRAME.slice(32));
    let found = 0;
    for (let i = 0; i < 3 + 2 * 72; i++) {
      if (!framer.push(bytes[i])) continue;
      const out = new Reading();
      framer.read(out);
      expect<f64>(out.headingDeg).toBeCloseTo(45, 4);
      expect<f64>(out.elevationDeg).toBeCloseTo(-Math.atan(0.1234 / Math.SQRT2) / DEG, 3);
      expect(out.timeMs).toBe(300);
      found++;
    }
    expect(found).toBe(1);
  });
});

describe("J1939", () => {
  it("gives pitch and roll, and how old they are", () => {
    const attitude = attitudeOf();
    expect(isInertial(SSI2, 8)).toBe(true);
    expect(isInertial(0x8cf028e2, 8)).toBe(false);
    takeInertial(attitude, SSI2, bytesOf("00007c00807f0005"), 10000);
    expect<f64>(attitude.pitch.latestRad).toBeCloseTo(-2 * DEG, 5);
    expect<f64>(attitude.roll.latestRad).toBeCloseTo(5 * DEG, 5);
    expect(attitude.roll.latestUs).toBe(7500);
  });

  it("gives no angle whose merit is an error", () => {
    const attitude = attitudeOf();
    takeInertial(attitude, SSI2, bytesOf("00007c00807f8005"), 10000);
    expect(attitude.pitch.isLive).toBe(true);
    expect(attitude.roll.isLive).toBe(false);
  });

  it("integrates a clockwise yaw rate", () => {
    const attitude = attitudeOf();
    const tenDegps: Bytes = bytesOf("007d007d00820000");
    for (let tick = 0; tick <= 100; tick++) takeInertial(attitude, 0x8cf02ae2, tenDegps, 10000 * tick);
    expect<f64>(attitude.yaw.latestRad).toBeCloseTo(-10 * DEG, 4);
  });
});

describe("attitude", () => {
  it("takes a baseline to the right that points down for the right side being down", () => {
    const vehicle = new Vehicle();
    vehicle.headingOffsetRad = -Mathf.PI / 2;
    const attitude = attitudeOf(vehicle);
    attitude.takeElevation(0, -3);
    expect<f64>(attitude.roll.latestRad).toBeCloseTo(3 * DEG, 5);
    expect(attitude.pitch.isLive).toBe(false);
  });

  it("keeps to the better of two sensors, until that falls silent", () => {
    const attitude = attitudeOf();
    attitude.takeTilt(Source.J1939, 0, 1, NaN);
    attitude.takeTilt(Source.Sentence, 10000, 2, NaN);
    expect<f64>(attitude.roll.latestRad).toBeCloseTo(DEG, 5);
    attitude.elapse(2000000);
    attitude.takeTilt(Source.Sentence, 2000000, 2, NaN);
    expect<f64>(attitude.roll.latestRad).toBeCloseTo(2 * DEG, 5);
  });

  it("is looked up half a second back in a series of 100 Hz, and held beyond its end", () => {
    const series = new AngleSeries();
    for (let tick = 0; tick <= 200; tick++) series.add(1, 10000 * tick, 0.001 * <f32>tick);
    expect<f64>(series.at(1505000)).toBeCloseTo(0.1505, 5);
    expect<f64>(series.at(3000000)).toBeCloseTo(0.2, 5);
  });
});
