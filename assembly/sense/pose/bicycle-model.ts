import { greater } from "../../base/math/scalar";
import { Vehicle } from "../../image/vehicle";

/**
 * How the vehicle answers its steering: a linear bicycle whose mass sits on its axles, which leaves the two tyre
 * compliances as its only parameters. At a standstill it becomes the kinematic bicycle.
 */
@final
@unmanaged
export class BicycleModel {
  /** Yaw per metre. */
  curvature: f32 = 0;
  /** Each axle's sideways speed over the forward speed. */
  rearSlip: f32 = 0;
  private frontSlip: f32 = 0;

  /** One implicit Euler step, which is stable at any speed. */
  step(vehicle: Vehicle, tanSteer: f32, speedMps: f32, seconds: f32): void {
    const frontLag = (abs(speedMps) * vehicle.frontCompliance) / seconds;
    const rearLag = (abs(speedMps) * vehicle.rearCompliance) / seconds;
    const frontFree = (tanSteer + frontLag * this.frontSlip) / (1 + frontLag);
    const rearFree = (rearLag * this.rearSlip) / (1 + rearLag);
    const frontGive = (vehicle.frontCompliance * speedMps * abs(speedMps)) / (1 + frontLag);
    const rearGive = (vehicle.rearCompliance * speedMps * abs(speedMps)) / (1 + rearLag);
    const lengthM = greater(vehicle.wheelbaseM + frontGive - rearGive, vehicle.wheelbaseM / 2);
    this.curvature = (frontFree - rearFree) / lengthM;
    this.frontSlip = frontFree - frontGive * this.curvature;
    this.rearSlip = rearFree - rearGive * this.curvature;
  }

  reset(): void {
    this.curvature = 0;
    this.rearSlip = 0;
    this.frontSlip = 0;
  }
}
