// These run by the wall clock. A busy computer can starve a board, which then rightly lets go, so each may be tried again.
import { rmSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, it, onTestFinished } from "vitest";
import { Mode, Request } from "../../assembly/boundary/link.js";
import { State } from "../../assembly/boundary/status.js";
import { demoAction } from "../../host/console/actions.js";
import { LINUX_TOOLS } from "../../host/ecu/boards/build.js";
import { openPort, withBoard } from "../../host/ecu/link/serial-port.js";
import { Unframer } from "../../host/ecu/link/slip.js";
import { upload } from "../../host/ecu/link/transfer.js";
import { readRoute } from "../../host/formats/route/read.js";
import { readVehicle } from "../../host/formats/vehicle/read.js";
import { prepare } from "../../host/planning/path/prepare.js";
import { Cable } from "../../scripts/bench/cable.js";
import { wireVehicle } from "../../scripts/bench/wired-vehicle.js";
import { startLinuxBoard } from "../support/boards.js";
import { openPage } from "../support/browser.js";
import { ask, eventually, expectText, post, startConsole } from "../support/console.js";
import { scratch, steerline } from "../support/files.js";
import { describeWith } from "../support/needs.js";

const BY_THE_CLOCK = { retry: 3 };
const [link, gnss, bus, port] = ["link", "gnss", "bus", "port"].map((name) => scratch(name));
const LINE = scratch("north.csv", "lat,lon\n52,5\n52.01,5\n");
const passes = () => prepare(readRoute(LINE), readVehicle(), { passes: 6 });

/** The Linux board, with a cable to its link, and every message that goes to it that way. */
async function boot(image?) {
  for (const path of [link, gnss, bus, scratch("recordings")]) rmSync(path, { force: true, recursive: true });
  const { child } = await startLinuxBoard("--link", `pty:${link}`, "--gnss", `pty:${gnss}`, "--slcan", `pty:${bus}`);
  if (image) await withBoard(link, (connection) => upload(connection, image));
  const end = await openPort(link, 921600);
  const [cable, unframer, sent] = [new Cable(end.stream, port), new Unframer(), []];
  cable.onSent = (bytes) => sent.push(...unframer.push(bytes));
  onTestFinished(() => (cable.unplug(), end.close()));
  await cable.plug();
  return { cable, sent, child };
}

async function driveOn(prepared) {
  const { simulation, close } = await wireVehicle(prepared, { gnss, bus });
  onTestFinished(close);
  return simulation;
}

/** No step, no frame, no receiver byte, and no mode in which the board would take any. */
function expectHarmless(sent) {
  const { Info, SetMode, BeginUpload, UploadChunk, EndUpload, ReadImage, Input, Nudge } = Request;
  const kindsOf = (kind) =>
    new Set(sent.filter((message) => message[0] === kind).map((message) => message.subarray(1).toString("hex")));
  expect(
    sent.filter(
      ([kind]) => ![Info, SetMode, BeginUpload, UploadChunk, EndUpload, ReadImage, Input, Nudge].includes(kind),
    ),
  ).toEqual([]);
  expect([...kindsOf(Input)]).toEqual(["000000"]);
  expect([...kindsOf(SetMode)].filter((mode) => parseInt(mode, 16) & ~(Mode.Stream | Mode.Restart))).toEqual([]);
}

describeWith(
  [...LINUX_TOOLS, "python3", "chromium"],
  "the console, against the Linux board on pseudo-terminals",
  () => {
    it("uploads, nudges, records, and recovers from a pulled cable and a cut wire", BY_THE_CLOCK, async () => {
      const { cable, sent } = await boot();
      const { page } = await openPage((await startConsole("--port", port, "--passes", 6)).url);
      await expectText(page, "#advice", /The ECU has no route.*Upload one/);
      expect(await page.isVisible("#tab-demo")).toBe(false);
      await page.setInputFiles("#files", LINE);
      await expectText(page, "#draft-verdict", /can be driven/);
      await page.getByLabel("Use it as").selectOption("passes");
      await expectText(page, "#draft-tiles", /Passes of 6 m/);
      await page.click("#upload");
      await expectText(page, "#draft-verdict", /is using it/);

      const { world } = await driveOn(passes());
      await expectText(page, "#state", /Ready/);
      await page.click("#tab-record");
      await page.click("#record-toggle");
      await expectText(page, "#recording", /0:0[2-9]/);
      await expectText(page, "#state", /Ready/);
      await page.keyboard.press("[");
      await eventually(() => world.ecu.Nudge).toBe(0.02);
      await page.click("#record-toggle");
      await expectText(page, "#recorded-note", /^Recorded \d+ s\.$/);
      const whole = await page.textContent("#recorded-folder");
      expect(await steerline("replay", whole)).toMatchObject({
        code: 0,
        stdout: expect.stringMatching(/in \d{3,} ticks/),
      });

      await page.click("#record-toggle");
      await expectText(page, "#recording", /0:0[2-9]/);
      await eventually(() => world.ecu.Nudge).toBe(0.02);
      for (const [lose, mend] of [
        [() => cable.unplug(), () => cable.plug()],
        [() => (cable.isCut = true), () => (cable.isCut = false)],
      ]) {
        lose();
        await expectText(page, "#state", /No data/);
        // Past the board's patience. A restart would have lost the nudge.
        await sleep(3500);
        expect([await page.textContent("#state"), world.ecu.Nudge]).toEqual(["No data", 0.02]);
        await mend();
        await expectText(page, "#state", /Ready/);
        await expectText(page, "#nudge-value", /^2 cm left$/);
      }
      await expectText(page, "#recorded-note", /The link was lost. Recorded/);
      expect((await steerline("replay", await page.textContent("#recorded-folder"))).code).toBe(0);
      expectHarmless(sent);
    });

    it("cannot engage it, and changes nothing by coming and going while it steers", BY_THE_CLOCK, async () => {
      const prepared = passes();
      const { cable, sent, child } = await boot(prepared.image);
      const { url, stop } = await startConsole("--port", port);
      const simulation = await driveOn(prepared);
      const { ecu } = simulation.world;
      await eventually(() => ecu.State).toBe(State.Ready);
      for (const { shape } of demoAction.options)
        expect(await post(url, { type: shape.type.value, isOn: true })).toMatchObject({
          status: 400,
          text: expect.stringMatching(/only for the demo/),
        });

      // As a driver does, if Ready has flickered just then.
      for (let tries = 0; tries < 20 && ecu.State !== State.Engaged; tries++) {
        simulation.setSwitch(tries % 2 === 1);
        await sleep(400);
      }
      expect(ecu.State).toBe(State.Engaged);
      cable.unplug();
      await cable.plug();
      const nudge = async () => (await post(url, { type: "nudge", leftM: 0.05 })).status;
      await sleep(300);
      await expect.poll(nudge, { timeout: 5000 }).toBe(204);
      for (const action of [{ type: "upload" }, { type: "record", isOn: true }])
        await expect.poll(async () => (await post(url, action)).text).toMatch(/The ECU is steering/);
      expect(await stop()).toBe(0);
      // Past the board's patience.
      await sleep(3200);
      expect(child.exitCode, "the board has missed a deadline, and its reports are old").toBeNull();
      expect(ecu).toMatchObject({ State: State.Engaged, ReleaseReason: 0, Nudge: 0.05 });
      expectHarmless(sent);
    });

    it("leaves the board its old route when the wire is cut for a moment in an upload", BY_THE_CLOCK, async () => {
      const prepared = passes();
      const { cable, sent } = await boot(prepared.image);
      const { url } = await startConsole("--port", port);
      const { ecu } = (await driveOn(prepared)).world;
      await ask(url, "/dropped?name=other.csv", { method: "PUT", body: "lat,lon\n40,5\n40.001,5\n" });
      await post(url, { type: "plan", options: {} });
      await eventually(() => ecu.State).toBe(State.Ready);
      const note = cable.onSent;
      cable.onSent = (bytes) => {
        note(bytes);
        cable.isCut = sent.filter(([kind]) => kind === Request.UploadChunk).length > 1;
      };
      expect(await post(url, { type: "upload" })).toMatchObject({
        status: 502,
        text: expect.stringMatching(/fallen silent/),
      });
      // The board has been off its bus since the upload began.
      [cable.onSent, cable.isCut, ecu.State] = [note, false, State.Standby];
      await expect.poll(() => ecu.State, { timeout: 20000 }).toBe(State.Ready);
    });
  },
);
