import { Slice } from "./boundary/calls";
import { Pilot } from "./maneuver/pilot";
import { clampMagnitude, lesser } from "./math/scalar";
import { usToSeconds } from "./math/units";
import { Bytes } from "./memory/bytes";
import { Navigator } from "./planner/navigator";
import { Estimator } from "./pose/estimator";
import { Vehicle } from "./route/vehicle";
import { Situation } from "./supervisor/situation";
import { Tracker } from "./tracker/tracker";

/** Decides what is followed, the route or a manoeuvre, and tells the supervisor how that is going. */
@final
@unmanaged
export class Guidance {
  hasPath: bool = false;
  advisoryMps: f32 = 0;
  private wasSteering: bool = false;

  constructor(
    private readonly vehicle: Vehicle,
    private readonly estimator: Estimator,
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
    if (pilot.isActive != now.isManeuver) navigator.forget();
    now.isManeuver = pilot.isActive;
    if (now.isManeuver) {
      this.hasPath = pilot.hasPath;
      this.advisoryMps = pilot.advisoryMps;
      now.pathTrouble = pilot.trouble;
      now.headingErrorRad = this.hasPath ? navigator.cursor.headingErrorOf(this.estimator.pose) : 0;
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
  }

  /** Does one slice of planning, and returns `Slice` flags. */
  plan(mailbox: Bytes): i32 {
    const isManeuver = this.now.isManeuver;
    const flags = isManeuver ? this.pilot.plan() : this.navigator.plan();
    if (flags & Slice.Published)
      (isManeuver ? this.pilot.publisher.span : this.navigator.planner.span).writeTo(mailbox);
    return flags;
  }

  /** The supervisor judges the errors from a join, or from the join that engaging would bring. */
  private allowForJoin(elapsedUs: i32): void {
    const now = this.now;
    const join = this.tracker.join;
    const isSteering = this.estimator.isSteering;
    if (!isSteering || now.isManeuver) join.stop();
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
