import { CalibrationSetting } from "../../../assembly/boundary/calibration.js";
import { Setting } from "../../../assembly/boundary/image.js";
import { RollState } from "../../../assembly/boundary/status.js";
import { distance, placed, type PlanePoint, type Pose } from "../../base/geometry/plane.js";
import { type Position, Projection } from "../../base/geometry/projection.js";
import { lerp, RAD_PER_DEG } from "../../base/numbers.js";
import type { Unpacked } from "../../ecu/image/unpack.js";
import type { Reports } from "../../formats/can/protocol.js";
import { type NmeaReading, openParser, readingsIn } from "../../formats/nmea/log.js";

/** A receiver's course means something above this speed. */
const MOVING_MPS = 0.4;
/** The pose moves by this share towards a fix, or all the way to one that is far. */
const FIX_SHARE = 0.5;
const FAR_M = 0.5;
const REVIEW_M = 500;

/**
 * Where the rear axle is on the map. The ECU reports its heading and speed but no position, so that comes from the
 * receiver's bytes, which pass through the link's records, and is carried on between fixes.
 */
export class Locator {
  pose: Pose | undefined;
  hasHeading = false;
  speedMps = 0;
  /** The receiver's latest GGA quality, and how long ago it gave a position. */
  quality = 0;
  fixAgeS = Infinity;
  private readonly parser = openParser();
  private anchor: (Position & Pose) | undefined;
  private reviewedAt: PlanePoint | undefined;
  private heading = Math.PI / 2;
  private reportedHeading = NaN;
  private epoch = "";

  /** Without an image there are no anchors, and the map begins at the first fix. */
  constructor(
    private readonly anchors: Unpacked["anchors"],
    public settings: readonly number[],
  ) {}

  tick(seconds: number, gnss: Uint8Array, ecu: Reports): void {
    this.fixAgeS += seconds;
    if (ecu.HasHeading) {
      const turnRad = (seconds * ecu.Speed * Math.tan(ecu.Command)) / this.settings[Setting.WheelbaseM];
      this.heading = ecu.Heading === this.reportedHeading ? this.heading + turnRad : ecu.Heading;
      [this.reportedHeading, this.speedMps, this.hasHeading] = [ecu.Heading, ecu.Speed, true];
    } else if (this.fixAgeS > 1) this.speedMps = 0;
    const { pose, heading } = this;
    if (pose) this.pose = { ...placed({ ...pose, heading }, { x: this.speedMps * seconds, y: 0 }), heading };
    for (const reading of readingsIn(gnss, this.parser)) this.take(reading, ecu);
  }

  toPlane(position: Position): PlanePoint {
    this.anchor ??= this.anchors.at(0) ?? { ...position, x: 0, y: 0, heading: 0 };
    return placed(this.anchor, new Projection(this.anchor).toPlane(position));
  }

  toEarth({ x, y }: PlanePoint): Position | undefined {
    const { anchor } = this;
    if (!anchor) return undefined;
    const local = placed({ x: 0, y: 0, heading: -anchor.heading }, { x: x - anchor.x, y: y - anchor.y });
    return new Projection(anchor).toEarth(local);
  }

  private take({ fix, speedMps, courseDeg }: NmeaReading, ecu: Reports): void {
    if (!ecu.HasHeading && speedMps !== undefined) {
      const isMoving = speedMps > MOVING_MPS && courseDeg !== undefined;
      this.speedMps = isMoving ? speedMps : 0;
      if (isMoving)
        [this.heading, this.hasHeading] = [(this.anchor?.heading ?? 0) + (90 - courseDeg) * RAD_PER_DEG, true];
    }
    this.quality = fix?.quality ?? this.quality;
    if (!fix?.position || fix.quality === 0 || (fix.utc !== "" && fix.utc === this.epoch)) return;
    [this.epoch, this.fixAgeS] = [fix.utc, 0];
    const { heading, pose } = this;
    const axle = placed(
      { ...this.antennaAt(fix.position), heading },
      this.hasHeading ? this.toAxle(ecu) : { x: 0, y: 0 },
    );
    const from = pose && distance(pose, axle) < FAR_M ? pose : axle;
    this.pose = { x: lerp(from.x, axle.x, FIX_SHARE), y: lerp(from.y, axle.y, FIX_SHARE), heading };
  }

  /** As on the ECU, the nearest anchor ties a position to the map. */
  private antennaAt(position: Position): PlanePoint {
    const roughly = this.toPlane(position);
    if (this.anchors.length < 2 || (this.reviewedAt && distance(this.reviewedAt, roughly) < REVIEW_M)) return roughly;
    this.reviewedAt = roughly;
    this.anchor = this.anchors.reduce((best, next) =>
      distance(next, roughly) < distance(best, roughly) ? next : best,
    );
    return this.toPlane(position);
  }

  /** From where the antenna was at the fix to where the axle is now. */
  private toAxle(ecu: Reports): PlanePoint {
    const { settings } = this;
    const leanM =
      ecu.RollState === RollState.Used ? (settings.at(CalibrationSetting.AntennaZM) ?? 0) * Math.sin(ecu.Roll) : 0;
    const drivenM = this.speedMps * settings[Setting.ReceiverLatencyS];
    // In a bend the vehicle has turned since, and the antenna with it.
    const turnRad = ecu.HasHeading ? (drivenM * Math.tan(ecu.Command)) / settings[Setting.WheelbaseM] : 0;
    const [x, y] = [settings[Setting.AntennaXM], settings[Setting.AntennaYM] - leanM];
    return { x: drivenM - x, y: -y + turnRad * (x - drivenM / 2) };
  }
}
