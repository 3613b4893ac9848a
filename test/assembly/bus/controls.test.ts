import { describe, expect, it } from "vitest";
import { Reason, State } from "../../../assembly/boundary/status.js";
import { scratch } from "../../support/files.js";
import { eastward, frameOf, Rig, straightWheels } from "../../support/rig.js";
import { rewired } from "../../support/wired.js";

const file = scratch(
  "dash.dbc",
  `BO_ 1000 DASH: 2 X
 SG_ Cruise : 0|2@1+ (1,0) [0|0] "" X
 SG_ Lever : 8|8@1+ (1,0) [0|0] "" X`,
);
const DASH = { message: "DASH", period_ms: 10 };

/** Returns a function that shows the ECU the dash's bytes, or silence, for a time. DRIVER_REQUEST says on all along. */
function dashboard(kind) {
  const engage = { ...DASH, signal: "Cruise", values: [2], kind };
  const gear = { ...DASH, signal: "Lever", forward: { range: [126, 250] }, reverse: [124] };
  const rig = new Rig(rewired("car", { bus: { file, engage, gear } }));
  return (seconds, bytes) =>
    rig.run(seconds, eastward(2), {
      feedback: (tick) => [...straightWheels(tick), ...(bytes ? [frameOf(`3E8#${bytes}`)] : [])],
      controls: () => ({ Engage: 1, Gear: 1 }),
    });
}

describe("the vehicle's own switch", () => {
  it("engages when it goes on, and releases when it goes off", () => {
    const show = dashboard("switch");
    expect(["0290", "0190", "0290", "0390"].map((bytes) => show(3, bytes).State)).toEqual([1, 1, 2, 1]);
  });

  it.each([
    [undefined, Reason.RequestLost],
    ["027C", Reason.NotInForwardGear],
  ])("is let go of on %s", (bytes, reason) => {
    const show = dashboard("switch");
    show(3, "0090");
    show(1, "0290");
    expect(show(0.3, bytes)).toMatchObject({ State: State.Standby, Reason: reason });
  });
});

describe("the vehicle's own button", () => {
  const [UP, DOWN] = ["0090", "0290"];

  it("engages with one press, and releases with the next", () => {
    const show = dashboard("button");
    expect([UP, DOWN, UP, DOWN, UP, DOWN].map((bytes) => show(3, bytes).State)).toEqual([1, 2, 2, 1, 1, 2]);
  });

  it("does nothing if it was down before the ECU was ready, or through a silence", () => {
    const show = dashboard("button");
    const states = [show(0.1, UP).State, show(3, DOWN).State, show(1, UP).State, show(1).State, show(2, DOWN).State];
    expect(states).toEqual([0, 1, 1, 0, 1]);
  });

  it("needs only one press after the ECU has let go", () => {
    const show = dashboard("button");
    for (const bytes of [UP, DOWN, UP]) show(3, bytes);
    expect([show(0.3).State, show(2, UP).State, show(0.1, DOWN).State]).toEqual([0, 1, 2]);
  });
});
