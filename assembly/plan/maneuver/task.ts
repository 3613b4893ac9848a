import { BicycleState } from "../../base/geometry/bicycle-state";
import { greater, lesser, square } from "../../base/math/scalar";
import { Workspace } from "../../base/memory/workspace";
import { Vehicle } from "../../image/vehicle";
import { Obstacles } from "./obstacles";

/** In turning radii: what a change of direction is worth in distance, and the shortest leg that can be driven well. */
const CUSP_COST: f32 = 0.8;
const SHORTEST_LEG: f32 = 0.04;
const REVERSE_COST: f32 = 1.1;
/** Among obstacles the steering may change this much faster per metre, and the vehicle goes that much slower. */
const TIGHT_SHARPNESS: f32 = 3;

/** What is asked of a manoeuvre. Positions count from the start's. */
@final
@unmanaged
export class Task {
  readonly start: BicycleState = new BicycleState();
  readonly goal: BicycleState = new BicycleState();
  readonly obstacles: Obstacles;
  /** The steering lock, and what arcs are planned with. */
  maxCurvature: f32 = 0;
  turnCurvature: f32 = 0;
  marginM: f32 = 0;

  constructor(
    readonly vehicle: Vehicle,
    edges: i32,
    workspace: Workspace,
  ) {
    this.obstacles = new Obstacles(vehicle, edges, workspace);
  }

  /** Arcs use a share of the lock, and never more than the 63 degrees that a vehicle file allows. */
  limitSteering(maxCurvature: f32, share: f32): void {
    this.maxCurvature = maxCurvature;
    this.turnCurvature = lesser(share * maxCurvature, 2 / this.vehicle.wheelbaseM);
  }

  get radiusM(): f32 {
    return 1 / this.turnCurvature;
  }

  get shortestLegM(): f32 {
    return SHORTEST_LEG * this.radiusM;
  }

  /** The ends may ask for more than the arcs use. */
  get peakCurvature(): f32 {
    return greater(this.turnCurvature, greater(abs(this.start.curvature), abs(this.goal.curvature)));
  }

  /** The route planner's limit, but enough to reach the lock within a quarter of a radian. */
  get gentleSharpness(): f32 {
    return greater(this.vehicle.maxCurvatureRate, 2 * square(this.peakCurvature));
  }

  get tightSharpness(): f32 {
    return TIGHT_SHARPNESS * this.gentleSharpness;
  }

  /** What makes one manoeuvre better than another, for a signed distance driven after coming in a direction. */
  costM(distanceM: f32, lastDirection: f32): f32 {
    const cuspM: f32 = distanceM * lastDirection < 0 ? CUSP_COST * this.radiusM : 0;
    return cuspM + (distanceM < 0 ? -REVERSE_COST * distanceM : distanceM);
  }
}
