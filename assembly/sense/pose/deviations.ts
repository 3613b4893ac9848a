import { clamp, square } from "../../base/math/scalar";
import { atan } from "../../base/math/trig";
import { Floats } from "../../base/memory/floats";
import { Vehicle } from "../../image/vehicle";
import { Of } from "./states";

/**
 * What has been learnt of how the vehicle differs from its bicycle model, at one speed. The filter and the tracker both
 * go through this, so that the tracker asks for just what the filter expects to run straight.
 */
@final
@unmanaged
export class Deviations {
  /** The side slip of the rear axle when it drives straight. */
  straightSlip: f32 = 0;
  /** What the rear tyres add to that per unit of curvature, to the outside. */
  slipPerCurvatureM: f32 = 0;
  /** Curvature per unit of steering angle, which is nothing while that is not known; and per m/s^2 of push. */
  private perRad: f32 = 0;
  private perPush: f32 = 0;
  private slipPerPush: f32 = 0;
  private squaredSpeed: f32 = 0;
  private extraSlipM: f32 = 0;
  private bias: f32 = 0;
  /** The true curvature over the model's, near straight ahead; and what that loses per unit of understeer. */
  gain: f32 = 1;
  private perUndersteer: f32 = 0;

  constructor(
    private readonly vehicle: Vehicle,
    private readonly state: Floats,
  ) {}

  /** Call before the rest, and when the states have changed. `direction` is 1, or -1 in reverse. */
  set(speedMps: f32, direction: f32, knowsSteering: bool): void {
    const vehicle = this.vehicle;
    const state = this.state;
    const perRad: f32 = 1 / vehicle.effectiveWheelbaseM(speedMps);
    this.perRad = knowsSteering ? perRad : 0;
    this.perPush = direction * (vehicle.frontCompliance - vehicle.rearCompliance) * this.perRad;
    this.slipPerPush = direction * vehicle.rearCompliance;
    this.squaredSpeed = speedMps * abs(speedMps);
    this.extraSlipM = state[Of.RearCompliance] * this.squaredSpeed;
    this.slipPerCurvatureM = vehicle.rearCompliance * this.squaredSpeed + this.extraSlipM;
    this.perUndersteer = this.squaredSpeed * perRad;
    this.gain = clamp(1 + state[Of.Gain] - this.perUndersteer * state[Of.Understeer], 0.4, 2.5);
    this.bias = state[Of.Disturbance] + this.perPush * state[Of.PushLeft];
    this.straightSlip = state[Of.Slip] + this.slipPerPush * state[Of.PushLeft];
  }

  /** The curvature when the model says `modelled`. */
  curvature(modelled: f32): f32 {
    const centred = this.centred(modelled);
    return centred * (this.gain + this.state[Of.Asymmetry] * centred * this.vehicle.wheelbaseM) + this.bias;
  }

  /** The side slip at a `curvature`, when the model says `modelledSlip` at `modelled`. */
  @inline
  slip(modelledSlip: f32, modelled: f32, curvature: f32): f32 {
    return (
      modelledSlip + this.straightSlip - this.slipPerCurvatureM * (curvature - modelled) - this.extraSlipM * modelled
    );
  }

  /** The steering angle, as the sensor reads it, that gives a steady curvature. */
  angleFor(curvature: f32, speedMps: f32): f32 {
    const state = this.state;
    const wanted = curvature - this.bias;
    const gain = this.gain;
    const modelled = wanted / (gain + (state[Of.Asymmetry] * wanted * this.vehicle.wheelbaseM) / gain);
    return atan(modelled * this.vehicle.effectiveWheelbaseM(speedMps)) + state[Of.Zero];
  }

  /**
   * Fills in the derivatives of so much of the curvature plus so much of the slip. `playSide` is where the steering is in
   * its play, from -1 to 1.
   */
  differentiate(out: Floats, byCurvature: f32, bySlip: f32, modelled: f32, playSide: f32): void {
    const weight = byCurvature - bySlip * this.slipPerCurvatureM;
    const centred = this.centred(modelled);
    const tanSteer = centred * this.vehicle.wheelbaseM;
    const byAngle = weight * this.gain * this.perRad * (1 + square(tanSteer));
    out[Of.Zero] = -byAngle;
    out[Of.Gain] = weight * centred;
    out[Of.Asymmetry] = weight * centred * tanSteer;
    out[Of.Understeer] = -weight * centred * this.perUndersteer;
    out[Of.RearCompliance] = -bySlip * this.squaredSpeed * centred;
    out[Of.Play] = (-byAngle * playSide) / 2;
    out[Of.Disturbance] = weight;
    out[Of.Slip] = bySlip;
    out[Of.PushLeft] = weight * this.perPush + bySlip * this.slipPerPush;
  }

  /** What the model would have said without the sensor's zero. Only that says anything of the gain. */
  @inline
  private centred(modelled: f32): f32 {
    return modelled - this.state[Of.Zero] * this.perRad * (1 + square(modelled * this.vehicle.wheelbaseM));
  }
}
