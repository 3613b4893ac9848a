// These run by the wall clock. A busy computer can starve a board, which then rightly lets go, so each may be tried again.
import { join } from "node:path";
import { expect, it } from "vitest";
import { Request } from "../../assembly/boundary/link.js";
import { Drive } from "../../host/bench/drive.js";
import { driveInRealTime } from "../../host/bench/real-time.js";
import { DEFAULT_CONDITIONS } from "../../host/bench/world/conditions.js";
import { LINUX_TOOLS } from "../../host/ecu/boards/build.js";
import { openPort, withBoard } from "../../host/ecu/link/serial-port.js";
import { word } from "../../host/ecu/link/slip.js";
import { upload, uploadForTrial } from "../../host/ecu/link/transfer.js";
import { formatFrame } from "../../host/formats/can/frame.js";
import { Slcan } from "../../host/formats/can/slcan.js";
import { preparedLap } from "../support/bench.js";
import { QEMU_TOOLS, startEmulatedBoard, startLinuxBoard } from "../support/boards.js";
import { LAP, readJson, scratch, steerline } from "../support/files.js";
import { describeWith } from "../support/needs.js";

const BY_THE_CLOCK = { retry: 3 };

async function expectDriveAndReplay(name, wiring, replayOn) {
  const out = scratch(name);
  const { code, stderr } = await steerline(
    "drive",
    LAP,
    "--closed",
    "--speed",
    4,
    "--distance",
    30,
    "--out",
    out,
    ...wiring,
  );
  expect([code, stderr]).toEqual([0, ""]);
  const { crossTrackM, realTime } = readJson(join(out, "summary.json"));
  console.log(`${name}:`, JSON.stringify({ crossTrackM, realTime }));
  expect(crossTrackM.max).toBeLessThan(0.2);
  expect(realTime).toMatchObject({ lostRecords: 0, missedDeadlines: expect.any(Number) });
  expect(realTime.latencyMs.median).toBeGreaterThan(0);
  for (const target of replayOn) {
    expect(await steerline("replay", out, "--target", target), target).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/in ([5-9]|\d\d)\d\d ticks/),
    });
  }
}

describeWith(QEMU_TOOLS, "the emulated STM32 on pseudo-terminals", () => {
  it("is driven in real time, and its recording replays on the others and on itself", BY_THE_CLOCK, async () => {
    const { gnss, link } = await startEmulatedBoard();
    await expectDriveAndReplay(
      "emulated",
      ["--target", `serial:${link}`, "--gnss-port", gnss],
      ["node", "wamr", `serial:${link}`],
    );
  });

  it("is driven through its link alone", BY_THE_CLOCK, async () => {
    await expectDriveAndReplay("one cable", ["--target", `serial:${(await startEmulatedBoard()).link}`], ["node"]);
  });
});

describeWith(LINUX_TOOLS, "the Linux board as an ECU", () => {
  const [link, gnss, bus] = ["link", "gnss", "bus"].map((name) => scratch(name));
  const boot = () => startLinuxBoard("--link", `pty:${link}`, "--gnss", `pty:${gnss}`, "--slcan", `pty:${bus}`);

  /** Drives until it steers, then calls `interfere`. Returns the steering commands that were on the bus. */
  async function whileSteering(interfere) {
    const { route, vehicle, path, image } = preparedLap();
    const board = await boot();
    const [receiver, slcan] = [await openPort(gnss, 115200), await openPort(bus, 115200)];
    const drive = new Drive({ route, vehicle, plan: path, conditions: DEFAULT_CONDITIONS, distanceM: 6 });
    const commands = [];
    new Slcan(slcan.stream, 500000, (frame) => frame.id === 0x100 && commands.push(formatFrame(frame)));
    let interference;
    await withBoard(link, async (connection) => {
      await uploadForTrial(connection, image);
      await driveInRealTime(drive, { link: connection, gnss: receiver, slcan }, (stationM) => {
        if (stationM > 3 && drive.world.rack.isEngaged) interference ??= interfere(board, connection);
      });
    });
    await Promise.all([receiver.close(), slcan.close()]);
    return { commands, result: await interference };
  }

  it("steers through a serial receiver and an SLCAN adapter", BY_THE_CLOCK, async () => {
    await boot();
    await expectDriveAndReplay(
      "linux",
      ["--target", `serial:${link}`, "--gnss-port", gnss, "--slcan-port", bus],
      ["node"],
    );
  });

  it("refuses an upload while it steers", BY_THE_CLOCK, async () => {
    const { result } = await whileSteering((_, connection) =>
      connection.request(Request.BeginUpload, [word(1024)]).catch((error) => error.message),
    );
    expect(result).toMatch(/it is steering/);
  });

  it("releases the actuator when it has missed a deadline", BY_THE_CLOCK, async () => {
    const { commands, result } = await whileSteering(({ child, exited }) => {
      child.kill("SIGSTOP");
      setTimeout(() => child.kill("SIGCONT"), 80);
      return exited;
    });
    expect(result).toBe(1);
    expect(commands.slice(-2).map((frame) => frame[6])).toEqual(["1", "0"]);
  });

  it("is recorded by the monitor, for replay", BY_THE_CLOCK, async () => {
    await boot();
    await withBoard(link, (connection) => upload(connection, preparedLap().image));
    expect((await steerline("monitor", "--port", link, "--duration", 1.5, "--record", scratch("watched"))).code).toBe(
      0,
    );
    expect(await steerline("replay", scratch("watched"))).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/in \d{3} ticks/),
    });
  });
});
