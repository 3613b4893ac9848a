import { List } from "../../base/memory/list";
import { TurnsOutcome } from "../../boundary/chain";
import { Vehicle } from "../../image/vehicle";
import { Chain, Segment } from "../chain/chain";
import { PreciseState } from "../chain/precise-state";
import { Circle } from "./circle";
import { Easing } from "./easing";
import { NO_TURN_RAD } from "./linker";
import { TurnSearch } from "./search";
import { Spine } from "./spine";
import { TurnKind } from "./turn";
import { World } from "./world";

/** The check takes a clothoid as arcs this many radii long. */
const CHECK_STEP: f64 = 0.02;
/** The share of the margin that must be left, after those arcs and the easing itself have taken theirs. */
const CHECK_SHARE: f32 = 0.7;

/** Lines and tangent arcs along a lane's spine: the search, the chain that it stands for, and a check of that chain. */
@final
@unmanaged
export class TurnPlanner {
  readonly search: TurnSearch;
  readonly chain: Chain;
  merged: i32 = 0;
  swings: i32 = 0;
  private readonly easing: Easing;
  private readonly way: List<Circle>;
  private readonly state: PreciseState = new PreciseState();

  constructor(
    private readonly vehicle: Vehicle,
    private readonly spine: Spine,
    private readonly world: World,
    radiusM: f64,
    sharpness: f64,
  ) {
    const easing = new Easing(radiusM, sharpness);
    const circles = 8 * spine.last + 8;
    this.easing = easing;
    this.search = new TurnSearch(vehicle, spine, world, easing.searchRadiusM, easing.leadM);
    this.way = new List<Circle>(circles);
    this.chain = new Chain(min(4 * circles, 80000));
  }

  plan(): TurnsOutcome {
    this.spine.measure();
    const last = this.search.run();
    if (last < 0) return TurnsOutcome.Blocked;
    for (let i = last; i >= 0; i = this.search.circle(i).parent) this.way.push(this.search.circle(i));
    const marginM = this.world.marginM;
    this.world.marginM *= CHECK_SHARE;
    const isClear = this.layChain();
    this.world.marginM = marginM;
    return isClear ? TurnsOutcome.Planned : TurnsOutcome.NotEased;
  }

  /** `way` runs from the last circle to the first. Returns whether the chain is clear. */
  private layChain(): bool {
    const spine = this.spine;
    const chain = this.chain;
    const easing = this.easing;
    let straightM = easing.leadM;
    chain.begin(spine.vertex(0).x, spine.vertex(0).y, spine.leg(0).headingRad, 0);
    for (let i = this.way.length - 1; i >= 0; i--) {
      const circle = this.way.at(i);
      const exitRad = i > 0 ? this.way.at(i - 1).entryRad : spine.leg(spine.last).headingRad;
      const turnRad = circle.turnTo(exitRad) < NO_TURN_RAD ? 0 : exitRad - circle.entryRad;
      const unchecked = max(chain.count - 1, 0);
      this.merged += circle.kind == TurnKind.Merged ? 1 : 0;
      this.swings += circle.kind == TurnKind.Swing ? 1 : 0;
      if (turnRad != 0) {
        chain.add(straightM - easing.leadOf(turnRad), 0, 0);
        easing.add(turnRad, chain);
        straightM = -easing.leadOf(turnRad);
      }
      straightM += i > 0 ? this.way.at(i - 1).straightM : easing.leadM;
      if (i == 0) chain.add(straightM, 0, 0);
      for (let j = unchecked; j < chain.count; j++) {
        if (this.isClear(chain.segment(j))) continue;
        this.search.failedVertex = circle.first;
        this.search.blocker = this.world.blocker;
        return false;
      }
    }
    return true;
  }

  private isClear(segment: Segment): bool {
    const vehicle = this.vehicle;
    const at = this.state;
    const isClothoid = segment.curvature != segment.endCurvature;
    const steps = isClothoid ? 1 + <i32>(segment.lengthM / (CHECK_STEP * this.easing.searchRadiusM)) : 1;
    const stepM = segment.lengthM / steps;
    const bodyM = vehicle.noseM + vehicle.tailM + vehicle.halfWidthM + this.world.marginM;
    this.world.focus(segment.x, segment.y, segment.lengthM + bodyM);
    for (let i = 0; i < steps; i++) {
      segment.at(i * stepM, at);
      if (!this.world.isClear(at.x, at.y, at.headingRad, segment.curvatureAt((i + 0.5) * stepM), stepM)) return false;
    }
    return true;
  }
}
