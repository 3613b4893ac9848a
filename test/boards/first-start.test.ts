// What a board does on its bus before it has an image, while it tries one, and with one that it cannot run.
import { setTimeout as sleep } from "node:timers/promises";
import { expect, it, onTestFinished, vi } from "vitest";
import { ImageState } from "../../assembly/boundary/image.js";
import { Mode, Request } from "../../assembly/boundary/link.js";
import { LINUX_TOOLS } from "../../host/ecu/boards/build.js";
import { openPort, withBoard } from "../../host/ecu/link/serial-port.js";
import { download, upload, uploadForTrial } from "../../host/ecu/link/transfer.js";
import { withImage } from "../../host/ecu/targets/open.js";
import { preparedLap } from "../support/bench.js";
import { QEMU_TOOLS, startEmulatedBoard, startLinuxBoard } from "../support/boards.js";
import { LAP, scratch, steerline } from "../support/files.js";
import { describeWith } from "../support/needs.js";
import { buildAround, moduleOf } from "../support/stray-module.js";

const PATIENTLY = { timeout: 20000 };

describeWith(LINUX_TOOLS, "the Linux board's bus", () => {
  const [link, bus] = ["link", "bus"].map((name) => scratch(name));
  // The tractor's bus runs at 250 kbit/s, and the car's at 500 with its command on 0x100.
  const [TRACTOR_JOINS, CAR] = ["S5\rO\r", /S6|t100/];

  /** `said` is all that the board has told its SLCAN adapter. */
  async function boot(flash) {
    const board = await startLinuxBoard("--flash", scratch(flash), "--link", `pty:${link}`, "--slcan", `pty:${bus}`);
    const adapter = await openPort(bus, 115200);
    const heard = { said: "", cutPower: board.cutPower };
    adapter.stream.on("data", (chunk) => (heard.said += chunk.toString()));
    onTestFinished(() => adapter.close());
    return heard;
  }

  async function bootTractor(flash) {
    const board = await boot(flash);
    await withBoard(link, (connection) => upload(connection, preparedLap("tractor").image));
    await vi.waitFor(() => expect(board.said).toContain(TRACTOR_JOINS), PATIENTLY);
    return board;
  }

  const drive = () =>
    steerline("drive", LAP, "--closed", "--distance", 2, "--target", `serial:${link}`, "--out", scratch("out"));

  it("is left alone by a board with no image, before and after a run in the loop", { retry: 3 }, async () => {
    const board = await boot("empty.flash");
    expect((await drive()).code).toBe(0);
    await sleep(300);
    expect(board.said).toMatch(/^[C\r]*$/);
    expect(await withBoard(link, download)).toHaveLength(0);
  });

  it("never hears the image of a run in the loop, and hears the board's own again after it", { retry: 3 }, async () => {
    const board = await bootTractor("own.flash");
    board.said = "";
    expect((await drive()).code).toBe(0);
    await vi.waitFor(() => expect(board.said).toContain(TRACTOR_JOINS), PATIENTLY);
    expect(board.said).not.toMatch(CAR);
  });

  it("hears the board's own image again when the link is lost, even in lock-step", async () => {
    const board = await bootTractor("lost.flash");
    for (const mode of [Mode.TunnelCan, Mode.LockStep]) {
      await withBoard(link, async (connection) => {
        await uploadForTrial(connection, preparedLap().image);
        await connection.request(Request.SetMode, [Buffer.of(Mode.Trial | mode)]);
        board.said = "";
        await vi.waitFor(() => expect(board.said).toContain(TRACTOR_JOINS), PATIENTLY);
        await expect(connection.request(Request.SetMode, [Buffer.of(Mode.Trial)])).rejects.toThrow(/its own image/);
      });
      expect(board.said).not.toMatch(CAR);
    }
  });

  it("hears the board's own image after a power cut in a run", async () => {
    const before = await bootTractor("cut.flash");
    await withBoard(link, (connection) =>
      withImage(connection, preparedLap().image, async () => {
        await before.cutPower();
        connection.fail("the power is cut");
      }),
    );
    await boot("cut.flash");
    expect((await withBoard(link, download)).equals(preparedLap("tractor").image)).toBe(true);
  });
});

describeWith(QEMU_TOOLS, "an image that traps the module as soon as it runs", () => {
  it("is set aside, so that the emulated STM32 takes another", { retry: 2 }, async () => {
    const [sound, trapping] = [512, 256].map((bytes) => Buffer.from("STLN".padEnd(bytes)));
    const wasm = moduleOf(
      {
        start: "(global.set $bytes (local.get 0)) (i32.const 0)",
        imageState: `(i32.const ${ImageState.Good})`,
        tick: `(if (i32.eq (global.get $bytes) (i32.const ${trapping.length})) (then unreachable)) (i32.const 0)`,
      },
      "(global $bytes (mut i32) (i32.const 0))",
    );
    const { link } = await startEmulatedBoard(buildAround("stm32-qemu", wasm));
    await withBoard(link, async (connection) => {
      await upload(connection, trapping);
      await vi.waitFor(() => expect(connection.failure?.message).toMatch(/the module trapped/), PATIENTLY);
      await sleep(1000);
    });
    const warning = async () => (await steerline("monitor", "--port", link, "--duration", 0.2)).stderr;
    expect(await warning()).toMatch(/kept resetting with its image/);
    expect(await steerline("upload", scratch("sound.img", sound), "--port", link)).toMatchObject({ code: 0 });
    expect(await warning()).toBe("");
    expect((await withBoard(link, download)).equals(sound)).toBe(true);
  });
});
