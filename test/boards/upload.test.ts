import { readFileSync } from "node:fs";
import { crc32 } from "node:zlib";
import { beforeAll, expect, it } from "vitest";
import { Header, Image } from "../../assembly/boundary/image.js";
import { Request } from "../../assembly/boundary/link.js";
import { packageFile } from "../../host/base/package-files.js";
import { generatedDir, LINUX_TOOLS } from "../../host/ecu/boards/build.js";
import { run } from "../../host/ecu/boards/tools.js";
import { withBoard } from "../../host/ecu/link/serial-port.js";
import { word } from "../../host/ecu/link/slip.js";
import { download, upload } from "../../host/ecu/link/transfer.js";
import { startLinuxBoard } from "../support/boards.js";
import { execute, LAP, scratch, steerline } from "../support/files.js";
import { describeWith } from "../support/needs.js";

describeWith(LINUX_TOOLS, "uploading", () => {
  const link = scratch("link");
  const boot = (flash) => startLinuxBoard("--flash", scratch(flash), "--link", `pty:${link}`);
  let oldImage, newImage;

  beforeAll(async () => {
    await steerline("pack", LAP, "--closed", "--origin", "48,11", "--out", scratch("old.img"));
    await steerline(
      "pack",
      packageFile("examples", "routes", "farm-track.gpx"),
      "--lane-width",
      6,
      "--out",
      scratch("new.img"),
    );
    [oldImage, newImage] = ["old.img", "new.img"].map((name) => readFileSync(scratch(name)));
  });

  it("leaves the old or the new image whole, at whichever byte the power is cut", async () => {
    const sources = [
      packageFile("test", "boards", "power_cut.c"),
      ...["slots.c", "bytes.c"].map((name) => packageFile("boards", "common", name)),
    ];
    run("cc", [
      "-O2",
      "-Wall",
      "-Wextra",
      "-Werror",
      "-I",
      packageFile("boards", "common"),
      "-I",
      generatedDir(),
      ...sources,
      "-o",
      scratch("power_cut"),
    ]);
    const { code, stdout } = await execute(scratch("power_cut"), []);
    console.log(`Power cuts: ${stdout}`);
    expect([code, stdout]).toEqual([0, expect.stringMatching(/^\d{5} old, \d+ new/)]);
  });

  it("survives the board being killed after any message", async () => {
    const chunks = Array.from({ length: Math.ceil(newImage.length / 256) }, (_, i) => [
      Request.UploadChunk,
      [word(256 * i), newImage.subarray(256 * i, 256 * i + 256)],
    ]);
    const messages = [
      [Request.BeginUpload, [word(newImage.length)]],
      ...chunks,
      [Request.EndUpload, [word(crc32(newImage))]],
    ];
    let board = await boot("killed.flash");
    await withBoard(link, (connection) => upload(connection, oldImage));
    for (let sent = 1; sent <= messages.length; sent++) {
      await withBoard(link, async (connection) => {
        for (const [request, fields] of messages.slice(0, sent)) await connection.request(request, fields);
      });
      await board.cutPower();
      board = await boot("killed.flash");
      expect(
        (await withBoard(link, download)).equals(sent < messages.length ? oldImage : newImage),
        `after ${sent} messages`,
      ).toBe(true);
    }
  });

  it.each([
    ["corrupt", (image) => (image[image.length - 5] ^= 1), /cannot use the image \(corrupt\)/],
    [
      "of a newer format",
      (image) => image.writeInt32LE(Image.Version + 1, Header.Version),
      /cannot use the image \(newer format\)/,
    ],
  ])("refuses an image that is %s, stays released, and keeps the one it had", async (name, damage, message) => {
    const bad = Buffer.from(newImage);
    const status = async () =>
      (await steerline("monitor", "--port", link, "--duration", 0.7)).stdout.trim().split("\n").at(-1);
    damage(bad);
    await boot(`${name}.flash`);
    expect(await steerline("upload", scratch("bad.img", bad), "--port", link)).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(message),
    });
    expect(await status()).toMatch(/^STANDBY \(image missing\)/);

    expect((await steerline("upload", scratch("old.img"), "--port", link)).code).toBe(0);
    expect((await steerline("upload", scratch("bad.img"), "--port", link)).code).toBe(1);
    expect(await status()).toMatch(/^STANDBY \(feedback lost\) \| fix none/);
    expect((await withBoard(link, download)).equals(oldImage)).toBe(true);
  });

  it("refuses an image that was damaged on the way, or that does not fit", async () => {
    await boot("damaged.flash");
    await withBoard(link, async (connection) => {
      await expect(connection.request(Request.BeginUpload, [word(1 << 20)])).rejects.toThrow(/too large/);
      await connection.request(Request.BeginUpload, [word(newImage.length)]);
      await expect(connection.request(Request.UploadChunk, [word(newImage.length), word(0)])).rejects.toThrow(
        /did not understand/,
      );
      await expect(connection.request(Request.EndUpload, [word(crc32(newImage))])).rejects.toThrow(/damaged/);
    });
  });
});
