import { formatEpoch } from "../../host/bench/world/sentences.js";
import { pack } from "../../host/ecu/image/pack.js";
import { Rig as BareRig } from "../../host/ecu/rig.js";
import { formatFrame } from "../../host/formats/can/frame.js";
import { encodeMessage } from "../../host/formats/can/protocol.js";
import { readVehicle } from "../../host/formats/vehicle/read.js";
import { routeOf } from "./bench.js";

export const STRAIGHT = routeOf([
  [0, 0],
  [500, 0],
]);

/** "100#AABB" as a frame. */
export function frameOf(text) {
  const [id, hex] = text.split("#");
  return { id: parseInt(id, 16) | (id.length === 8 ? 1 << 31 : 0), data: Buffer.from(hex, "hex") };
}

/** The library's rig, with a perfect receiver. */
export class Rig extends BareRig {
  sent = [];

  constructor(
    public vehicle = readVehicle(),
    public route = STRAIGHT,
    image = pack(route, vehicle).image,
  ) {
    super(image);
  }

  override tick(frames?, nmea?) {
    const sent = super.tick(frames, nmea);
    this.sent.push(...sent.map(formatFrame));
    return sent;
  }

  /**
   * Runs for a time. `motion(t)` gives the rear axle's true x, y, heading and signed speed, which a perfect receiver
   * reports after its latency. `controls(t)` gives the driver's signals, and `feedback(tick)` the actuator's frames.
   */
  run(
    seconds,
    motion,
    { sentences = ["GGA", "RMC"], controls = () => ({ Gear: 1 }), feedback = straightWheels, epoch = {} } = {},
  ) {
    for (const end = this.ticks + Math.round(100 * seconds); this.ticks < end;) {
      const [tick, { antenna_x_m: ahead, antenna_y_m: left }] = [this.ticks, this.vehicle.receiver];
      const { x, y, heading, speed } = motion(tick / 100 - 0.1);
      const [cos, sin] = [Math.cos(heading), Math.sin(heading)];
      const position = this.route.projection.toEarth({
        x: x + ahead * cos - left * sin,
        y: y + ahead * sin + left * cos,
      });
      const headingDeg = 90 - (heading * 180) / Math.PI + position.convergenceDeg;
      const fix = { ...position, utcMs: 10 * tick, quality: 4, satellites: 12, errorM: 0.02, headingDeg, ...epoch };
      const gnss =
        tick % 10 === 0
          ? formatEpoch({ ...fix, speedMps: Math.abs(speed), courseDeg: headingDeg + (speed < 0 ? 180 : 0) }, sentences)
          : "";
      this.tick(
        [
          ...feedback(tick),
          ...(tick % 5 === 0 ? [encodeMessage("DRIVER_REQUEST", tick / 5, controls(tick / 100))] : []),
        ],
        gnss,
      );
    }
    return this.reports;
  }
}

export const straightWheels = (tick) => [encodeMessage("STEER_FEEDBACK", tick, { TorqueValid: 1 })];
export const eastward =
  (speed, x = 5, y = 0) =>
  (t) => ({ x: x + speed * t, y, heading: 0, speed });
