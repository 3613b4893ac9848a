// Actuators from DBC files. The expected bytes are worked by hand.
import { describe, expect, it } from "vitest";
import { Reason, State } from "../../../assembly/boundary/status.js";
import { formatFrame } from "../../../host/formats/can/frame.js";
import { readVehicle } from "../../../host/formats/vehicle/read.js";
import { Rig } from "../../support/rig.js";
import { on, runWith, withDbc } from "../../support/wired.js";

const DBC = `
BO_ 768 CMD: 8 ECU
 SG_ Enable : 0|1@1+ (1,0) [0|0] "" X
 SG_ Page M : 4|4@1+ (1,0) [0|0] "" X
 SG_ Torque m0 : 8|16@1- (0.1,0) [0|0] "Nm" X
 SG_ Small m3 : 8|16@1- (0.1,0) [0|0] "deg" X
 SG_ Gain : 24|8@1+ (0.5,0) [0|0] "" X
 SG_ Float : 32|32@1- (1,0) [0|0] "rev" X
 SG_ BigFloat : 39|32@0- (1,0) [0|0] "deg" X
 SG_ Signed : 32|32@1- (0.001,0) [0|0] "deg" X
 SG_ Unsigned : 32|32@1+ (0.001,-2147483.648) [0|0] "deg" X
 SG_ Counts : 32|32@1+ (1,0) [0|0] "deg" X
BO_ 769 RPT: 8 X
 SG_ Page M : 0|8@1+ (1,0) [0|0] "" ECU
 SG_ Paged m2 : 8|16@1- (0.1,0) [0|0] "deg" ECU
 SG_ Angle : 8|16@1- (0.1,0) [0|0] "deg" ECU
 SG_ Float : 32|32@1- (1,0) [0|0] "rev" ECU
 SG_ Unsigned : 32|32@1+ (0.001,-2147483.648) [0|0] "deg" ECU
BO_ 770 SLOW: 1 X
 SG_ Code : 0|8@1+ (1,0) [0|0] "" ECU
BO_ 771 WIDE: 8 ECU
 SG_ Double : 0|64@1- (1,0) [0|0] "" X
SIG_VALTYPE_ 768 Float : 1;
SIG_VALTYPE_ 768 BigFloat : 1;
SIG_VALTYPE_ 769 Float : 1;
SIG_VALTYPE_ 771 Double : 2;
`;
const left = (signal, rest = {}) => ({ signal, positive: "left", ...rest });
const rigWith = (command, feedback = [{ angle: left("Angle") }], rest = {}) =>
  new Rig(
    withDbc(DBC, {
      command: { message: "CMD", period_ms: 10, enable: { signal: "Enable", steering: 1, released: 0 }, ...command },
      feedback: feedback.map((keys) => ({ message: "RPT", period_ms: 10, ...keys })),
      ...rest,
    }),
  );
const STRAIGHT = "301#0000000000000000";
const MINUS_45 = "301#003EFE0000000000";
const last = (id, sent) => on(id, sent).at(-1).slice(4);

describe("while released, the command repeats an angle of -45°", () => {
  it.each([
    ["Signed", {}, "000000003850FFFF"],
    ["Unsigned", {}, "000000003850FF7F"],
    ["Counts", { zero: 4e9 }, "00000000D3276BEE"],
    ["Small", {}, "303EFE0000000000"],
    ["Small", { released: 3276.7 }, "30FF7F0000000000"],
  ])("in %s %j", (signal, rest, bytes) => {
    expect(last("300", runWith(rigWith({ angle: left(signal, rest) }), 0.1, [MINUS_45]))).toBe(bytes);
  });

  it.each([
    ["Float", "readFloatLE", -0.125],
    ["BigFloat", "readFloatBE", -45],
  ])("in %s, in the DBC file's unit", (signal, read, value) => {
    const data = Buffer.from(last("300", runWith(rigWith({ angle: left(signal) }), 0.1, [MINUS_45])), "hex");
    expect(data[read](4) / value).toBeCloseTo(1, 6);
  });

  it.each([
    ["Float", ["301#00000000000000BE"]],
    ["Unsigned", ["301#000000003850FF7F"]],
    ["Paged", ["301#023EFE0000000000", "301#0111110000000000"]],
  ])("that was read from %s", (signal, frames) => {
    const rig = rigWith({ angle: left("Small") }, [{ angle: left(signal) }]);
    expect(last("300", runWith(rig, 0.1, frames))).toBe("303EFE0000000000");
  });
});

describe("feedback", () => {
  const blockerWith = (feedback, frames) => {
    const rig = rigWith({ angle: left("Small") }, feedback);
    runWith(rig, 3, frames);
    return Reason[rig.reports.Blocker];
  };

  it.each(["0000C07F", "0000807F"])("that is the float %s is corrupt", (bits) => {
    expect(blockerWith([{ angle: left("Float") }], [`301#00000000${bits}`])).toBe("FeedbackCorrupt");
  });

  it("that only ever has another page is lost", () => {
    expect(blockerWith([{ angle: left("Paged") }], [STRAIGHT])).toBe("FeedbackLost");
  });

  it.each([
    [{ fault: { values: [2, 3] } }, { "01": "None", "03": "ActuatorFault", "20": "ActuatorFault" }],
    [{ fault: { values: [100, 131] } }, { "63": "None", "64": "ActuatorFault", "83": "ActuatorFault", "84": "None" }],
    [{ fault: { except: [0] } }, { "00": "None", "80": "ActuatorFault" }],
    [{ override: { range: [10, 200] } }, { "09": "None", "64": "DriverOverride", C9: "None" }],
    [{ ready: { mask: 0x61, values: [0x21] } }, { B7: "None", "61": "ActuatorNotReady" }],
  ])("with %j", (conditions, blockers) => {
    const [[key, values]] = Object.entries(conditions);
    const feedback = [{ angle: left("Angle") }, { message: "SLOW", [key]: { signal: "Code", ...values } }];
    for (const [code, blocker] of Object.entries(blockers))
      expect([code, blockerWith(feedback, [STRAIGHT, `302#${code}`])]).toEqual([code, blocker]);
  });

  it("has a timeout for each message", () => {
    const rig = rigWith({ angle: left("Small") }, [{ angle: left("Angle") }, { message: "SLOW", period_ms: 100 }]);
    const after = (seconds, frames) => (runWith(rig, seconds, frames), rig.reports.State);
    const both = [STRAIGHT, "302#00"];
    expect([after(3, both), after(0.33, [STRAIGHT]), after(0.04, [STRAIGHT])]).toEqual([1, 1, 0]);
    expect([after(1, both), after(0.05, ["302#00"]), after(0.03, ["302#00"])]).toEqual([1, 1, 0]);
  });
});

describe("constants", () => {
  const releasedAndSteering = (command) => {
    const rig = rigWith({ angle: left("Small"), ...command });
    return [last("300", runWith(rig, 3, [STRAIGHT])), last("300", runWith(rig, 0.01, [STRAIGHT], true))];
  };

  it("may be floats, and may differ while released", () => {
    const constants = { Float: { steering: 500, released: -1 }, Gain: { steering: 50, released: 0 } };
    expect(releasedAndSteering({ constants })).toEqual(["30000000000080BF", "310000640000FA43"]);
  });

  it("may be doubles", () => {
    const rig = rigWith({ angle: left("Small") }, undefined, {
      also: [{ message: "WIDE", constants: { Double: 500 } }],
    });
    expect(last("303", runWith(rig, 0.1, [STRAIGHT]))).toBe("0000000000407F40");
  });

  it("leave no angle behind on a page where it would be a torque", () => {
    const rig = rigWith({ angle: left("Small"), enable: { signal: "Page", steering: 3, released: 0 } });
    expect(last("300", runWith(rig, 0.1, [MINUS_45]))).toBe("0000000000000000");
  });
});

describe("an ODrive", () => {
  const says = (state, error = "00", amps = "00000000") => [
    `001#${error}000000${state}000000`,
    "009#0000000000000000",
    `014#00000000${amps}`,
  ];
  const [IDLE, CLOSED_LOOP] = ["007#0100000000000000", "007#0800000000000000"];
  const once = (sent) => sent.filter((frame) => /^0(07|0B|18)#/.test(frame));
  function steering() {
    const rig = new Rig(readVehicle("odrive"));
    expect(once(runWith(rig, 3, says("01")))).toEqual([]);
    expect(once(runWith(rig, 0.1, says("01"), true))).toEqual(["00B#0300000001000000", CLOSED_LOOP]);
    expect(once(runWith(rig, 1, says("08"), true))).toEqual([]);
    return rig;
  }

  it("is told once to close its loop, and once to idle", () => {
    const rig = steering();
    expect(rig.ecu.will().map(formatFrame)[0]).toBe(IDLE);
    expect(once([...runWith(rig, 0.1, says("08")), ...runWith(rig, 2, says("01"))])).toEqual([IDLE]);
  });

  it("is told again for as long as it has not heard", () => {
    expect(once(runWith(steering(), 0.9, says("08")))).toEqual([IDLE, IDLE, IDLE, IDLE]);
  });

  it("is let go when it drops out by itself", () => {
    const rig = steering();
    expect(once(runWith(rig, 0.01, says("01"), true))).toEqual([IDLE]);
    expect(rig.reports.Reason).toBe(Reason.ActuatorNotReady);
  });

  it("has its errors cleared once a second, but is not engaged again", () => {
    const rig = steering();
    expect(once(runWith(rig, 2.5, says("01", "40"), true))).toEqual([IDLE, "018#", "018#"]);
    runWith(rig, 2, says("01"), true);
    expect(rig.reports).toMatchObject({ State: State.Ready, ReleaseReason: Reason.ActuatorFault });
  });

  it("is overridden by two samples of 10 A, and not by one", () => {
    const rig = steering();
    const after = (seconds, amps) => (runWith(rig, seconds, says("08", "00", amps), true), rig.reports.State);
    expect([after(0.01, "00002041"), after(0.1), after(0.02, "000020C1")]).toEqual([2, 2, 0]);
    expect(rig.reports.Reason).toBe(Reason.DriverOverride);
  });
});
