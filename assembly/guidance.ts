import { Slice } from "./boundary/calls";
import { Pilot } from "./maneuver/pilot";
import { clamp, clampMagnitude, lesser } from "./math/scalar";
import { usToSeconds } from "./math/units";
import { Bytes } from "./memory/bytes";
import { Navigator } from "./navigator";
import { Ego } from "./pose/ego";
import { Vehicle } from "./route/vehicle";
import { Situation } from "./supervisor/situation";
import { Tracker } from "./tracker/tracker";

/** In assist mode the ECU takes its share within a quarter of a second, and gives it back over two. */
const TAKING_PER_S: f32 = 4;
const GIVING_PER_S: f32 = 0.5;

/** Decides what is followed, the route or a manoeuvre, and tells the supervisor how that is going. */
@final
@unmanaged
export class Guidance {
  hasPath: bool = false;
  advisoryMps: f32 = 0;
  private wasSteering: bool = false;

  constructor(
    private readonly vehicle: Vehicle,
    private readonly ego: Ego,
    private readonly navigator: Navigator,
    private readonly pilot: Pilot,
    private readonly tracker: Tracker,
    private readonly now: Situation,
  ) {}

  /** `holdS` is the actuator's mean wait for its next command. */
  tick(elapsedUs: i32, holdS: f32): void {
    const now = this.now;
    const pilot = this.pilot;
    const navigator = this.navigator;
    pilot.tick(elapsedUs);
    const mode = navigator.modeFor(now.isAssisting);
    if (pilot.isActive != now.isManeuver || mode != navigator.avoider.mode) navigator.forget();
    now.isManeuver = pilot.isActive;
    navigator.avoider.mode = mode;
    if (now.isManeuver) {
      navigator.avoider.traffic.elapse(elapsedUs, 0);
      this.hasPath = pilot.hasPath;
      this.advisoryMps = pilot.advisoryMps;
      now.pathTrouble = pilot.trouble;
      now.headingErrorRad = this.hasPath ? navigator.cursor.headingErrorOf(this.ego.pose) : 0;
    } else {
      navigator.tick(elapsedUs);
      this.hasPath = navigator.hasPath;
      this.advisoryMps = navigator.outlook.advisoryMps;
      now.pathTrouble = navigator.trouble;
      now.headingErrorRad = this.hasPath ? navigator.headingErrorRad : 0;
    }
    now.offsetM = this.hasPath ? navigator.cursor.offsetM : 0;
    this.allowForJoin(elapsedUs);
    // Between two legs the wheels stay as they are.
    if (this.hasPath && now.hasHeading)
      now.wantedRad = this.tracker.steer(navigator.cursor, now.measuredRad, holdS, now.isManeuver);
    else if (!pilot.isUnderWay) now.wantedRad = 0;
    this.shareWheel(usToSeconds(elapsedUs));
  }

  /** Does one slice of planning, and returns `Slice` flags. */
  plan(mailbox: Bytes): i32 {
    if (!this.now.isManeuver) return this.navigator.plan(mailbox);
    const flags = this.pilot.plan();
    if (flags & Slice.Published) this.pilot.publisher.span.writeTo(mailbox);
    return flags;
  }

  /** Shackleton 2013, eq 11. What the driver wants is read from how hard they push against the wheel. */
  private shareWheel(seconds: f32): void {
    const now = this.now;
    const needed: f32 = now.isAssisting && this.hasPath ? this.navigator.avoider.authority.share : 0;
    now.share = clamp(needed, now.share - GIVING_PER_S * seconds, now.share + TAKING_PER_S * seconds);
    if (!now.isAssisting) return;
    const driverRad = now.measuredRad + this.vehicle.assistRadPerNm * now.torqueNm;
    now.wantedRad = now.share * now.wantedRad + (1 - now.share) * driverRad;
  }

  /** The supervisor judges the errors from a join, or from the join that engaging would bring. */
  private allowForJoin(elapsedUs: i32): void {
    const now = this.now;
    const join = this.tracker.join;
    const isSteering = this.ego.isSteering;
    if (!isSteering || now.isManeuver || now.isAssisting) join.stop();
    else if (!this.wasSteering) join.begin(now.offsetM, now.headingErrorRad, now.speedMps);
    else join.advance(now.speedMps * usToSeconds(elapsedUs));
    this.wasSteering = isSteering;
    if (!isSteering) now.offsetM -= clampMagnitude(now.offsetM, this.vehicle.joinDistanceM);
    if (!join.isActive) return;
    join.look(0);
    now.offsetM -= join.at.y;
    now.headingErrorRad -= join.at.headingRad;
    this.advisoryMps = lesser(this.advisoryMps, join.speedMps);
  }
}
