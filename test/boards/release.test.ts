import { setTimeout as sleep } from "node:timers/promises";
import { expect, it, onTestFinished } from "vitest";
import { ImageState } from "../../assembly/boundary/image.js";
import { Gear, Reason } from "../../assembly/boundary/status.js";
import { LINUX_TOOLS } from "../../host/ecu/boards/build.js";
import { openPort, withBoard } from "../../host/ecu/link/serial-port.js";
import { download, upload } from "../../host/ecu/link/transfer.js";
import { blankReports, encodeMessage, takeReport } from "../../host/formats/can/protocol.js";
import { parseSlcanLine, slcanLine } from "../../host/formats/can/slcan.js";
import { startLinuxBoard } from "../support/boards.js";
import { execute, scratch } from "../support/files.js";
import { describeWith } from "../support/needs.js";
import { RELEASES } from "../support/releases.js";

/** Lawicel's codes. */
const SLCAN_RATES = { 125000: "S4", 250000: "S5", 500000: "S6", 1000000: "S8" };

for (const { name, plan, results, image, unzipped } of RELEASES) {
  describeWith([...LINUX_TOOLS, "stty"], `a board with the flash of release ${name}`, () => {
    const [newer, older] = Object.keys(plan.images);
    const vehicle = results.vehicles[plan.images[newer].vehicle];
    const [link, gnss, slcan] = ["link", "gnss", "slcan"].map((port) => scratch(`${name}-${port}`));
    const boot = (flash) => startLinuxBoard("--flash", flash, "--link", `pty:${link}`);
    const holds = async (kind) => (await withBoard(link, download)).equals(image(kind));

    it("takes the newer of its two images, and a later upload in place of that", async () => {
      const flash = scratch(`${name}.flash`, unzipped("flash.bin"));
      const board = await boot(flash);
      expect(await holds(newer)).toBe(true);
      await withBoard(link, (connection) => upload(connection, image(older)));
      await board.cutPower();
      await boot(flash);
      expect(await holds(older)).toBe(true);
    });

    it("falls back on the older if the newer is damaged", async () => {
      const flash = unzipped("flash.bin");
      flash[flash.indexOf(image(newer)) + 100] ^= 1;
      await boot(scratch(`${name}-damaged.flash`, flash));
      expect(await holds(older)).toBe(true);
    });

    it("takes its bit rate, baud rate and filters from the image", async () => {
      const flash = scratch(`${name}-settings.flash`, unzipped("flash.bin"));
      await startLinuxBoard(
        "--flash",
        flash,
        "--link",
        `pty:${link}`,
        "--gnss",
        `pty:${gnss}`,
        "--slcan",
        `pty:${slcan}`,
      );
      const adapter = await openPort(slcan, 921600);
      onTestFinished(() => adapter.close());
      let heard = "";
      adapter.stream.on("data", (chunk) => (heard += chunk));

      // A board that took no filters hears neither message, and is blocked by that before it misses its receiver.
      const reports = blankReports();
      const hasHeard = () => reports.Blocker === Reason.NoFix && reports.Image === ImageState.Good;
      for (let count = 0; count < 1000 && !hasHeard(); count++) {
        const request = encodeMessage("DRIVER_REQUEST", count, { Gear: Gear.Forward });
        adapter.stream.write([request, encodeMessage("STEER_FEEDBACK", count, {})].map(slcanLine).join(""));
        await sleep(10);
        for (const frame of heard.split("\r").slice(-100).map(parseSlcanLine)) if (frame) takeReport(reports, frame);
      }
      expect(reports).toMatchObject({ Image: ImageState.Good, Blocker: Reason.NoFix });
      expect(heard.match(/(?<=\r)S\d(?=\r)/g)?.at(-1)).toBe(SLCAN_RATES[vehicle.can_bitrate]);
      expect((await execute("stty", ["-F", gnss, "speed"])).stdout.trim()).toBe(String(vehicle.receiver.baud));
    });
  });
}
