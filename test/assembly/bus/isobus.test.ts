// Machine information as the Danfoss PVED manual has it, and as other valves send it.
import { describe, expect, it } from "vitest";
import { Reason, State } from "../../../assembly/boundary/status.js";
import { formatFrame } from "../../../host/formats/can/frame.js";
import { readVehicle } from "../../../host/formats/vehicle/read.js";
import { eastward, frameOf, Rig } from "../../support/rig.js";
import { on, rewired, runWith } from "../../support/wired.js";

/** Straight ahead, with byte 2 and those after it. */
const info = (state) => [`0CACFF13#807D${state.padEnd(12, "F")}`];
const intents = (sent) => [...new Set(on("0CAD131C", sent).map((frame) => frame.slice(13, 15)))];

function readyRig(state = "10") {
  const rig = new Rig(readVehicle("tractor"));
  runWith(rig, 4, info(state));
  expect(rig.reports.State).toBe(State.Ready);
  return rig;
}

describe("a valve that is ready only once it has been asked", () => {
  it("is reset by being told not to steer, and then asked", () => {
    const rig = new Rig(readVehicle("tractor"));
    expect(intents(runWith(rig, 4, info("50")))).toEqual(["FC"]);
    expect(rig.reports.Blocker).toBe(Reason.ActuatorNotReady);
    runWith(rig, 0.2, info("10"));
    expect(intents(runWith(rig, 0.3, info("10"), true))).toContain("FD");
    expect(intents(runWith(rig, 2, info("14"), true))).toEqual(["FD"]);
    expect(rig.reports.State).toBe(State.Engaged);
  });

  it("is given up on half a second after it was asked", () => {
    const rig = readyRig();
    expect(on("0CAD131C", runWith(rig, 1, info("10"), true)).filter((frame) => /^.{13}FD/.test(frame))).toHaveLength(6);
    expect(rig.reports.ReleaseReason).toBe(Reason.ActuatorNotReady);
  });
});

describe.each(["10", "14"])("a valve that idles at 0x%s and then steers", (idle) => {
  it.each([
    ["00", Reason.DriverOverride],
    ["50", Reason.DriverOverride],
    ["143F", Reason.DriverOverride],
    ["10FF43", Reason.DriverOverride],
    ["10", Reason.ActuatorNotReady],
    ["15", Reason.ActuatorNotReady],
    ["FF", Reason.ActuatorNotReady],
    ["18", Reason.ActuatorFault],
    ["14DF", Reason.ActuatorFault],
  ])("is let go at once on %s", (state, reason) => {
    const rig = readyRig(idle);
    runWith(rig, 1, info("14"), true);
    expect(intents(runWith(rig, 0.01, info(state), true))).toEqual(["FC"]);
    expect(Reason[rig.reports.Reason]).toBe(Reason[reason]);
  });

  it("is not let go for an old exit reason", () => {
    const rig = readyRig(`${idle}FF43`);
    runWith(rig, 0.3, info(`${idle}FF43`), true);
    runWith(rig, 1, info("14FF43"), true);
    expect(rig.reports.State).toBe(State.Engaged);
  });
});

describe("what is not available", () => {
  it.each(["807DFFFFFFFFFFFF", "FFFF14FFFFFFFFFF", "FFFFFFFFFFFFFFFF"])(
    "is not ready, and no bad frame: %s",
    (data) => {
      const rig = new Rig(readVehicle("tractor"));
      runWith(rig, 4, [`0CACFF13#${data}`]);
      expect(rig.reports).toMatchObject({ Blocker: Reason.ActuatorNotReady, CanBadFrames: 0 });
    },
  );
});

describe("a NAME that is not self-configurable", () => {
  it("says that it cannot claim an address, and takes no other", () => {
    const rig = new Rig(rewired("tractor", {}, { name: "2000170000000001" }));
    runWith(rig, 1, info("10"));
    expect(rig.tick([frameOf("18EEFF1C#0000000000000010")]).map(formatFrame)).toContain("18EEFFFE#0100000000170020");
    expect(runWith(rig, 1, info("10")).filter((frame) => frame.startsWith("0CAD"))).toEqual([]);
  });
});

describe("the tractor's own speed and direction", () => {
  const run = (speedMps, frames) =>
    new Rig(readVehicle("tractor")).run(4, eastward(speedMps, 30), {
      feedback: (tick) => (tick % 10 === 0 ? [...info("10"), ...frames].map(frameOf) : []),
      controls: () => ({}),
    });

  it.each(["0CFE48F0", "0CFE49F0", "0CF022F0"])("in %s tell one antenna that it sets off backwards", (id) => {
    expect(run(-2.5, [`${id}#C409A0860100FFFC`])).toMatchObject({
      Heading: expect.closeTo(0, 1),
      Speed: expect.closeTo(-2.5, 1),
      Blocker: Reason.NotInForwardGear,
    });
  });

  it("are reported while there is no fix", () => {
    const rig = new Rig(readVehicle("tractor"));
    for (let tick = 0; tick < 20; tick++) rig.tick([frameOf("0CFE48F0#C409A0860100FFFD")]);
    expect(rig.reports.Speed).toBeCloseTo(2.5, 2);
  });

  it("let it engage going forwards", () => {
    expect(run(2.5, ["0CFE48F0#C409A0860100FFFD"]).State).toBe(State.Ready);
  });
});
