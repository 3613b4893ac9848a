import { Gear, Reason, State } from "../../../assembly/boundary/status.js";
import { clamp } from "../../base/numbers.js";
import type { CanFrame } from "../../formats/can/frame.js";
import { encodeMessage, isSteering, type Reports } from "../../formats/can/protocol.js";
import type { Vehicle } from "../../formats/vehicle/schema.js";
import type { Body } from "./body.js";
import type { ManualSteering } from "./manual-steering.js";
import type { Motorist } from "./motorist.js";
import type { ParkingDriver } from "./parking-driver.js";
import type { Rack } from "./rack.js";

/** A safety driver, with hands near the wheel. */
const REACTION_S = 0.5;
const SPEED_LAG_S = 0.4;
const ACCEL_MPS2 = 1.5;
const BRAKE_MPS2 = 3;
const CREEP_MPS = 0.15;
/** The driver waits at this speed for the ECU to be ready. */
const ROLL_OFF_MPS = 1.5;
/** On a route that reverses, whose first leg may be short. */
const SLOW_ROLL_OFF_MPS = 0.45;
const RETRY_S = 0.3;
const GRIP_NM = 6;
/** Overriding begins with a tug at the wheel. */
const TUG_RAD = 0.06;
const TUG_S = 0.25;
const SHIFT_S = 0.5;
const REQUEST_TICKS = 5;

export type Phase = "starting" | "supervising" | "waiting" | "alarmed" | "driving";

/**
 * The person at the wheel. They roll off by hand, switch the ECU on when it is ready, and follow its advisory speed.
 * They change gear when it asks. When it warns or lets go, they take the wheel after a reaction time and stop. They leave the switch on.
 * With a goal to park at, they stop at the route's end, wait for the ECU's plan, and switch on again.
 * Given a motorist, that is how they drive instead.
 */
export class Driver {
  phase: Phase = "starting";
  isSwitchOn = false;
  accelMps2 = 0;
  gear: Gear;
  /** Until then they stand on the brake, whatever is advised. */
  restsUntilS = 0;
  /** Where they are turning the wheel, if they hold it. */
  handRad: number | undefined;
  /** Where they turn it when they steer by the light bar, and not by the plan. */
  guidedRad: number | undefined;
  /** Stretches of the plan that they steer by hand, with the switch off; and since when they have wanted it on. */
  turns: [fromM: number, toM: number][] = [];
  readySinceS = 0;
  private shiftS = Infinity;
  private switchedS = 0;
  private takeOverS = Infinity;
  private tug: { untilS: number; rad: number } | undefined;

  constructor(
    private readonly vehicle: Vehicle,
    readonly manual: ManualSteering,
    private readonly startOffsetM: number,
    readonly parking?: ParkingDriver,
    readonly motorist?: Motorist,
  ) {
    this.gear = manual.direction < 0 ? Gear.Reverse : Gear.Forward;
  }

  get torqueNm(): number {
    return this.phase === "driving" ? GRIP_NM : (this.motorist?.torqueNm ?? 0);
  }

  get isTurning(): boolean {
    const { stationM } = this.manual;
    const isInTurn = this.turns.some(([fromM, toM]) => stationM >= fromM && stationM < toM);
    return isInTurn && (this.phase === "starting" || this.phase === "supervising");
  }

  get direction(): number {
    return this.gear === Gear.Reverse ? -1 : 1;
  }

  takeWheel(timeS: number, steerRad: number): void {
    if (this.phase === "driving") return;
    this.phase = "driving";
    this.tug = { untilS: timeS + TUG_S, rad: steerRad + (steerRad > 0 ? -TUG_RAD : TUG_RAD) };
  }

  switchOff(): void {
    this.isSwitchOn = false;
    this.phase = "driving";
  }

  send(tick: number): CanFrame[] {
    if (tick % REQUEST_TICKS !== 0) return [];
    return [
      encodeMessage("DRIVER_REQUEST", tick / REQUEST_TICKS, {
        Engage: Number(this.isSwitchOn),
        Assist: Number(this.motorist?.wantsAssist ?? false),
        Gear: this.gear,
      }),
    ];
  }

  act(timeS: number, seconds: number, body: Body, ecu: Reports, rack: Rack): void {
    this.manual.keepUp(body, seconds, this.direction);
    if (this.motorist && this.phase !== "driving") {
      this.pedal(this.motorist.act(timeS, seconds, body, ecu, rack), body);
      ({ isSwitchOn: this.isSwitchOn, handRad: this.handRad } = this.motorist);
      return;
    }
    if (this.isTurning) {
      [this.phase, this.isSwitchOn, this.readySinceS] = ["starting", false, timeS];
      this.handRad = rack.isEngaged ? undefined : this.manual.steer(body, 0);
      this.pedal(this.turningMps, body);
      return;
    }
    this.watch(timeS, ecu, rack.isEngaged);
    this.shift(timeS, body.speedMps, ecu);
    // In a manoeuvre, taking over is just braking.
    const holdsWheel = this.phase === "starting" || (this.phase === "driving" && !this.parking?.hasAsked);
    const besideM = this.phase === "starting" ? this.startOffsetM : 0;
    this.handRad = !holdsWheel
      ? undefined
      : this.tug && timeS < this.tug.untilS
        ? this.tug.rad
        : (this.guidedRad ?? this.manual.steer(body, besideM));

    const advisedMps = ecu.AdvisorySpeed > 0 && timeS >= this.restsUntilS ? Math.max(ecu.AdvisorySpeed, CREEP_MPS) : 0;
    const rollOffMps = Math.max(
      ecu.Legs > 1 ? SLOW_ROLL_OFF_MPS : ROLL_OFF_MPS,
      1.2 * this.vehicle.min_engage_speed_mps,
    );
    const toTurnM =
      (this.turns.find(([fromM]) => fromM > this.manual.stationM)?.[0] ?? Infinity) - this.manual.stationM;
    const approachMps = Math.sqrt(this.turningMps ** 2 + this.vehicle.braking_mps2 * toTurnM);
    this.pedal(Math.min(advisedMps, this.phase === "starting" ? rollOffMps : approachMps), body);
  }

  private get turningMps(): number {
    return Math.min(ROLL_OFF_MPS, this.vehicle.top_speed_mps / 2);
  }

  private shift(timeS: number, speedMps: number, { WantedGear: wanted }: Reports): void {
    const isAsked = speedMps === 0 && wanted !== Gear.Unknown && wanted !== this.gear;
    this.shiftS = isAsked ? Math.min(this.shiftS, timeS + SHIFT_S) : Infinity;
    if (timeS >= this.shiftS) this.gear = wanted;
  }

  private pedal(wantedMps: number, body: Body): void {
    const speedMps = Math.abs(body.speedMps);
    const brakeMps2 = Math.max(BRAKE_MPS2, 1.5 * this.vehicle.braking_mps2);
    const isStopping = this.phase === "driving" || this.phase === "waiting" || (wantedMps === 0 && speedMps < 1);
    this.accelMps2 = isStopping ? -brakeMps2 : clamp((wantedMps - speedMps) / SPEED_LAG_S, -brakeMps2, ACCEL_MPS2);
  }

  private watch(timeS: number, ecu: Reports, isActuatorEngaged: boolean): void {
    const { parking } = this;
    if (parking && this.phase === "supervising" && ecu.Reason === Reason.RouteEnd && !parking.hasAsked) {
      [this.phase, this.isSwitchOn, parking.hasAsked] = ["waiting", false, true];
    } else if (parking && this.phase === "waiting") {
      this.isSwitchOn = isSteering(ecu.State) || parking.isPlanReady(ecu);
      if (isSteering(ecu.State) && isActuatorEngaged) this.phase = "supervising";
    } else if (this.phase === "starting" && isSteering(ecu.State)) {
      if (isActuatorEngaged) this.phase = "supervising";
    } else if (
      this.phase === "starting" &&
      timeS - this.switchedS > RETRY_S &&
      (this.isSwitchOn || ecu.State === State.Ready)
    ) {
      this.isSwitchOn = !this.isSwitchOn;
      this.switchedS = timeS;
    } else if (this.phase === "supervising" && (ecu.State !== State.Engaged || !isActuatorEngaged)) {
      this.phase = "alarmed";
      this.takeOverS = timeS + REACTION_S;
    } else if (this.phase === "alarmed" && timeS >= this.takeOverS) {
      this.phase = "driving";
    }
  }
}
