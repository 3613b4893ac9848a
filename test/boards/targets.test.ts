import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { packageFile } from "../../host/base/package-files.js";
import { runBench } from "../../host/bench/run.js";
import { withTarget } from "../../host/ecu/targets/open.js";
import { packQp, readQp } from "../../host/formats/qp/problem.js";
import { readRoute } from "../../host/formats/route/read.js";
import { realRoutes } from "../../scripts/bench/budgets.js";
import { meter } from "../../scripts/bench/meter.js";
import { corridorQps, errorsOf } from "../../scripts/bench/qp.js";
import { QEMU_TOOLS, RISCV_QEMU_TOOLS } from "../support/boards.js";
import { LAP, readJson, scratch, steerline } from "../support/files.js";
import { describeWith, shared, sharedFiles } from "../support/needs.js";

const TARGETS = ["node", "wamr", "stm32-qemu", "riscv-qemu"];
const TOOLS = [...QEMU_TOOLS, ...RISCV_QEMU_TOOLS];

/** Drives on every target, and expects the same logs. Returns each one's folder. */
async function driveEverywhere(name, ...args) {
  const folders = [];
  for (const target of TARGETS) {
    folders.push(scratch(`${name}-${target}`));
    await steerline("drive", ...args, "--target", target, "--out", folders.at(-1));
    for (const file of ["can.log", "path.csv", "recording.bin"]) {
      expect(
        readFileSync(join(folders.at(-1), file)).equals(readFileSync(join(folders[0], file))),
        `${file} on ${target}`,
      ).toBe(true);
    }
  }
  return folders;
}

/** A tick and a slice in 10 ms, at 160 MHz and two cycles for each instruction. */
function expectInTimeOnRiscv(name, folder) {
  const { instructions } = readJson(join(folder, "summary.json"));
  console.log(`${name} on riscv-qemu:`, JSON.stringify(instructions));
  expect(instructions.tickMax).toBeGreaterThan(20000);
  expect(instructions.tickMax + instructions.sliceMax).toBeLessThanOrEqual(800000);
}

describeWith(TOOLS, "every target", () => {
  it.each(["shuttle", "tractor", "utility"])(
    "sends the same bytes for the %s through an outage and a handover",
    async (vehicle) => {
      const [, , emulated] = await driveEverywhere(
        vehicle,
        LAP,
        "--closed",
        "--lane-width",
        6,
        "--vehicle",
        vehicle,
        "--fault",
        "gps-garbage@5",
      );
      expect(readJson(join(emulated, "summary.json")).events.map(({ state }) => state)).toEqual([
        "ready",
        "engaged",
        "handover",
        "standby",
      ]);
    },
  );

  it("parks with the same bytes, inside the budgets", async () => {
    const [route, scene] = ["routes/aisle.csv", "scenes/parallel-parking.json"].map((name) =>
      packageFile("examples", name),
    );
    const [, linux, emulated, riscv] = await driveEverywhere("parking", route, "--scene", scene);
    expectInTimeOnRiscv("Parking", riscv);
    const { parking, instructions } = readJson(join(emulated, "summary.json"));
    console.log("Parking on stm32-qemu:", JSON.stringify(instructions));
    console.log("On Linux:", JSON.stringify(readJson(join(linux, "summary.json")).memory));
    expect(parking.phase).toBe("arrived");
    expect(instructions.tickMax).toBeLessThanOrEqual(20000);
    expect(instructions.sliceMax).toBeLessThanOrEqual(300000);
  });

  it("holds a slope with every attitude sensor at once, with the same bytes inside the budget", async () => {
    const preset = readFileSync(packageFile("examples", "vehicles", "tractor.yaml"), "utf8");
    const vehicle = scratch("tall.yaml", preset.replace("receiver:", "receiver:\n  antenna_z_m: 3"));
    const conditions = scratch(
      "sensors.yaml",
      "ground: {slope_deg: 5, rough_roll_deg: 1}\nreceiver: {sentences: [GGA, RMC, GST, HDT, PASHR], inertial: [SSI2, ARI]}",
    );
    const options = ["--closed", "--lane-width", 6, "--distance", 25, "--vehicle", vehicle, "--conditions", conditions];
    const [, , emulated] = await driveEverywhere("attitude", LAP, ...options);
    const { outcome, instructions, crossTrackM } = readJson(join(emulated, "summary.json"));
    console.log("With attitude on stm32-qemu:", JSON.stringify(instructions));
    expect([outcome, crossTrackM.rms < 0.08]).toEqual(["finished", true]);
    expect(instructions.tickMax).toBeLessThanOrEqual(25000);
  });

  it("works a field, and follows a curved pass, with the same bytes inside the budgets", async () => {
    const [plot, path] = [scratch("plot.csv", "x,y\n0,0\n40,0\n36,16\n0,16\n"), scratch("cover.csv")];
    await steerline("cover", plot, "--width", 6, "--headlands", 0, "--vehicle", "tractor", "--out", path);
    const curve = [packageFile("examples", "fields", "pond-field.geojson"), "--line", 2, "--passes", 6];
    for (const [name, mostInSlice, ...args] of [
      ["cover", 100000, path, "--distance", 60],
      ["pass", 60000, ...curve, "--first-pass", -20, "--distance", 25],
    ]) {
      const [, , emulated] = await driveEverywhere(name, ...args, "--vehicle", "tractor");
      const { outcome, instructions } = readJson(join(emulated, "summary.json"));
      console.log(`A ${name} on stm32-qemu:`, JSON.stringify(instructions));
      expect(outcome).toBe("finished");
      expect(instructions.tickMax).toBeLessThanOrEqual(20000);
      expect(instructions.sliceMax).toBeLessThanOrEqual(Number(mostInSlice));
    }
  });

  it("replays the recordings of two others", async () => {
    for (const [from, folder] of (await driveEverywhere("short", LAP, "--closed", "--distance", 8)).entries()) {
      for (const target of [TARGETS[(from + 1) % TARGETS.length], TARGETS.at(from - 1)]) {
        expect(await steerline("replay", folder, "--target", target)).toMatchObject({
          code: 0,
          stdout: expect.stringContaining("Identical"),
        });
      }
    }
  });

  it("solves from the command line, with a count of instructions on the emulator", async () => {
    const answer = JSON.parse(
      (await steerline("solve", packageFile("examples", "qp.json"), "--target", "stm32-qemu")).stdout,
    );
    expect(answer).toMatchObject({ status: "optimal", x: [0.5, 1.5] });
    expect(answer.instructions).toBeGreaterThan(1000);
  });
});

describeWith([...TOOLS, "shared"], "real data on every target", () => {
  it("a lap of Norisring gives the same can.log, within the budgets", async () => {
    const [, , emulated, riscv] = await driveEverywhere(
      "norisring",
      shared("routes", "tracks", "Norisring.csv"),
      "--closed",
      "--lane-width",
      3.5,
    );
    expectInTimeOnRiscv("Norisring", riscv);
    const { outcome, instructions, memory } = readJson(join(emulated, "summary.json"));
    console.log("Norisring on stm32-qemu:", JSON.stringify({ instructions, memory }));
    expect(outcome).toBe("finished");
    expect(instructions.tickMax).toBeLessThanOrEqual(20000);
    expect(instructions.sliceMax).toBeLessThanOrEqual(300000);
    expect(instructions.replanMax).toBeLessThanOrEqual(2500000);
    expect(instructions.replanMax).toBeGreaterThan(instructions.sliceMax);
    expect(memory.stackBytes).toBeGreaterThan(256);
    expect(memory.stackBytes).toBeLessThan(8192 / 2);
  });

  it("an overtake in a bend of Brands Hatch gives the same can.log, inside the slice budget", async () => {
    const track = shared("routes", "tracks", "BrandsHatch.csv");
    const { points } = readRoute(track);
    const [slow, next] = points.slice(30);
    const heading_deg = (Math.atan2(next.y - slow.y, next.x - slow.x) * 180) / Math.PI;
    const obstacles = [{ x_m: slow.x, y_m: slow.y, heading_deg, length_m: 4.5, width_m: 1.8, speed_mps: 3 }];
    const scene = scratch("overtake.json", JSON.stringify({ obstacles }));
    const [, , emulated, riscv] = await driveEverywhere(
      "overtake",
      track,
      "--closed",
      "--scene",
      scene,
      "--distance",
      330,
    );
    expectInTimeOnRiscv("Overtaking", riscv);
    const summary = readJson(join(emulated, "summary.json"));
    const { instructions, memory } = summary;
    console.log("Overtaking on stm32-qemu:", JSON.stringify({ instructions, memory, obstacles: summary.obstacles }));
    // The slow car is 150 m along at first, so it is passed in Paddock Hill Bend, at about 240 m.
    expect([summary.outcome, summary.durationS < 45, summary.obstacles.detours > 0]).toEqual(["finished", true, true]);
    expect(summary.obstacles.minRoomM).toBeGreaterThan(0.3);
    expect(instructions.sliceMax).toBeLessThanOrEqual(300000);
    expect(memory.stackBytes).toBeLessThan(8192 / 2);
  });

  it("every QP gives the same bits", async () => {
    const problems = ["qp", "corridor-qp"].flatMap((folder) =>
      sharedFiles(folder, ".json").map((name) => packQp(readQp(shared(folder, name)))),
    );
    const answers = [];
    for (const name of TARGETS) {
      answers.push([]);
      await withTarget(name, new Uint8Array(), async (target) => {
        for (const problem of problems) answers.at(-1).push(await target.solve(problem));
      });
      expect(answers.at(-1)).toMatchObject(answers[0]);
    }
  });

  it("the corridor QPs take under a quarter of DAQP's instructions, to the same answers", () =>
    withTarget("stm32-qemu", new Uint8Array(), async (target) => {
      let spare = 0;
      for (const reference of corridorQps()) {
        const { x, instructions } = await target.solve(packQp(reference.qp));
        expect(Math.max(...errorsOf(reference, x))).toBeLessThan(1e-3);
        spare += reference.daqpInstructions / 4 - instructions;
      }
      expect(spare).toBeGreaterThan(0);
    }));

  it("the Salford roundabouts, replayed as compiled code, are within the budgets", async () => {
    const prepared = realRoutes().Salford;
    const { tickMax, sliceMax, replanMax } = await meter("aot", prepared.image, (await runBench(prepared)).drive);
    expect(Math.max(tickMax / 20000, sliceMax / 300000, replanMax / 2500000)).toBeLessThanOrEqual(1);
    expect(Math.min(tickMax, sliceMax, replanMax)).toBeGreaterThan(5000);
  });
});
