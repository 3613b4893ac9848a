import { describe, expect, it } from "vitest";
import { deviceFor } from "../../host/bench/world/actuators/index.js";
import { Ecu } from "../../host/ecu/ecu.js";
import { stepsOf } from "../../host/ecu/recording/file.js";
import { readVehicle } from "../../host/formats/vehicle/read.js";
import { driveWith, preparedLap, releaseOf } from "../support/bench.js";
import { checkCanLog } from "../support/can-checker.js";
import { CAR_OUTLINE, leastRoom } from "../support/judge.js";
import { rewired } from "../support/wired.js";

/** On a straight, into the sweeper, in the chicane and in the hairpin, for each vehicle's own speed. */
async function momentsOn(lap) {
  const { samples } = (await driveWith(lap, [], { distanceM: 300 })).drive;
  return [60, 125, 215, 262].map((stationM) => samples.find((sample) => sample.stationM >= stationM).timeS + 0.013);
}

/** When the actuator, not just the ECU, let go. */
function letGoS({ drive }, afterS) {
  const log = drive.log.can.bytes().toString();
  const device = deviceFor(drive.setup.vehicle);
  let startS;
  for (const [, time, id, hex] of log.matchAll(/^\((\S+)\) can0 (\w+)#(\w*)$/gm)) {
    startS ??= Number(time);
    const demand = device.receive({
      id: parseInt(id, 16) | (id.length === 8 ? 1 << 31 : 0),
      data: Buffer.from(hex, "hex"),
    });
    if (demand?.kind === "off" && Number(time) - startS >= afterS) return Number(time) - startS;
  }
  return Infinity;
}

// The contract that every actuator meets. ISOBUS reports only every 100 ms, which its deadlines must allow for.
describe.each([
  ["car", 0, 4],
  ["shuttle", 0, 4],
  ["utility", 0, 4],
  ["tractor", 0.1, 4],
  ["always-ready tractor", 0.1, 2, rewired("tractor", {}, { simulated_valve: "always-ready" })],
  ["odrive", 0, 2],
  ["cia402", 0, 2],
  ["raptor", 0, 2],
  // The checker takes the speed from the reports.
  ["rivian", 0, 2, rewired("rivian", { bus: { ...readVehicle("rivian").bus, reports: undefined } })],
])("the %s's actuator", async (name, reportS, momentCount, vehicle = name) => {
  const lap = preparedLap(vehicle);
  const moments = (await momentsOn(lap)).slice(0, momentCount);
  const worst = (what, delaysS) => {
    console.log(`${name}, ${what}: ${Math.round(1000 * Math.max(...delaysS))} ms at worst`);
    return Math.max(...delaysS);
  };

  it("steers a lap inside every limit", async () => {
    const { drive, summary } = await driveWith(lap, []);
    const { breaches, commands } = checkCanLog(drive.log.can.bytes().toString(), lap.vehicle);
    expect(summary.outcome).toBe("finished");
    expect(breaches).toEqual([]);
    expect(commands).toBeGreaterThan(1000);
  });

  it.each([
    ["driver-override", /driver override/, 0.03],
    ["can-loss", /feedback lost/, 0.1],
    ["can-corrupt", /feedback (corrupt|lost)/, 0.1],
    ["actuator-fault", /actuator fault/, 0.03],
    ["request-loss", /request lost/, 0.3],
    // The first gap may be a tolerable 40 ms, and the next is 50 ms.
    ["late-tick", /late tick/, 0.09],
  ])("is released on %s", async (fault, reason, deadlineS) => {
    const delaysS = [];
    for (const atS of moments) {
      const result = await driveWith(lap, [`${fault}@${atS}`]);
      expect(releaseOf(result.summary).reason).toMatch(reason);
      expect(result.summary.events.filter(({ state }) => state === "engaged")).toHaveLength(1);
      delaysS.push(letGoS(result, atS) - atS);
    }
    expect(worst(fault, delaysS)).toBeLessThanOrEqual(deadlineS + reportS);
  });

  const behindDeg = lap.vehicle.top_speed_mps > 5 ? 2 : 5;
  it(`is released within 300 ms of falling ${behindDeg}° behind when stuck`, async () => {
    const delaysS = [];
    for (const atS of moments.slice(1)) {
      const result = await driveWith(lap, [`actuator-stuck@${atS}`]);
      const releasedS = letGoS(result, atS);
      const behind = result.drive.samples.find(
        ({ timeS, commandRad, steerRad }) =>
          timeS >= atS && Math.abs(commandRad - steerRad) > (behindDeg * Math.PI) / 180,
      );
      expect(releaseOf(result.summary).reason).toBe("not following");
      delaysS.push(releasedS - Math.min(behind?.timeS ?? Infinity, releasedS));
    }
    expect(worst("actuator-stuck", delaysS)).toBeLessThanOrEqual(0.3);
  });

  it("is released at once by bus-off, and stays so when the bus is back", async () => {
    const { summary, drive } = await driveWith(lap, ["bus-off@15+0.05"]);
    expect(releaseOf(summary)).toMatchObject({ timeS: 15, reason: "bus off" });
    expect(drive.samples.some(({ timeS, isEngaged }) => timeS > 15.3 && isEngaged)).toBe(false);
  });

  it("is released by the frames that the module leaves for the board", async () => {
    const { log } = (await driveWith(lap, [], { distanceM: 30 })).drive;
    const [ecu, device] = [new Ecu(lap.image), deviceFor(lap.vehicle)];
    let demand;
    for (const step of stepsOf("", { steps: log.steps.bytes() })) {
      const { sent } = ecu.step(step);
      expect(sent).toEqual(step.sent);
      for (const frame of sent) demand = device.receive(frame) ?? demand;
      ecu.will();
    }
    expect(demand.kind).not.toBe("off");
    expect(ecu.will().map((frame) => device.receive(frame))[0]).toEqual({ kind: "off" });
  });
});

describe("an actuator that reports no torque", () => {
  it("is released when the driver turns the wheel away", async () => {
    const shuttle = readVehicle("shuttle");
    delete shuttle.actuator.feedback[1].torque;
    const release = releaseOf((await driveWith(preparedLap(shuttle), ["driver-override@15"])).summary);
    console.log(`Override by angle alone: ${Math.round(1000 * (release.timeS - 15))} ms`);
    expect(release.reason).toBe("driver override");
    expect(release.timeS - 15).toBeLessThan(0.1);
  });
});

describe("the receiver's faults", async () => {
  const lap = preparedLap();
  const moments = await momentsOn(lap);
  const clean = (await driveWith(lap, [])).drive.samples;
  const roomOf = ({ drive }) => leastRoom(lap.route, drive.samples, CAR_OUTLINE);

  it.each(["gps-loss", "gps-garbage", "gps-float", "gps-jump"])(
    "half a second of %s is ridden through",
    async (fault) => {
      const result = await driveWith(
        lap,
        moments.map((atS) => `${fault}@${atS}+0.5`),
      );
      expect(result.summary.outcome).toBe("finished");
      expect(result.summary.events).toHaveLength(2);
      expect(roomOf(result)).toBeGreaterThan(0.15);
    },
  );

  it.each([
    ["gps-loss", "no fix"],
    ["gps-garbage", "no fix"],
    ["gps-float", "poor fix"],
    ["gps-jump", "position jump"],
  ])("%s that lasts is handed over inside the lane, without a jerk", async (fault, reason) => {
    for (const atS of moments) {
      const result = await driveWith(lap, [`${fault}@${atS}`]);
      const warning = result.summary.events.find(({ state }) => state === "handover");
      expect(warning.reason).toBe(reason);
      expect(warning.timeS - atS).toBeLessThan(1.7);
      expect(releaseOf(result.summary).timeS - warning.timeS).toBeGreaterThan(0.45);
      expect(roomOf(result)).toBeGreaterThan(0.1);
      const bridged = result.drive.samples.filter(({ timeS }) => timeS < warning.timeS);
      expect(Math.max(...bridged.map(({ steerRad }, i) => Math.abs(steerRad - clean[i].steerRad)))).toBeLessThan(
        fault === "gps-jump" ? 0.01 : 0.04,
      );
    }
  });
});
