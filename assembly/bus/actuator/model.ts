import { COMMAND_TICKS } from "../../base/capacity";
import { clampMagnitude, roundToInt } from "../../base/math/scalar";
import { Floats } from "../../base/memory/floats";
import { Timing } from "../../boundary/calls";
import { Vehicle } from "../../image/vehicle";

export const TICK_S: f32 = <f32>Timing.TickUs * 1e-6;

/** How a healthy actuator answers its commands: after a dead time, with a lag and a rate limit. */
@final
@unmanaged
export class ActuatorModel {
  /** Where the wheels should be now, and how fast they should be turning. */
  angleRad: f32 = 0;
  rateRadps: f32 = 0;
  private readonly commands: Floats = new Floats(COMMAND_TICKS);
  private newest: i32 = 0;

  constructor(private readonly vehicle: Vehicle) {}

  /** The command in force at the actuator some ticks from now, if no other is sent. */
  commandAfter(ticks: i32): f32 {
    const age = max(roundToInt(this.vehicle.actuatorDeadTimeS / TICK_S) - ticks, 0);
    return this.commands[(this.newest - age) & (COMMAND_TICKS - 1)];
  }

  /** Where an angle gets to in some seconds of following a command. */
  approach(angleRad: f32, commandRad: f32, seconds: f32): f32 {
    const share = seconds / (this.vehicle.actuatorLagS + seconds / 2);
    const stepRad = (commandRad - angleRad) * (share < 1 ? share : 1);
    return angleRad + clampMagnitude(stepRad, this.vehicle.steerRateRadps * seconds);
  }

  /** Moves on by one tick, with the command that the actuator was last sent. */
  step(commandRad: f32): void {
    this.commands[++this.newest & (COMMAND_TICKS - 1)] = commandRad;
    const nextRad = this.approach(this.angleRad, this.commandAfter(0), TICK_S);
    this.rateRadps = (nextRad - this.angleRad) / TICK_S;
    this.angleRad = nextRad;
  }

  /** Moves on by one tick while the driver steers. */
  rest(measuredRad: f32): void {
    this.commands[++this.newest & (COMMAND_TICKS - 1)] = measuredRad;
    this.angleRad = measuredRad;
    this.rateRadps = 0;
  }
}
