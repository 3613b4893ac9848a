// Has a release write the files that its users keep, and notes what it made of them.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { crc32, gzipSync } from "node:zlib";
import { parse } from "csv-parse/sync";
import { maxOf } from "../../host/base/numbers.js";
import { type Checkout, withInputs } from "./checkout.js";
import { asStored, type ImagePlan, type Plan, readPlan } from "./plan.js";

const RECORDED_M = 20;
/** About every 2.5 m. */
const PATH_STRIDE = 10;

type Run = (...args: string[]) => string;
type Reader = (file: string) => unknown;

function argumentsOf({ route, vehicle, scene, closed, laneWidth, follow }: ImagePlan, { origin }: Plan): string[] {
  const flags = { vehicle, scene, "lane-width": laneWidth, follow, origin: `${origin.latDeg},${origin.lonDeg}` };
  const given = Object.entries(flags).flatMap(([flag, value]) => (value ? [`--${flag}`, String(value)] : []));
  return [route, ...given, ...(closed ? ["--closed"] : [])];
}

function rowsOf(folder: string, file: string): Record<string, number>[] {
  return parse(readFileSync(join(folder, file)), { columns: true, cast: true });
}

/** The route's part of the path, as a manoeuvre depends on just where the vehicle stopped. */
function figuresOfDrive(out: string): object {
  const { distanceM } = JSON.parse(readFileSync(join(out, "summary.json"), "utf8")) as { distanceM: number };
  const path = rowsOf(out, "path.csv").filter(({ s_m }, index) => index % PATH_STRIDE === 0 && s_m < distanceM - 8);
  return {
    topSpeedMps: maxOf(rowsOf(out, "trace.csv"), (row) => row.speed_mps),
    path: path.map(({ x_m, y_m }) => [x_m, y_m]),
  };
}

function record(run: Run, copy: string, folder: string, args: readonly string[]): object {
  const out = join(copy, "recorded");
  run("drive", ...args, "--distance", String(RECORDED_M), "--out", out);
  writeFileSync(join(folder, "recording.bin.gz"), gzipSync(readFileSync(join(out, "recording.bin")), { level: 9 }));
  const { ticks, frames } = JSON.parse(run("replay", out, "--json")) as Record<string, number>;
  return {
    ticks,
    framesSent: frames,
    framesOnBus: readFileSync(join(out, "can.log"), "utf8").trim().split("\n").length,
    nmeaCrc: crc32(readFileSync(join(out, "gps.nmea"))),
    distanceM: RECORDED_M,
  };
}

/** The Linux board's flash file, after it has been sent each image in turn. */
async function flashAfter(checkout: Checkout, run: Run, copy: string, images: readonly string[]): Promise<Buffer> {
  const [flash, link] = [join(copy, "flash.bin"), join(copy, "link")];
  const program = checkout.path("build/linux/release/steerline-linux");
  const board = spawn(program, ["--flash", flash, "--link", `pty:${link}`]);
  await once(board, "spawn");
  try {
    for (let i = 0; i < 500 && !existsSync(link); i++) await sleep(10);
    for (const image of images) run("upload", image, "--port", link);
    return readFileSync(flash);
  } finally {
    board.kill();
  }
}

export function writeStored(checkout: Checkout, folder: string): Promise<void> {
  const plan = readPlan(folder);
  const imageFile = (name: string): string => join(folder, "images", `${name}.img`);
  return withInputs(folder, async (copy) => {
    const run: Run = (...args) => {
      const { status, stdout, stderr } = checkout.steerline(copy, args);
      if (status !== 0) throw new Error(`steerline ${args.join(" ")} failed:\n${stdout}${stderr}`);
      return stdout;
    };
    for (const [drive, path] of Object.entries(plan.taught)) {
      run("teach", drive, "--out", path);
      copyFileSync(join(copy, path), join(folder, "inputs", path));
    }
    for (const suite of plan.suites) run("suite", suite, "--out", "suite");

    mkdirSync(join(folder, "images"), { recursive: true });
    const images = Object.entries(plan.images).map(([name, image]) => {
      run("pack", ...argumentsOf(image, plan), "--out", imageFile(name));
      run("drive", ...argumentsOf(image, plan), "--out", name);
      return [name, figuresOfDrive(join(copy, name))] as const;
    });
    const [newer, older] = Object.keys(plan.images);
    const flash = await flashAfter(checkout, run, copy, [older, newer].map(imageFile));
    writeFileSync(join(folder, "flash.bin.gz"), gzipSync(flash, { level: 9 }));

    const { readVehicle, readScene } = await checkout.load<Record<string, Reader>>("dist/host/index.js");
    const readAll = (files: readonly string[], read: Reader): object =>
      Object.fromEntries(files.map((file) => [file, asStored(read(join(copy, file)), copy)]));
    const results = {
      vehicles: readAll(plan.vehicles, readVehicle),
      scenes: readAll(plan.scenes, readScene),
      images: Object.fromEntries(images),
      recording: record(run, copy, folder, argumentsOf(plan.images[newer], plan)),
    };
    // A line for each file.
    const sections = Object.entries(results).map(([kind, files]) => {
      const lines = Object.entries(files).map(([name, value]) => `    "${name}": ${JSON.stringify(value)}`);
      return `  "${kind}": {\n${lines.join(",\n")}\n  }`;
    });
    writeFileSync(join(folder, "results.json"), `{\n${sections.join(",\n")}\n}\n`);
  });
}
