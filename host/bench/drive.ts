import { Avoidance } from "../../assembly/boundary/avoid.js";
import { ManeuverPhase } from "../../assembly/boundary/maneuver.js";
import { Reason } from "../../assembly/boundary/status.js";
import { InputError } from "../base/errors.js";
import type { Pose } from "../base/geometry/plane.js";
import { Log } from "../ecu/recording/log.js";
import { LaneGauge } from "../formats/route/lane-gauge.js";
import { reverses } from "../formats/route/legs.js";
import { lengthOf, type Route } from "../formats/route/route.js";
import { roomAmong } from "../formats/scene/room.js";
import type { Vehicle } from "../formats/vehicle/schema.js";
import type { Blockage } from "../planning/path/blockage.js";
import type { PathPoint } from "../planning/path/spans.js";
import { type Estimate, estimateIn } from "./estimate.js";
import type { Visit } from "./passes.js";
import { SampleLog } from "./samples.js";
import type { Body } from "./world/body.js";
import type { Conditions } from "./world/conditions.js";
import { START_UTC_MS } from "./world/receiver.js";
import { World } from "./world/world.js";

export interface DriveSetup {
  route: Route;
  vehicle: Vehicle;
  /** The route as planned in advance: where the vehicle starts, and what the driver steers by. */
  plan: readonly PathPoint[];
  blockage?: Blockage;
  conditions: Conditions;
  /** Ends the drive this far along the route, in place of its end or one lap. */
  distanceM?: number;
  /** About how far along the route `plan` begins, if it has been cut short to start on the way. */
  startM?: number;
  /** If `route` goes over some passes: where each is. The driver makes the turns between them. */
  visits?: readonly Visit[];
  /** In place of the bench's own. */
  body?: Body;
  /** How many samples may be held in memory. */
  maxSamples?: number;
}

/** The simulator's truth at one moment. */
export interface Sample extends Pose {
  timeS: number;
  stationM: number;
  speedMps: number;
  yawRateRadps: number;
  steerRad: number;
  commandRad: number;
  advisoryMps: number;
  isEngaged: boolean;
  /** Assist mode's share of the steering, and what the driver pushes with. */
  share: number;
  torqueNm: number;
  /** From the body to the lane's edge, which a manoeuvre may cross; and to the nearest obstacle. */
  clearanceM: number;
  roomM: number;
  /** Of the manoeuvre, counting from 1; or 0 on the route. */
  leg: number;
  /** The body's true roll, and what the ECU reports of its own estimate. */
  rollRad: number;
  estimate: Estimate;
}

/** To the lane's edge or an obstacle, whichever is nearer; infinite in a manoeuvre on open ground. */
export function leastRoomM({ clearanceM, roomM }: Sample): number {
  return Math.min(clearanceM, roomM);
}

export type Ending = "finished" | "released" | "never-engaged" | "stalled" | "refused" | "obstructed";

const SAMPLE_TICKS = 2;
const ENGAGE_PATIENCE_S = 30;
const STALL_PATIENCE_S = 30;
const UNDER_WAY_MPS = 0.5;
/** Behind an obstacle in a scene where nothing moves. */
const OBSTRUCTED_PATIENCE_S = 5;
const ARRIVED_M = 0.3;

/** One drive on the bench: the world, what is noted of it, and when it is over. */
export class Drive {
  readonly world: World;
  readonly log: Log;
  readonly trace: SampleLog<Sample>;
  /** The whole trace. If that is over `maxSamples`, assessing the drive puts a selection here, which has its extremes. */
  samples: Sample[];
  readonly goalM: number;
  ending: Ending | undefined;
  /** How many spans the ECU had published when it was given a goal. */
  spansBeforeGoal: number | undefined;
  private readonly gauge: LaneGauge;
  private readonly endsByDistance: boolean;
  private progress = { stationM: 0, timeS: 0 };
  private leg = 0;

  constructor(readonly setup: DriveSetup) {
    const { route, vehicle, plan, blockage, conditions, distanceM, startM, maxSamples, visits } = setup;
    const lengthM = lengthOf(route);
    this.world = new World(route, vehicle, plan, route.isClosed && !blockage, conditions, setup.body);
    this.world.driver.turns = visits?.slice(1).map(({ fromM }, index) => [visits[index].toM, fromM]) ?? [];
    this.log = new Log(START_UTC_MS, true, this.world.placement);
    this.gauge = new LaneGauge(route, vehicle, startM);
    this.trace = new SampleLog(maxSamples);
    this.samples = this.trace.held;
    this.endsByDistance = route.isClosed || visits !== undefined || (distanceM ?? Infinity) < lengthM;
    this.goalM = route.isClosed
      ? (distanceM ?? lengthM)
      : Math.min(distanceM ?? Infinity, lengthM - (visits ? ARRIVED_M : 0));
    if (route.scene?.goal && this.endsByDistance)
      throw new InputError(
        `${route.scene.name}: its goal is driven to from the route's end, so leave out --closed and --distance.`,
      );
    if (route.scene?.goal && conditions.motorist)
      throw new InputError(`${route.scene.name}: its goal is for the ECU to drive to, so leave out --driver.`);
    if (reverses(route) && conditions.motorist)
      throw new InputError(`${route.name}: it reverses, which only the ECU drives, so leave out --driver.`);
  }

  get stationM(): number {
    return this.gauge.stationM;
  }

  /** Notes the world as it is, and moves it on by a tick. */
  advance(): void {
    if (this.world.tick % SAMPLE_TICKS === 0 && !this.ending) {
      this.trace.add(this.sample());
      this.ending = this.judge();
    }
    this.world.advance();
    if (this.world.driver.parking?.hasAsked) this.spansBeforeGoal ??= this.log.spans.length;
  }

  private sample(): Sample {
    const { body, rack, ecu, timeS } = this.world;
    const { vehicle } = this.setup;
    const isParking = this.spansBeforeGoal !== undefined;
    const clearanceM = isParking ? Infinity : this.gauge.clearanceM(body, Math.sign(body.speedMps));
    if (isParking) this.leg = ecu.Leg || this.leg;
    const { demand } = rack;
    return {
      timeS,
      x: body.x,
      y: body.y,
      heading: body.heading,
      stationM: this.stationM,
      speedMps: body.speedMps,
      yawRateRadps: body.yawRateRadps,
      steerRad: rack.angleRad,
      commandRad: demand.kind === "angle" ? demand.angleRad : demand.kind === "rate" ? ecu.Command : rack.angleRad,
      advisoryMps: ecu.AdvisorySpeed,
      isEngaged: rack.isEngaged,
      share: ecu.Share,
      torqueNm: this.world.driver.torqueNm,
      clearanceM,
      roomM: roomAmong(this.world.surroundings?.polygonsAt(timeS) ?? [], vehicle, body),
      leg: this.leg,
      rollRad: this.world.suspension.rollRad,
      estimate: estimateIn(ecu),
    };
  }

  private judge(): Ending | undefined {
    const { driver, body, timeS } = this.world;
    if (this.stationM > this.progress.stationM + 0.5) this.progress = { stationM: this.stationM, timeS };
    // Where lanes overlap, a long stretch of path can lie beside a part of the route that has been passed already.
    if (this.world.rack.isEngaged && Math.abs(body.speedMps) > UNDER_WAY_MPS) this.progress.timeS = timeS;
    if (this.spansBeforeGoal !== undefined) return this.judgeParking();
    const hasArrived = this.endsByDistance && this.stationM >= this.goalM;
    if (driver.motorist && driver.phase !== "driving") {
      if (hasArrived) return "finished";
      if (driver.manual.leftM > ARRIVED_M)
        return timeS - this.progress.timeS > STALL_PATIENCE_S ? "stalled" : undefined;
      return this.stationM > this.goalM - this.setup.vehicle.wheelbase_m ? "finished" : "obstructed";
    }
    const patienceS = this.world.surroundings?.movers.length ? STALL_PATIENCE_S : OBSTRUCTED_PATIENCE_S;
    if (this.world.ecu.Avoidance === Avoidance.Following && timeS - this.progress.timeS > patienceS)
      return "obstructed";
    if (driver.isTurning) return hasArrived ? "finished" : undefined;
    if (driver.phase === "starting")
      return timeS - driver.readySinceS > ENGAGE_PATIENCE_S || hasArrived ? "never-engaged" : undefined;
    if (driver.phase === "supervising") {
      if (hasArrived) return "finished";
      return timeS - this.progress.timeS > STALL_PATIENCE_S ? "stalled" : undefined;
    }
    if (body.speedMps > 0 || (this.world.rack.isEngaged && timeS - this.progress.timeS < STALL_PATIENCE_S))
      return undefined;
    return this.log.release?.reason === Reason.RouteEnd ? "finished" : "released";
  }

  private judgeParking(): Ending | undefined {
    const { driver, body, ecu, timeS } = this.world;
    if (body.speedMps !== 0) this.progress.timeS = timeS;
    else if (ecu.Phase === ManeuverPhase.Arrived) return "finished";
    else if (ecu.Blocker === Reason.GoalRefused && ecu.Phase === ManeuverPhase.Refused) return "refused";
    else if (driver.phase === "driving" && !this.world.rack.isEngaged) return "released";
    return timeS - this.progress.timeS > STALL_PATIENCE_S ? "stalled" : undefined;
  }
}
