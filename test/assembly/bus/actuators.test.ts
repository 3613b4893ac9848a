// The frames on the wire, against published vectors.
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Reason, State } from "../../../assembly/boundary/status.js";
import { formatFrame } from "../../../host/formats/can/frame.js";
import { readVehicle } from "../../../host/formats/vehicle/read.js";
import { readJson, scratch } from "../../support/files.js";
import { describeWith, shared, sharedFiles } from "../../support/needs.js";
import { eastward, frameOf, Rig } from "../../support/rig.js";

const engageAt = (atS) => (t) => ({ Gear: 1, Engage: Number(t >= atS) });
const every = (period, text) => (tick) => (tick % period === 0 ? [frameOf(text)] : []);
const lastOf = (rig, id) => rig.sent.findLast((frame) => frame.startsWith(id));
const changed = (name, actuator, rest = {}) => ({
  ...readVehicle(name),
  ...rest,
  actuator: { ...readVehicle(name).actuator, ...actuator },
});

describe("ISO 11783-7", () => {
  const tractor = readVehicle("tractor");
  const READY_STRAIGHT = "0CACFF13#807D141F40FFFFFF";

  it("asks, listens, claims its address, and only then commands", () => {
    const rig = new Rig(tractor);
    const first = {};
    for (let tick = 0; tick < 100; tick++) {
      for (const frame of rig.tick(every(10, READY_STRAIGHT)(tick)).map(formatFrame)) first[frame] ??= tick;
    }
    const [request, claim, command] = ["18EAFFFE#00EE00", "18EEFF1C#01000000001700A0", "0CAD131C#807DFCFFFFFFFFFF"].map(
      (frame) => first[frame],
    );
    expect(request).toBeLessThanOrEqual(17);
    expect(claim - request).toBeGreaterThanOrEqual(25);
    expect(command - claim).toBeGreaterThanOrEqual(25);
  });

  it("answers a request, holds off a higher NAME, and gives way to a lower", () => {
    const rig = new Rig(tractor);
    const answer = (...frames) =>
      rig
        .tick(frames.map(frameOf))
        .map(formatFrame)
        .filter((frame) => frame.startsWith("18EE"));
    rig.run(1, eastward(0), { feedback: every(10, READY_STRAIGHT) });
    expect(answer("18EAFF26#00EE00")).toEqual(["18EEFF1C#01000000001700A0"]);
    expect(answer("18EEFF1C#00000000000000F0")).toEqual(["18EEFF1C#01000000001700A0"]);
    expect(answer("18EEFF80#0500000000000010", "18EEFF1C#0000000000000010")).toEqual(["18EEFF81#01000000001700A0"]);
    rig.run(0.5, eastward(0), { feedback: every(10, READY_STRAIGHT) });
    expect(lastOf(rig, "0CAD")).toBe("0CAD1381#807DFCFFFFFFFFFF");
  });

  it.each([
    ["0CACFF44#A87D04605BFFFFFF", 10, Reason.NoHeading],
    ["0CACFF46#C17C55E064FFFFFF", -47.75, Reason.ActuatorNotReady],
  ])("reads %s as %f per km to the right", (frame, perKm, blocker) => {
    const reports = new Rig(changed("tractor", { steering_address: 0xff })).run(3, eastward(0), {
      feedback: every(10, frame),
    });
    expect(reports.Command).toBeCloseTo(Math.atan((-perKm / 1000) * 2.6), 3);
    expect(reports.Blocker).toBe(blocker);
  });

  it.each([
    [0x1c, 0x13, "F07B", "0CAD131C#F07BFDFFFFFFFFFF"],
    [0x46, 0xff, "F97E", "0CADFF46#F97EFDFFFFFFFFFF"],
  ])("steers from address %i to %i with the published frame", (address, partner, curvature, expected) => {
    // The first command is one tick's step from the measured curvature, which these make less than half a bit.
    const vehicle = changed(
      "tractor",
      { address, steering_address: partner },
      { wheelbase_m: 6, steer_rate_radps: 0.05, min_engage_speed_mps: 0 },
    );
    const rig = new Rig(vehicle);
    const options = {
      sentences: ["GGA", "RMC", "HDT"],
      feedback: every(10, `0CACFF13#${curvature}141F40FFFFFF`),
      controls: engageAt(3),
    };
    rig.run(3.1, eastward(0), options);
    expect(rig.sent.find((frame) => /^0CAD.{9}FD/.test(frame))).toBe(expected);
  });

  it("ignores another machine's information", () => {
    expect(new Rig(tractor).run(2, eastward(0), { feedback: every(10, "0CACFF44#A87D04605BFFFFFF") }).Blocker).toBe(
      Reason.FeedbackLost,
    );
  });
});

describe("the Keya motor", () => {
  /** Engages with the wheels straight, then has the heartbeat report them far off to one side. */
  function speedFrames(variant, degrees, steerRate) {
    const rig = new Rig(
      changed("utility", { variant, steering_ratio: 10, lag_s: 0.08 }, { steer_rate_radps: steerRate }),
    );
    rig.run(3.5, eastward(2), { feedback: every(2, "07000001#0000000000000000"), controls: engageAt(3) });
    expect(rig.reports.State).toBe(State.Engaged);
    rig.sent = [];
    rig.run(0.02, eastward(2), { feedback: every(1, `07000001#${degrees}000000000000`), controls: engageAt(3) });
    return rig.sent.filter((frame) => frame.startsWith("06"));
  }

  it.each([
    ["low-word-first", "FF00", 5, "03E80000"],
    ["low-word-first", "0100", Math.PI / 6, "FE0CFFFF"],
    ["big-endian", "0100", 5, "FFFFD8F0"],
  ])("is enabled, and sent its speed as %s", (variant, degrees, steerRate, speed) => {
    expect(speedFrames(variant, degrees, steerRate).slice(0, 2)).toEqual([
      "06000001#230D200100000000",
      `06000001#23002001${speed}`,
    ]);
  });

  it("is disabled while released, and its flags at rest are no fault", () => {
    const rig = new Rig(readVehicle("utility"));
    expect(rig.run(3, eastward(2), { feedback: every(2, "07000001#0000000000004001") }).State).toBe(State.Ready);
    expect(new Set(rig.sent.filter((frame) => frame.startsWith("06")))).toEqual(
      new Set(["06000001#230C200100000000", "06000001#2300200100000000"]),
    );
  });
});

describe.each(["car", "shuttle", "tractor", "utility", "odrive", "cia402", "raptor"])("the %s's decoders", (name) => {
  it("neither trap nor engage on arbitrary frames and receiver bytes", () => {
    const ids = [0x110, 0x2b1, 0x98fef100, 0x8cacff13, 0x98eeff1c, 0x98eaff00, 0x87000001, 0x20000040, 0x20010000]
      .concat(0x001, 0x009, 0x014, 0x181, 0x80001f03, 0x80001f05, 0x8cfe48f0)
      .map((id) => id | 0);
    const frame = fc.record({
      id: fc.oneof(fc.constantFrom(...ids, 0x120), fc.integer()),
      data: fc.uint8Array({ maxLength: 8, size: "max" }).map(Buffer.from),
    });
    const rig = new Rig(readVehicle(name));
    rig.run(1, eastward(2));
    fc.assert(
      fc.property(
        fc.array(frame, { maxLength: 32 }),
        fc.string({ unit: "binary-ascii", maxLength: 100 }),
        (frames, gnss) => {
          rig.tick(frames, gnss);
          expect(rig.reports.State).toBe(State.Standby);
        },
      ),
      { seed: 1, numRuns: 3000 },
    );
  });
});

describeWith(["shared"], "real DBC files", () => {
  const SIGNS = { PL1_ArcAngleReq: "PL1_AngleReqSign" };
  const ENABLES = {
    DAS_steeringControl: "DAS_steeringHapticRequest",
    LANE_KEEP_ASSIST: "LXA_ACTIVATION",
    PLA_1: "PL1_Status_EPS",
    ES_LKAS_ANGLE: "LKAS_Request",
  };
  // A made-up feedback message tells the ECU the angle, which it echoes in its command while released.
  const FEEDBACK = '\nBO_ 2000 MEASURED: 3 X\n SG_ Angle : 0|24@1- (0.00025,0) [0|0] "deg" X\n';

  it.each(sharedFiles("dbc", ".expected.json"))("%s: the ECU sends each vector's bytes", (name) => {
    const { dbc, message, id, angleSignal, vectors } = readJson(shared("dbc", name));
    const file = scratch(dbc, Buffer.concat([readFileSync(shared("dbc", dbc)), Buffer.from(FEEDBACK)]));
    for (const { signals, raw, bytes } of vectors) {
      const [enable, sign] = [ENABLES[message], SIGNS[angleSignal]];
      const constants = Object.fromEntries(
        Object.entries(signals).filter(([signal]) => ![angleSignal, enable, sign].includes(signal)),
      );
      const angle = { signal: angleSignal, positive: "left", ...(sign && { sign: { signal: sign } }) };
      const command = {
        message,
        period_ms: 10,
        angle,
        enable: { signal: enable, released: raw[enable], steering: raw[enable] ^ 1 },
        constants,
      };
      const actuator = {
        protocol: "dbc",
        file,
        steering_ratio: 100,
        command,
        feedback: [{ message: "MEASURED", period_ms: 10, angle: { signal: "Angle", positive: "left" } }],
      };
      const rig = new Rig(readVehicle(scratch("vehicle.json", JSON.stringify({ ...readVehicle(), actuator }))));
      const data = Buffer.alloc(3);
      data.writeIntLE(
        raw[sign]
          ? -Math.max(Math.round(signals[angleSignal] / 0.00025), 1)
          : Math.round(signals[angleSignal] / 0.00025),
        0,
        3,
      );
      rig.run(0.1, eastward(0), { feedback: () => [{ id: 2000, data }] });
      expect(lastOf(rig, formatFrame({ id, data: Buffer.of() })).split("#")[1]).toBe(bytes.toUpperCase());
    }
  });
});
