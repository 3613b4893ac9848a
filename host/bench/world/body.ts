import { placed, type PlanePoint, type Pose } from "../../base/geometry/plane.js";
import type { Vehicle } from "../../formats/vehicle/schema.js";

const GRIP_MPS2 = 0.9 * 9.81;
/** The centre of mass, as a share of the wheelbase ahead of the rear axle. */
const MASS_AHEAD = 0.55;
/** The yaw inertia, against that of a body with all its mass on the axles. */
const INERTIA = 1.1;
const STIFFEST_RAD_PER_MPS2 = 1e-5;

/** The share of its linear force that a tyre gives at a slip angle, as it runs out of grip. */
function saturation(slipRad: number, stiffness: number): number {
  const load = Math.abs(slipRad * stiffness) / GRIP_MPS2;
  return load < 1e-6 ? 1 : Math.tanh(load) / load;
}

/** The simulated vehicle: a dynamic bicycle with saturating tyres. Its pose is that of the rear axle. */
export class Body implements Pose {
  x: number;
  y: number;
  heading: number;
  /** Negative in reverse. */
  speedMps = 0;
  yawRateRadps = 0;
  /** What gravity and the wind accelerate it by, to its left. */
  pushMps2 = 0;
  /** At the centre of mass. */
  private sidewaysMps = 0;
  private readonly toFrontM: number;
  private readonly toRearM: number;
  /** Lateral acceleration per radian of slip. */
  private readonly frontStiffness: number;
  private readonly rearStiffness: number;

  constructor(vehicle: Vehicle, start: Pose, frontFactor: number, rearFactor: number) {
    ({ x: this.x, y: this.y, heading: this.heading } = start);
    this.toRearM = MASS_AHEAD * vehicle.wheelbase_m;
    this.toFrontM = vehicle.wheelbase_m - this.toRearM;
    this.frontStiffness = frontFactor / Math.max(vehicle.front_slip_rad_per_mps2, STIFFEST_RAD_PER_MPS2);
    this.rearStiffness = rearFactor / Math.max(vehicle.rear_slip_rad_per_mps2, STIFFEST_RAD_PER_MPS2);
  }

  /** The velocity, on the map, of a point of the body. */
  velocityAt({ x, y }: PlanePoint): PlanePoint {
    const own = {
      x: this.speedMps - this.yawRateRadps * y,
      y: this.sidewaysMps + this.yawRateRadps * (x - this.toRearM),
    };
    return placed({ x: 0, y: 0, heading: this.heading }, own);
  }

  /** `accelMps2` is in the direction of the gear, 1 or -1. Braking ends at a standstill. */
  step(steerRad: number, accelMps2: number, seconds: number, direction = 1): void {
    const rearBefore = this.sidewaysMps - this.yawRateRadps * this.toRearM;
    const [speedBefore, yawRateBefore] = [this.speedMps, this.yawRateRadps];
    this.speedMps = direction * Math.max(direction * this.speedMps + accelMps2 * seconds, 0) + 0;
    this.stepTyres(steerRad, seconds);
    const turn = ((yawRateBefore + this.yawRateRadps) / 2) * seconds;
    const forward = ((speedBefore + this.speedMps) / 2) * seconds;
    const left = ((rearBefore + this.sidewaysMps - this.yawRateRadps * this.toRearM) / 2) * seconds;
    const [cos, sin] = [Math.cos(this.heading + turn / 2), Math.sin(this.heading + turn / 2)];
    this.x += forward * cos - left * sin;
    this.y += forward * sin + left * cos;
    this.heading += turn;
  }

  /** Implicit in the tyre forces, which are very stiff at low speed. */
  private stepTyres(steerRad: number, seconds: number): void {
    const { toFrontM: a, toRearM: b, sidewaysMps: vy, yawRateRadps: r } = this;
    const v = Math.max(Math.abs(this.speedMps), 1e-3);
    const cos = Math.cos(steerRad);
    const aimed = this.speedMps * Math.tan(steerRad);
    const frontSlip = ((aimed - vy - a * r) * cos * cos) / v;
    const front =
      (MASS_AHEAD * this.frontStiffness * saturation(frontSlip, this.frontStiffness) * cos ** 3 * seconds) / v;
    const rear =
      ((1 - MASS_AHEAD) * this.rearStiffness * saturation((b * r - vy) / v, this.rearStiffness) * seconds) / v;
    const inertia = INERTIA * a * b;

    const coupling = front * a - rear * b;
    const [m11, m12, m22] = [
      1 + front + rear,
      coupling + this.speedMps * seconds,
      inertia + front * a * a + rear * b * b,
    ];
    const [push, twist] = [vy + front * aimed + this.pushMps2 * seconds, inertia * r + front * a * aimed];
    const determinant = m11 * m22 - m12 * coupling;
    this.sidewaysMps = (push * m22 - m12 * twist) / determinant;
    this.yawRateRadps = (m11 * twist - coupling * push) / determinant;
  }
}
