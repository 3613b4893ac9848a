import { describe, expect, it } from "vitest";
import { ImageState } from "../../../assembly/boundary/image.js";
import { Reason, State } from "../../../assembly/boundary/status.js";
import { pack } from "../../../host/ecu/image/pack.js";
import { decodeMessage, encodeMessage } from "../../../host/formats/can/protocol.js";
import { readVehicle } from "../../../host/formats/vehicle/read.js";
import { eastward, frameOf, Rig, STRAIGHT, straightWheels } from "../../support/rig.js";
import { on, rewired } from "../../support/wired.js";

const idsOf = ({ sent }) => [...new Set(sent.map((frame) => frame.split("#")[0]))].sort();
const carWith = (bus) => rewired("car", { bus });
function driven(bus, options = {}) {
  const rig = new Rig(carWith(bus));
  rig.run(4, eastward(2), { controls: (t) => ({ Gear: 1, Engage: Number(t > 3.3) }), ...options });
  return rig;
}

describe("the ECU's reports", () => {
  const usual = driven({});

  it("keep their data when they are moved", () => {
    const moved = driven({ reports: { id: 0x18ff5080 }, messages: { ECU_POSE: { id: 0x555 } } });
    expect(idsOf(moved).filter((id) => id.length === 3)).toEqual(["100", "555"]);
    for (const [from, to] of [
      ["200", "18FF5080"],
      ["201", "555"],
      ["206", "18FF5680"],
    ])
      expect(on(to, moved.sent)).toEqual(on(from, usual.sent).map((frame) => to + frame.slice(3)));
    expect(moved.reports).toEqual(usual.reports);
  });

  it("are still known to the host when they are muted", () => {
    const muted = driven({ reports: "off" });
    expect(idsOf(muted)).toEqual(["100"]);
    expect(muted.reports).toEqual(usual.reports);
  });

  it("count without gaps when they are thinned, and a change of state is not held back", () => {
    const thinned = driven({ reports: { period_ms: 1000 } });
    const [tracking, status] = ["202", "200"].map((id) => on(id, thinned.sent).map(frameOf).map(decodeMessage));
    expect(tracking.map(({ signals, isCrcRight }) => [signals.Counter, isCrcRight])).toEqual(
      [0, 1, 2, 3].map((n) => [n, true]),
    );
    expect(status.length).toBeLessThanOrEqual(6);
    expect(status.at(-1).signals.State).toBe(State.Engaged);
  });

  it("stay off the bus while the image is being checked, and if it is damaged", () => {
    const vehicle = carWith({ messages: { ECU_POSE: "off" } });
    const { image } = pack(STRAIGHT, vehicle);
    const rig = new Rig(vehicle, STRAIGHT, image);
    const early = Array.from({ length: 20 }, (_, tick) =>
      rig.ecu.step({ timeUs: 10000 * tick, slices: 0, gnss: Buffer.of(), gnssAgeUs: 0, frames: [] }),
    );
    expect(early.flatMap(({ sent }) => sent.filter(({ id }) => !(id & 0x20000000)))).toEqual([]);
    image[image.length - 1] ^= 1;
    const damaged = new Rig(vehicle, STRAIGHT, image);
    expect(damaged.run(1, eastward(2)).Image).toBe(ImageState.Corrupt);
    expect(damaged.sent).toEqual([]);
  });

  it("are not mistaken for a command on an identifier that they have left", () => {
    const rig = new Rig(readVehicle("cia402"));
    expect(rig.run(3, eastward(2), { feedback: () => [frameOf("181#3100000000000000")] })).toMatchObject({
      State: State.Ready,
      FixQuality: 4,
    });
  });
});

describe("the messages to the ECU", () => {
  const moved = { messages: { DRIVER_REQUEST: { id: 0x120, extended: true } } };

  it("are no longer heard where they were", () => {
    expect(driven(moved).reports.Blocker).toBe(Reason.RequestLost);
  });

  it("are heard where they have been moved to", () => {
    const request = (tick) => ({ ...encodeMessage("DRIVER_REQUEST", tick, { Gear: 1 }), id: 0x80000120 | 0 });
    expect(driven(moved, { feedback: (tick) => [...straightWheels(tick), request(tick)] }).reports.State).toBe(
      State.Ready,
    );
  });

  it("may be the default actuator's", () => {
    const bus = { messages: { STEER_COMMAND: { id: 0x310 }, STEER_FEEDBACK: { id: 0x311 } } };
    const rig = driven(bus, { feedback: (tick) => straightWheels(tick).map(({ data }) => ({ id: 0x311, data })) });
    expect([rig.reports.State, on("100", rig.sent).length, on("310", rig.sent).length]).toEqual([
      State.Engaged,
      0,
      400,
    ]);
    expect(driven(bus).reports.Blocker).toBe(Reason.FeedbackLost);
  });
});
