import { Avoidance } from "../../../assembly/boundary/avoid.js";
import { Reason, State } from "../../../assembly/boundary/status.js";
import { cornersOf } from "../../base/geometry/boxes.js";
import { placed, type PlanePoint, type Pose } from "../../base/geometry/plane.js";
import { clamp } from "../../base/numbers.js";
import { overPasses } from "../../bench/passes.js";
import { type Conditions, DEFAULT_CONDITIONS } from "../../bench/world/conditions.js";
import type { FaultKind } from "../../bench/world/faults.js";
import { TICK_S, World } from "../../bench/world/world.js";
import { Follower } from "../../formats/route/follower.js";
import { sceneFrom } from "../../formats/scene/read.js";
import { roomAmong } from "../../formats/scene/room.js";
import { Surroundings } from "../../formats/scene/surroundings.js";
import type { Vehicle } from "../../formats/vehicle/schema.js";
import type { Prepared } from "../../planning/path/prepare.js";
import type { PathPoint } from "../../planning/path/spans.js";
import { placeOf, xyOf } from "../live/site.js";
import type { Live } from "../messages.js";

const PASSES = 8;
const MAX_ADDED = 30;
/** An obstacle that is put ahead is this far off: in seconds at the top speed, and at least in wheelbases. */
const AHEAD = { seconds: 6, wheelbases: 12 };
/** Steering by hand, the driver stops for what the body would touch within so many wheelbases. */
const WARY_WHEELBASES = [0.4, 0.8];
const REST_S = 5;

/** The bench's vehicle and driver, for as long as a person likes. That person has the switch, and can meddle with the world. */
export class Simulation {
  readonly world: World;
  /** The driver goes no faster than this, nor than the ECU advises. */
  speedMps: number;
  private readonly vehicle: Vehicle;
  private readonly origin: PlanePoint;
  private readonly plan: Follower<PathPoint>;
  private readonly conditions: Conditions;
  private readonly surroundings: Surroundings;
  /** At a headland and before parking, the driver switches off and on again unasked. */
  private isSwitchLent = false;
  private restedS = 0;

  constructor({ route: given, vehicle, path }: Prepared, conditions: Partial<Conditions> = {}) {
    const lastPass = given.passes?.lines.at(-1)?.lastPass ?? 0;
    const passes =
      given.passes && overPasses(given, given.passes, vehicle, { passCount: Math.min(lastPass + 1, PASSES) });
    const route = { ...(passes?.route ?? given), scene: given.scene ?? sceneFrom({}) };
    [this.vehicle, this.origin, this.speedMps] = [vehicle, given.points[0], vehicle.top_speed_mps];
    this.conditions = { ...DEFAULT_CONDITIONS, ...conditions, faults: [], mostSpeedMps: this.speedMps };
    this.plan = new Follower(passes?.plan ?? path, route.isClosed);
    this.world = new World(route, vehicle, this.plan.line, route.isClosed, this.conditions);
    this.world.driver.turns =
      passes?.visits.slice(1).map(({ fromM }, index) => [passes.visits[index].toM, fromM]) ?? [];
    this.surroundings = this.world.surroundings ?? new Surroundings(route);
  }

  /** Whether there is no more to drive. */
  get isOver(): boolean {
    const { driver, ecu } = this.world;
    if (driver.turns.length > 0) return driver.manual.leftM <= 0;
    const isAtEnd = driver.parking?.hasAsked
      ? ecu.Blocker !== Reason.None
      : driver.manual.leftM < this.vehicle.wheelbase_m;
    return isAtEnd && this.restedS > REST_S && ecu.State === State.Standby;
  }

  get truth(): Live["truth"] {
    const { body, timeS } = this.world;
    const onGrid = ({ x, y }: PlanePoint): PlanePoint => ({ x: x - this.origin.x, y: y - this.origin.y });
    return {
      pose: placeOf({ ...onGrid(body), heading: body.heading }),
      obstacles: this.surroundings.transientAt(timeS).map((box) => cornersOf(box).map(onGrid).map(xyOf)),
    };
  }

  setSwitch(isOn: boolean): void {
    const { driver } = this.world;
    // Who switches off has their hands on the wheel already, and need not stop.
    if (!isOn && driver.phase === "supervising") driver.phase = "starting";
    [driver.isSwitchOn, this.isSwitchLent] = [isOn, false];
  }

  setFault(kind: FaultKind, isOn: boolean): void {
    const others = this.conditions.faults.filter((fault) => fault.kind !== kind);
    this.conditions.faults = isOn ? [...others, { kind, atS: this.world.timeS }] : others;
  }

  /** Puts a box at a place on the map grid, or else on the path ahead; or takes away the one that is at the place. */
  toggleObstacle(at?: PlanePoint): void {
    const { surroundings, vehicle, plan } = this;
    const { wheelbase_m, width_m, top_speed_mps } = vehicle;
    const aheadM = Math.max(AHEAD.seconds * top_speed_mps, AHEAD.wheelbases * wheelbase_m);
    const place = at && { x: at.x + this.origin.x, y: at.y + this.origin.y };
    const foot = place ? plan.nearest(place) : plan.at(plan.nearest(this.world.body).stationM + aheadM);
    const { x, y, heading } = { ...plan.line[foot.index], ...place };
    const box = { x, y, heading, lengthM: wheelbase_m, widthM: 0.9 * width_m };
    const others = surroundings.added.filter((other) => Math.hypot(other.x - x, other.y - y) > 0.6 * other.lengthM);
    const isNew = others.length === surroundings.added.length || !at;
    surroundings.added = others.slice(1 - MAX_ADDED);
    if (isNew) surroundings.add(box);
  }

  clearObstacles(): void {
    this.surroundings.added = [];
  }

  /** Moves the world on by a tick. */
  advance(): void {
    const { driver, body } = this.world;
    const [wasOn, limitMps] = [driver.isSwitchOn, this.isInTheWay() ? 0 : this.speedMps];
    const slowestMps = Math.abs(body.speedMps) - 2 * this.vehicle.braking_mps2 * TICK_S;
    this.conditions.mostSpeedMps = Math.max(limitMps, slowestMps);
    driver.guidedRad = this.guidedRad();
    this.world.advance();
    if (driver.isTurning || driver.phase === "waiting") this.isSwitchLent ||= wasOn;
    else if (driver.phase !== "starting") this.isSwitchLent = false;
    if (!this.isSwitchLent) driver.isSwitchOn = wasOn;
    this.restedS = body.speedMps === 0 ? this.restedS + TICK_S : 0;
    // Having taken the wheel and stopped, they roll off again by hand.
    if (driver.phase === "driving" && this.restedS > 0 && !this.world.has("driver-override")) driver.phase = "starting";
  }

  /** By hand they follow the light bar where the ECU has a detour, and otherwise the plan. */
  private guidedRad(): number | undefined {
    const { ecu, body } = this.world;
    if (ecu.Avoidance !== Avoidance.Passing || !ecu.HasPath || !ecu.HasHeading) return undefined;
    const reachM = Math.max(0.6 * this.vehicle.wheelbase_m, body.speedMps);
    return -Math.atan(
      this.vehicle.wheelbase_m * clamp(ecu.CrossTrack / reachM ** 2 + (2 * ecu.HeadingError) / reachM, -1, 1),
    );
  }

  private isInTheWay(): boolean {
    const { body, driver, timeS } = this.world;
    if (driver.phase !== "starting") return false;
    const obstacles = this.surroundings.transientAt(timeS).map(cornersOf);
    const poseAt = (wheelbases: number): Pose => ({
      ...placed(body, { x: driver.direction * wheelbases * this.vehicle.wheelbase_m, y: 0 }),
      heading: body.heading,
    });
    return WARY_WHEELBASES.some((wheelbases) => roomAmong(obstacles, this.vehicle, poseAt(wheelbases)) <= 0);
  }
}
