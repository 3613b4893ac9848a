// Whether the wheels do what they are told. docs/safety.md gives the reactions and deadlines.
import { clamp, greater, lesser } from "../../base/math/scalar";
import { Vehicle } from "../../image/vehicle";
import { SupervisorInputs } from "./inputs";
import { radPerMps2 } from "./limits";

const NOT_FOLLOWING_TICKS: i32 = 8;
const OVERRIDE_TICKS: i32 = 2;
/** The wheels may stray from the healthy model by the angle for this acceleration, kept within these angles... */
const STRAY_MPS2: f32 = 0.4;
const LEAST_STRAY_RAD: f32 = 0.012;
const MOST_STRAY_RAD: f32 = 0.06;
/** ...and by their movement in this time, since the delay is only known so well. */
const STRAY_S: f32 = 0.05;
/** Only at field speeds may that angle be above this: in a vehicle with no higher top speed, or in any at a crawl. */
const ROAD_STRAY_RAD: f32 = 0.03;
const FIELD_MPS: f32 = 5;
const CRAWL_MPS: f32 = 3;
/** Wheels that are on their way may then also be up to this late. */
const LATE_S: f32 = 1.1;
/** Wheels that stand this far from the command for this long are stuck, however slow the actuator is said to be. */
const STUCK_RAD: f32 = 0.085;
const STUCK_TICKS: i32 = 24;
const STANDING_RAD: f32 = 0.005;
/** Each tick's share in the wheels' rate, and in where the slowest actuator would have them. */
const RATE_SHARE: f32 = 0.15;
const SLOWEST_SHARE: f32 = 0.015;
const TICK_HZ: f32 = 100;

/** Judges the wheels by what their straying does to the vehicle, which at a walking pace is little. */
@final
@unmanaged
export class Following {
  private strayTicks: i32 = 0;
  private stuckTicks: i32 = 0;
  private stoodRad: f32 = 0;
  private awayTicks: i32 = 0;
  private lastRad: f32 = 0;
  private rateRadps: f32 = 0;
  private slowestRad: f32 = 0;
  /** Where the wheels were when they last stood still or followed. */
  private restRad: f32 = 0;

  constructor(
    private readonly vehicle: Vehicle,
    private readonly now: SupervisorInputs,
  ) {}

  get isLeftBehind(): bool {
    return this.strayTicks == NOT_FOLLOWING_TICKS || this.stuckTicks == STUCK_TICKS;
  }

  /** No fault of an actuator turns the wheels away from all that it was told, so that is the driver. */
  get isTurnedAway(): bool {
    return this.awayTicks == OVERRIDE_TICKS;
  }

  /** Call once a tick, with the last command. */
  watch(isSteering: bool, commandRad: f32): void {
    const now = this.now;
    if (!isSteering) {
      this.strayTicks = this.stuckTicks = this.awayTicks = 0;
      this.rateRadps = 0;
      this.lastRad = this.slowestRad = this.restRad = now.measuredRad;
      return;
    }
    this.rateRadps += RATE_SHARE * ((now.measuredRad - this.lastRad) * TICK_HZ - this.rateRadps);
    this.lastRad = now.measuredRad;
    this.slowestRad += SLOWEST_SHARE * (now.expectedRad - this.slowestRad);

    const isField = this.vehicle.topSpeedMps <= FIELD_MPS || abs(now.speedMps) < CRAWL_MPS;
    const mostRad = isField ? MOST_STRAY_RAD : ROAD_STRAY_RAD;
    const strayRad = lesser(
      greater(STRAY_MPS2 * radPerMps2(this.vehicle, now.speedMps), LEAST_STRAY_RAD) + now.deadBandRad,
      mostRad,
    );
    const behindRad = now.expectedRad - now.measuredRad;
    const closingRadps = greater(behindRad < 0 ? -this.rateRadps : this.rateRadps, 0);
    const lateS = LATE_S * greater(strayRad / ROAD_STRAY_RAD - 1, 0);
    const isAstray = abs(behindRad) > strayRad + STRAY_S * abs(now.expectedRateRadps) + lateS * closingRadps;
    this.strayTicks = isAstray ? min(this.strayTicks + 1, NOT_FOLLOWING_TICKS) : 0;
    const isStanding = abs(now.reportedRad - this.stoodRad) < STANDING_RAD && abs(behindRad) > LEAST_STRAY_RAD;
    const isStuck = isStanding && abs(commandRad - now.reportedRad) > STUCK_RAD;
    if (!isStuck) this.stoodRad = now.reportedRad;
    this.stuckTicks = isStuck ? min(this.stuckTicks + 1, STUCK_TICKS) : 0;

    const low = lesser(lesser(now.expectedRad, this.slowestRad), commandRad);
    const high = greater(greater(now.expectedRad, this.slowestRad), commandRad);
    const beyondRad = now.measuredRad - clamp(now.measuredRad, lesser(low, this.restRad), greater(high, this.restRad));
    if (beyondRad == 0) this.restRad = now.measuredRad;
    this.awayTicks = abs(beyondRad) > lesser(strayRad, ROAD_STRAY_RAD) ? min(this.awayTicks + 1, OVERRIDE_TICKS) : 0;
  }
}
