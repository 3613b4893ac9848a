// The Linux board on a bus of its own: the test is the SLCAN adapter, at the far end of a pseudo-terminal.
import { setTimeout as sleep } from "node:timers/promises";
import { expect, it, onTestFinished, vi } from "vitest";
import { Reason } from "../../assembly/boundary/status.js";
import { buildLinux, LINUX_TOOLS } from "../../host/ecu/boards/build.js";
import { pack } from "../../host/ecu/image/pack.js";
import { openPort, withBoard } from "../../host/ecu/link/serial-port.js";
import { upload } from "../../host/ecu/link/transfer.js";
import { startLinuxBoard } from "../support/boards.js";
import { execute, scratch, steerline } from "../support/files.js";
import { describeWith } from "../support/needs.js";
import { STRAIGHT } from "../support/rig.js";
import { rewired } from "../support/wired.js";

const BY_THE_CLOCK = { retry: 3 };
const PATIENTLY = { timeout: 5000 };

describeWith(LINUX_TOOLS, "the Linux board's bus", () => {
  let boots = 0;

  async function boot(bus) {
    const [link, port] = ["link", "bus"].map((name) => scratch(`${name}${boots++}`));
    await startLinuxBoard("--link", `pty:${link}`, "--slcan", `pty:${port}`, "--slcan-baud", "115200");
    const { stream, close } = await openPort(port, 115200);
    const adapter = { link, heard: "", say: (line) => stream.write(`${line}\r`) };
    stream.on("data", (chunk) => (adapter.heard += chunk));
    onTestFinished(close);
    await withBoard(link, (connection) => upload(connection, pack(STRAIGHT, rewired("car", { bus })).image));
    await vi.waitFor(() => expect(adapter.heard).toMatch(/t100/), PATIENTLY);
    return adapter;
  }
  const openings = ({ heard }) => heard.split("\rO\r").length - 1;

  it.each([
    ["muted", "off", ["t100"]],
    ["moved", { id: 0x18ff5080 }, [...[0, 1, 2, 3, 4, 5, 6, 7].map((nth) => `T18FF5${nth}80`), "t100"]],
  ])(
    "has only what is meant for it, and the monitor has all, with the reports %s",
    BY_THE_CLOCK,
    async (_, reports, ids) => {
      const adapter = await boot({ reports });
      const { stdout } = await steerline("monitor", "--port", adapter.link, "--duration", 1, "--json");
      expect(JSON.parse(stdout.trim().split("\n").at(-1))).toMatchObject({ Image: 1, Blocker: Reason.FeedbackLost });
      expect([...new Set(adapter.heard.match(/t\w{3}|T\w{8}/g))].sort()).toEqual(ids);
    },
  );

  it.each(["sb256256", "E3000F800"])("is left on %s, and joined again", BY_THE_CLOCK, async (line) => {
    const adapter = await boot({});
    adapter.say(line);
    await vi.waitFor(() => expect(adapter.heard).toMatch(/\rO\r.*\rO\r.*t2008\w{6}07/s), PATIENTLY);
  });

  it("is joined again when it falls silent, but not if it always was", BY_THE_CLOCK, async () => {
    const adapter = await boot({});
    await sleep(1300);
    expect(openings(adapter)).toBe(1);
    adapter.say("t1230");
    await vi.waitFor(() => expect(openings(adapter)).toBe(2), PATIENTLY);
  });

  it("has an adapter at the baud rate that is asked for, if there is such a rate", async () => {
    const port = scratch("adapter");
    await startLinuxBoard("--link", `pty:${port}`);
    await startLinuxBoard("--slcan", port, "--slcan-baud", "57600");
    await vi.waitFor(
      async () => expect((await execute("stty", ["-F", port, "speed"])).stdout).toBe("57600\n"),
      PATIENTLY,
    );
    expect(await execute(buildLinux(), ["--slcan-baud", "12345"])).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/--slcan-baud takes a standard rate.*12345/),
    });
  });
});
