import { describe, expect, it } from "vitest";
import { Header } from "../../../assembly/boundary/image.js";
import { filtersFor } from "../../../host/ecu/image/filters.js";
import { placeMessages } from "../../../host/formats/bus/placement.js";
import { PROTOCOL_DBC } from "../../../host/formats/can/protocol.js";
import { routeFrom } from "../../../host/formats/route/read.js";
import { readVehicle } from "../../../host/formats/vehicle/read.js";
import { prepare } from "../../../host/planning/path/prepare.js";
import { scratch } from "../../support/files.js";
import { rewired } from "../../support/wired.js";

const dbcWith = (...ids) =>
  scratch("bus.dbc", ids.map((id, i) => `BO_ ${id} OTHER${i}: 8 NODE\n SG_ A : 0|8@1+ (1,0) [0|0] "" X\n`).join(""));
const signal = { message: "OTHER0", period_ms: 10, signal: "A" };
const [engage, gear] = [
  { ...signal, values: [1] },
  { ...signal, forward: [1], reverse: [2] },
];
const placed = (name, bus, rest = {}) => placeMessages(rewired(name, { bus, ...rest }));

describe("a clash with another node", () => {
  it("mutes a report, and names the cure", () => {
    const { placement, warnings } = placed("car", { file: dbcWith(0x202, 0x80000203) });
    expect([0x202, 0x203].map((id) => placement.idOf(id))).toEqual([undefined, 0x203]);
    expect(warnings).toEqual([
      expect.stringMatching(/^ECU_TRACKING's identifier 0x202 is OTHER0, from NODE, in .*bus.messages.ECU_TRACKING/),
    ]);
  });

  it("moves what the ECU listens for", () => {
    const { placement, warnings } = placed("car", { file: dbcWith(0x120) });
    expect(placement.idOf(0x120) >>> 0).toBe(0x9ffff120);
    expect(warnings).toEqual([expect.stringMatching(/listens for it at 0x1FFFF120.*bus.engage/)]);
  });

  it.each([
    ["the default actuator's identifiers, with another", "tractor", [0x100, 0x110], {}],
    ["DRIVER_REQUEST's, with the vehicle's own controls", "car", [0x120], { engage, gear }],
    ["those of messages that are off", "car", [0x200, 0x130], { reports: "off", messages: { GOAL_X: "off" } }],
  ])("is none on %s", (_, name, ids, bus) => {
    expect(placed(name, { file: dbcWith(...ids), ...bus }).warnings).toEqual([]);
  });

  it("is none with our own messages in a file of the whole bus", () => {
    const { placement, warnings } = placed("car", { file: PROTOCOL_DBC });
    expect([[...placement.places], warnings]).toEqual([[[0x207, { id: 0x207, every: 1 }]], []]);
  });
});

describe("a vehicle file's bus", () => {
  it("has its DBC file named from the vehicle file's folder", () => {
    const file = dbcWith(0x300);
    const text = JSON.stringify({ ...readVehicle(), bus: { file: "bus.dbc" } });
    expect(readVehicle(scratch("vehicle.json", text)).bus.file).toBe(file);
  });

  it.each([
    [{ reports: { id: 0x2ff } }, /bus.reports: 0x300 for ECU_POSE is OTHER0, from NODE, in .* Choose a free/],
    [{ messages: { ECU_POSE: { id: 0x202 } } }, /0x202 for ECU_TRACKING is ECU_POSE too/],
    [{ reports: { id: 0x7fe } }, /0x800 for ECU_TRACKING has over 11 bits/],
    [{ messages: { ECU_POZE: "off" } }, /unknown key "bus.messages.ECU_POZE"/],
    [{ messages: { GOAL_X: 5 } }, /GOAL_X: must be off, or have some of id and extended/],
    [{ messages: { STEER_COMMAND: "off" } }, /the actuator needs STEER_COMMAND/],
    [{ messages: { DRIVER_REQUEST: "off" } }, /nothing else would engage/],
    [{ engage, file: undefined }, /bus.file: is missing/],
    [{ engage: signal }, /bus.engage.values: give one of values, except and range/],
    [{ gear: { ...gear, forward: [1, 68] } }, /bus.gear.forward: listed values must lie within 31/],
    [{ gear: { ...gear, reverse: [300] } }, /A holds raw values from 0 to 255, not 300/],
  ])("is refused with %j", (bus, message) => {
    expect(() => placed("car", { file: dbcWith(0x300), ...bus })).toThrow(message);
  });

  it("is refused when the default actuator's command would be another node's", () => {
    expect(() => placed("car", { file: dbcWith(0x100) })).toThrow(/bus.messages.STEER_COMMAND: 0x100/);
  });

  it("is refused with two switches", () => {
    expect(() => placed("car", { file: dbcWith(0x300), engage }, { engage_switch: "pin" })).toThrow(/only one switch/);
  });
});

describe("a board's filters", () => {
  const passes = (name, id) => filtersFor(readVehicle(name)).some(([match, mask]) => ((id ^ match) & mask) === 0);

  it.each([
    ["tractor", [0x120, 0x131, 0x8cacff13, 0x8cfe48f0, 0x8cfe49f0, 0x8cf02280], [0x110, 0x8cfe4af0]],
    ["rivian", [0x150, 0x165, 0x380, 0x390, 0x98ff3080, 0x98ff4180], [0x110, 0x120, 0x130, 0x140]],
  ])("pass what the %s's ECU reads", (name, wanted, unwanted) => {
    expect([...wanted, ...unwanted].filter((id) => passes(name, id))).toEqual(wanted);
  });

  it("are merged where a board would not hold them all", () => {
    const ids = { GOAL_X: 0x310, GOAL_Y: 0x320, OBSTACLE_PLACE: 0x330, OBSTACLE_SHAPE: 0x340, OBSTACLE_SCAN: 0x350 };
    const messages = Object.fromEntries(Object.entries(ids).map(([name, id]) => [name, { id: 0x18ff0000 + id }]));
    const [tractor, { actuator, bus }] = [readVehicle("tractor"), readVehicle("rivian")];
    const receiver = { ...tractor.receiver, antenna_z_m: 3 };
    const file = actuator.protocol === "dbc" ? actuator.file : undefined;
    const filters = filtersFor({ ...tractor, receiver, bus: { ...bus, file, messages: messages } }, true);
    const wanted = [
      ...Object.values(ids).map((id) => 0x98ff0000 + id),
      0x150,
      0x165,
      0x8cacff13,
      0x8cf029e2,
      0x9ffff150,
    ];
    expect(filters).toHaveLength(14);
    expect(wanted.filter((id) => filters.some(([match, mask]) => ((id ^ match) & mask) === 0))).toEqual(wanted);
  });

  it("pass FIELD_NUDGE only where there are passes to nudge", () => {
    const ends = [0, 50].map((x_m) => ({ x_m, y_m: 0 }));
    const idsIn = (options) => {
      const image = Buffer.from(prepare(routeFrom(ends), readVehicle("tractor"), options).image);
      const [at, count] = [Header.FiltersAt, Header.FilterCount].map((word) => image.readInt32LE(word));
      return Array.from({ length: count }, (_, filter) => image.readInt32LE(at + 8 * filter));
    };
    expect(idsIn({ passes: 6 })).toContain(0x150);
    expect(idsIn({})).not.toContain(0x150);
  });
});
