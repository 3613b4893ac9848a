import { clamp, clampMagnitude, greater, lesser } from "../base/math/scalar";
import { tan } from "../base/math/trig";
import { usToSeconds } from "../base/math/units";
import { Bytes } from "../base/memory/bytes";
import { Slice } from "../boundary/calls";
import { Reason } from "../boundary/status";
import { Heartbeat } from "../bus/can/heartbeat";
import { Vehicle } from "../image/vehicle";
import { LocalPlanner } from "../plan/local-planner";
import { Ego } from "../sense/pose/ego";
import { staysInLane } from "./join-check";
import { LegSequencer } from "./leg-sequencer";
import { ManeuverSequencer } from "./maneuver-sequencer";
import { SupervisorInputs } from "./supervisor/inputs";
import { gripTangent } from "./supervisor/limits";
import { Tracker } from "./tracker/tracker";

/** In assist mode the ECU takes its share within a quarter of a second, and gives it back over two. */
const TAKING_PER_S: f32 = 4;
const GIVING_PER_S: f32 = 0.5;
/** The advisory speed falls when the tracker asks for this share of the supervisor's limit, to this share at the least. */
const NEAR_LIMIT: f32 = 0.92;
const LEAST_SPEED_SHARE: f32 = 0.7;
/** It also falls while the wheels are further than this behind a healthy actuator's. */
const LAGGING_RAD: f32 = 0.06;
/** With the obstacle sensor lost, it steers for this much longer than braking from the top speed takes. */
const BLIND_SPARE_S: f32 = 2;

/** Decides what is followed, the route or a manoeuvre, and tells the supervisor how that is going. */
@final
@unmanaged
export class LateralController {
  hasPath: bool = false;
  advisoryMps: f32 = 0;
  readonly legs: LegSequencer;
  private wasSteering: bool = false;
  private hasGoal: bool = false;
  /** Whether the join that engaging would bring has been checked since the last tick, and would leave the lane. */
  private isJoinChecked: bool = false;
  private isJoinBarred: bool = false;

  constructor(
    private readonly vehicle: Vehicle,
    private readonly ego: Ego,
    private readonly localPlanner: LocalPlanner,
    private readonly sequencer: ManeuverSequencer,
    private readonly tracker: Tracker,
    private readonly heartbeat: Heartbeat,
    private readonly now: SupervisorInputs,
  ) {
    this.legs = new LegSequencer(vehicle, localPlanner, now);
  }

  /** `holdS` is the actuator's mean wait for its next command. */
  tick(elapsedUs: i32, holdS: f32): void {
    const now = this.now;
    const sequencer = this.sequencer;
    const localPlanner = this.localPlanner;
    this.heartbeat.elapse(elapsedUs);
    localPlanner.avoider.obstacles.isBlind = this.heartbeat.isLost;
    sequencer.tick(elapsedUs);
    const mode = localPlanner.modeFor(now.isAssisting);
    if (sequencer.isActive != this.hasGoal || mode != localPlanner.avoider.mode) {
      localPlanner.forget();
      this.legs.stop();
    }
    this.hasGoal = sequencer.isActive;
    now.isManeuver = this.hasGoal || localPlanner.route.reverses;
    localPlanner.avoider.mode = mode;
    if (this.hasGoal) {
      localPlanner.avoider.elapse(elapsedUs, abs(now.speedMps) * usToSeconds(elapsedUs));
      this.hasPath = sequencer.hasPath;
      this.advisoryMps = sequencer.advisoryMps;
      now.pathTrouble = sequencer.trouble;
      now.headingErrorRad = this.hasPath ? localPlanner.cursor.headingErrorOf(this.ego.pose) : 0;
    } else {
      localPlanner.tick(elapsedUs);
      this.hasPath = localPlanner.hasPath;
      this.advisoryMps = localPlanner.advisor.advisoryMps;
      now.pathTrouble = localPlanner.trouble;
      now.headingErrorRad = this.hasPath ? localPlanner.headingErrorRad : 0;
      if (now.isManeuver) this.followLegs(elapsedUs);
    }
    if (this.hasGivenUpOnSensor) now.pathTrouble = Reason.SensorLost;
    now.hasPath = this.hasPath;
    now.offsetM = this.hasPath ? localPlanner.cursor.offsetM : 0;
    this.allowForJoin(elapsedUs);
    this.tracker.adapt(now.wantedRad);
    // Between two legs the wheels stay as they are.
    if (this.hasPath && now.hasPose) now.wantedRad = this.tracker.steer(localPlanner.cursor, holdS, now.isManeuver);
    else if (!sequencer.isUnderWay && !this.legs.isChangingLeg) now.wantedRad = 0;
    this.slowForLimit();
    this.shareWheel(usToSeconds(elapsedUs));
  }

  /** Does one slice of planning, and returns `Slice` flags. */
  plan(mailbox: Bytes): i32 {
    if (!this.isJoinChecked) this.checkJoin();
    if (!this.hasGoal) return this.localPlanner.plan(mailbox);
    const flags = this.sequencer.plan();
    if (flags & Slice.Published) this.sequencer.publisher.span.writeTo(mailbox);
    return flags;
  }

  /** While it steers, the path is the one way that was last known to be clear, so it keeps to that until it can have stopped. */
  private get hasGivenUpOnSensor(): bool {
    if (!this.heartbeat.isLost) return false;
    const stoppingS = this.vehicle.topSpeedMps / this.vehicle.brakingMps2 + BLIND_SPARE_S;
    return !this.ego.isSteering || this.now.isAssisting || usToSeconds(this.heartbeat.lostUs) > stoppingS;
  }

  private followLegs(elapsedUs: i32): void {
    const legs = this.legs;
    legs.tick(elapsedUs, this.ego.isSteering);
    this.hasPath = this.localPlanner.hasPath;
    this.advisoryMps = legs.advisoryMps;
    this.now.pathTrouble = legs.trouble;
  }

  /** Soft or worn steering needs more angle than was planned for. The supervisor allows that only at a lower speed. */
  private slowForLimit(): void {
    const now = this.now;
    const neededRad = abs(now.wantedRad - now.zeroRad);
    const allowed = NEAR_LIMIT * gripTangent(this.vehicle, now.speedMps);
    if (!this.ego.isSteering || now.isAssisting) return;
    const keepingUp = LAGGING_RAD / abs(now.expectedRad - now.measuredRad);
    const share = lesser(sqrt<f32>(allowed / tan(lesser(neededRad, 1))), keepingUp);
    if (share < 1) this.advisoryMps = lesser(this.advisoryMps, abs(now.speedMps) * greater(share, LEAST_SPEED_SHARE));
  }

  /** Shackleton 2013, eq 11. What the driver wants is read from how hard they push against the wheel. */
  private shareWheel(seconds: f32): void {
    const now = this.now;
    const needed: f32 = now.isAssisting && this.hasPath ? this.localPlanner.avoider.authority.share : 0;
    now.share = clamp(needed, now.share - GIVING_PER_S * seconds, now.share + TAKING_PER_S * seconds);
    if (!now.isAssisting) return;
    const driverRad = now.measuredRad + this.vehicle.assistRadPerNm * now.torqueNm;
    now.wantedRad = now.share * now.wantedRad + (1 - now.share) * driverRad;
  }

  private get mayJoin(): bool {
    return this.hasPath && !this.hasGoal && !this.now.isAssisting;
  }

  /** In idle time, as a long join has many spans. Until the next tick, nothing else uses the tracker's join. */
  private checkJoin(): void {
    const localPlanner = this.localPlanner;
    const join = this.tracker.join;
    this.isJoinChecked = true;
    if (!localPlanner.hasPath) return;
    join.begin(localPlanner.cursor.offsetM, localPlanner.headingErrorRad, abs(this.now.speedMps));
    this.isJoinBarred = !staysInLane(join, this.vehicle, localPlanner.path, localPlanner.cursor);
    join.stop();
  }

  /** The supervisor judges the errors from a join, or from the join that engaging would bring. */
  private allowForJoin(elapsedUs: i32): void {
    const now = this.now;
    const join = this.tracker.join;
    const isSteering = this.ego.isSteering;
    const aheadMps = this.localPlanner.route.direction * now.speedMps;
    if (!isSteering || !this.mayJoin) join.stop();
    else if (!this.wasSteering) join.begin(now.offsetM, now.headingErrorRad, aheadMps);
    else join.advance(aheadMps * usToSeconds(elapsedUs));
    this.wasSteering = isSteering;
    this.isJoinChecked = isSteering || !this.mayJoin;
    if (!this.isJoinChecked && this.isJoinBarred && now.pathTrouble == Reason.None) now.pathTrouble = Reason.OffPath;
    if (!isSteering) now.offsetM -= clampMagnitude(now.offsetM, this.vehicle.joinDistanceM);
    if (!join.isActive) return;
    join.look(0);
    now.offsetM -= join.at.y;
    now.headingErrorRad -= join.at.headingRad;
    this.advisoryMps = lesser(this.advisoryMps, join.speedMps);
  }
}
