import { PATH_SPANS } from "../base/capacity";
import { FOREVER_US, older } from "../base/math/age";
import { clampMagnitude } from "../base/math/scalar";
import { metresToMm } from "../base/math/units";
import { PlannerState, Slice } from "../boundary/calls";
import { PassLines } from "../image/pass-lines";
import { Vehicle } from "../image/vehicle";
import { Ego } from "../sense/pose/ego";
import { Cursor } from "./path/cursor";
import { Path } from "./path/path";
import { PassMatcher } from "./route/pass-matcher";
import { PassPath } from "./route/pass-path";

/** While the driver steers, the nearest pass is looked for this often. */
const SEARCH_US: i32 = 200000;
/** The vehicle has left the path behind or ahead if it is this far off an end. */
const OFF_END_M: f32 = 0.5;
/** While the ECU steers, a nudge comes in steps of this share of the wheelbase, each after a wheelbase of driving. */
const NUDGE_STEP: f32 = 0.04;
/** The new path begins this far behind, and it needs room for so many spans beside the old one. */
const REDRAFT_BEHIND_MM: i32 = 300;
const LEAST_DRAFTS: i32 = PATH_SPANS / 4;
const PLACING_ROUNDS: i32 = 6;

/** Decides which pass is followed: the nearest while the driver steers, and the same one for as long as the ECU does. */
@final
@unmanaged
export class PassKeeper {
  /** What the bus has asked for. */
  askedNudgeM: f32 = 0;
  readonly matcher: PassMatcher;
  private idleUs: i32 = FOREVER_US;
  private nudgedAtMm: i32 = 0;

  constructor(
    private readonly vehicle: Vehicle,
    private readonly lines: PassLines,
    private readonly ego: Ego,
    private readonly pass: PassPath,
    private readonly path: Path,
    private readonly cursor: Cursor,
  ) {
    this.matcher = new PassMatcher(lines);
  }

  /** Half a width reaches every place between two passes. */
  get nudgeM(): f32 {
    return clampMagnitude(this.askedNudgeM, this.lines.widthM / 2);
  }

  get wantsSearch(): bool {
    if (this.ego.isSteering) this.matcher.isSearching = false;
    return this.matcher.isSearching || (this.ego.hasPosition && !this.ego.isSteering && this.idleUs >= SEARCH_US);
  }

  get wantsRedraft(): bool {
    const pass = this.pass;
    if (pass.drafts >= 0) return true;
    if (!this.ego.isSteering || pass.nudgeM == this.nudgeM || pass.state != PlannerState.Planning) return false;
    const isDue = abs(this.cursor.stationMm - this.nudgedAtMm) >= metresToMm(this.vehicle.wheelbaseM);
    return isDue && this.path.room >= LEAST_DRAFTS;
  }

  elapse(elapsedUs: i32): void {
    this.idleUs = older(this.idleUs, elapsedUs);
  }

  /** Does one slice of the search. Returns whether it has ended on another place than the path's, if there is a path. */
  search(isPlaced: bool): bool {
    const matcher = this.matcher;
    if (!matcher.isSearching) matcher.begin(this.ego.pose, this.ego.hasHeading, this.nudgeM);
    matcher.advance();
    this.idleUs = 0;
    if (!matcher.hasMatch) return false;
    const place = this.pass.place;
    const isSame = matcher.best.pass == place.pass && matcher.best.sense == place.sense;
    return !isPlaced || !isSame || this.pass.nudgeM != this.nudgeM || abs(this.cursor.aheadM) > OFF_END_M;
  }

  /** Does one slice of the path for the next step of a nudge, which is to be `leadM` long. Returns `Slice` flags. */
  redraft(leadM: f32): i32 {
    const pass = this.pass;
    const cursor = this.cursor;
    if (pass.drafts < 0) {
      const mostM = NUDGE_STEP * this.vehicle.wheelbaseM;
      const changeM = this.nudgeM - pass.nudgeM;
      const nudgeM = abs(changeM) > mostM ? pass.nudgeM + clampMagnitude(changeM, mostM) : this.nudgeM;
      this.nudgedAtMm = cursor.stationMm;
      pass.redraft(cursor.stationMm - REDRAFT_BEHIND_MM, nudgeM);
    }
    if (pass.state == PlannerState.Planning && pass.draftedM < leadM && pass.drafts < this.path.room)
      return pass.advance() | Slice.Replanning;
    const isReplaced = pass.drafts > 0;
    pass.adoptDrafts();
    if (isReplaced) cursor.rewind();
    for (let i = 0; i < PLACING_ROUNDS; i++) cursor.follow(this.ego.pose);
    return Slice.Worked;
  }
}
