// A vehicle that we did not write: multi_body.py, in place of the bench's own body.
import { spawn } from "node:child_process";
import { closeSync, mkdtempSync, openSync, readSync, rmSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { placed, type PlanePoint } from "../../host/base/geometry/plane.js";
import { packageFile } from "../../host/base/package-files.js";
import { Body } from "../../host/bench/world/body.js";
import { run } from "../../host/ecu/boards/tools.js";
import { readVehicle } from "../../host/formats/vehicle/read.js";
import type { Vehicle } from "../../host/formats/vehicle/schema.js";
import { PYTHON } from "./shared.js";

/** The BMW's lengths with the car preset's tyres. It never goes below 5 m/s, so it is given no tight turns. */
export const BMW: Vehicle = {
  ...readVehicle(),
  wheelbase_m: 2.579,
  width_m: 1.61,
  min_radius_m: 10,
  top_speed_mps: 20,
};

export class MultiBody extends Body {
  private readonly toModel: number;
  private readonly fromModel: number;
  private readonly answer = Buffer.alloc(512);
  private axleSidewaysMps = 0;

  /** The bench steps without waiting, so the two talk through named pipes. */
  constructor() {
    super(BMW, { x: 0, y: 0, heading: 0 }, 1, 1);
    const folder = mkdtempSync(join(tmpdir(), "steerline-"));
    const [input, output] = ["in", "out"].map((name) => join(folder, name));
    run("mkfifo", [input, output]);
    const script = packageFile("scripts", "bench", "multi_body.py");
    spawn("sh", ["-c", 'exec "$0" "$1" < "$2" > "$3"', PYTHON, script, input, output], { stdio: "inherit" });
    this.toModel = openSync(input, "w");
    this.fromModel = openSync(output, "r");
    rmSync(folder, { recursive: true });
  }

  override velocityAt({ x, y }: PlanePoint): PlanePoint {
    const own = { x: this.speedMps - this.yawRateRadps * y, y: this.axleSidewaysMps + this.yawRateRadps * x };
    return placed({ x: 0, y: 0, heading: this.heading }, own);
  }

  override step(steerRad: number, accelMps2: number, seconds: number): void {
    writeSync(this.toModel, `${steerRad} ${accelMps2} ${seconds}\n`);
    let text = "";
    while (!text.endsWith("\n")) {
      const count = readSync(this.fromModel, this.answer);
      if (count === 0)
        throw new Error("multi_body.py has stopped, as shown above. scripts/setup installs what it needs.");
      text += this.answer.toString("latin1", 0, count);
    }
    [this.x, this.y, this.heading, this.speedMps, this.axleSidewaysMps, this.yawRateRadps] = text
      .split(" ")
      .map(Number);
  }

  close(): void {
    closeSync(this.toModel);
    closeSync(this.fromModel);
  }
}
