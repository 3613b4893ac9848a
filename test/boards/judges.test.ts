// Runs the Python tests: the hardware image under Unicorn, and other people's tools on our output.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, it } from "vitest";
import { Header } from "../../assembly/boundary/image.js";
import { packageFile } from "../../host/base/package-files.js";
import { buildLinux, buildPath, buildStm32, STM32_TOOLS } from "../../host/ecu/boards/build.js";
import { asSlot } from "../../host/ecu/link/transfer.js";
import { preparedLap } from "../support/bench.js";
import { execute, LAP, scratch, steerline } from "../support/files.js";
import { describeWith, PYTHON } from "../support/needs.js";

describeWith([...STM32_TOOLS, "python", "log2asc"], "independent judges", () => {
  beforeAll(async () => {
    buildLinux();
    for (const board of ["feather", "discovery", "qemu"]) buildStm32(board);
    for (const vehicle of ["car", "tractor"]) scratch(`${vehicle}.slot`, asSlot(preparedLap(vehicle).image));
    scratch("corrupt.slot", asSlot(Buffer.from(preparedLap().image).fill(0xaa, 400, 404)));
    for (const version of [1, 2]) {
      const image = Buffer.from(preparedLap("tractor").image);
      image.writeInt32LE(version, Header.Version);
      scratch(`tractor-format-${version}.slot`, asSlot(image));
    }
    await steerline("drive", LAP, "--closed", "--fault", "gps-loss@40", "--out", scratch("car"));
    const [aisle, bay] = ["routes/aisle.csv", "scenes/bay-parking.json"].map((name) => packageFile("examples", name));
    await steerline("drive", aisle, "--scene", bay, "--out", scratch("parking"));
    await steerline(
      "drive",
      LAP,
      "--closed",
      "--lane-width",
      6,
      "--vehicle",
      "shuttle",
      "--distance",
      250,
      "--out",
      scratch("shuttle"),
    );
  });

  it.each(["test_registers.py", "test_hardware.py", "test_can_tools.py"])("%s", async (file) => {
    const env = {
      ...process.env,
      STEERLINE_BUILD_DIR: buildPath(),
      STEERLINE_SAMPLES: scratch(""),
      PYTHONDONTWRITEBYTECODE: "1",
    };
    const args = [
      "-m",
      "pytest",
      "-q",
      "-p",
      "no:cacheprovider",
      "--tb=short",
      packageFile("test", "boards", "python", file),
    ];
    const { code, stdout, stderr } = await execute(PYTHON, args, { env });
    console.log(stdout.trim().split("\n").at(-1));
    expect(code, stdout + stderr).toBe(0);
  });

  it("log2asc converts every frame of a can.log", async () => {
    const log = join(scratch("shuttle"), "can.log");
    const frames = (await execute("log2asc", ["-I", log, "can0"])).stdout
      .split("\n")
      .filter((line) => / Rx /.test(line));
    expect(frames).toHaveLength(readFileSync(log, "utf8").trim().split("\n").length);
    expect(frames.some((line) => /18FEF100x\s+Rx\s+d 3/.test(line))).toBe(true);
  });
});
