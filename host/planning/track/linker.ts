// Joins the end of one track to the start of another, with the manoeuvre planner's turns.
import { LinkPiece } from "../../../assembly/boundary/link-turn.js";
import { distance } from "../../base/geometry/plane.js";
import { type Instance, instantiate } from "../../base/wasm/module.js";
import { settingsOf } from "../../ecu/image/settings.js";
import type { PathRow } from "../../formats/path/row.js";
import { cuspsOf } from "../../formats/route/legs.js";
import type { Vehicle } from "../../formats/vehicle/schema.js";
import type { Fence } from "./fence.js";
import type { Limits } from "./limits.js";
import { driven, lengthOf, rowAt, type Track } from "./track.js";

/** assembly/boundary/link-turn.ts describes the calls. */
interface LinkCalls {
  linkStart(curvature: number, sharpness: number): number;
  linkBegin(fromRad: number, fromCurvature: number, x: number, y: number, toRad: number, toCurvature: number): void;
  linkNext(mostM: number, mayReverse: number): number;
}

/** In turning radii: what stopping to change gear is worth in distance, and what is tried for cutting a track short. */
const CUSP_COST = 4;
const CUTS = [0, 0.15, 0.35, 0.6, 0.9, 1.3, 1.7, 2.2, 3, 4, 6];
/** A metre in reverse costs as much as this many forwards. */
const REVERSE_COST = 2;
/** Further apart than this many turning radii, single precision would miss the far end. */
const MOST_RADII = 100;

/** One end of a link: a track that may be cut short by up to `mostM`, at a cost for each metre. */
export interface End {
  track: Track;
  mostM: number;
  weight: number;
}

export interface Link {
  track: Track;
  /** What is cut from the end of the first track, and from the start of the second. */
  cutsM: [number, number];
  costM: number;
  cusps: number;
}

function reversedM(track: Track): number {
  return track.reduce((sum, row, index) => sum + (row.direction < 0 && index > 0 ? row.s - track[index - 1].s : 0), 0);
}

export class Linker {
  private readonly workshop: Instance<LinkCalls> = instantiate<LinkCalls>("workshop");

  constructor(
    vehicle: Vehicle,
    readonly limits: Limits,
    readonly fence: Fence,
  ) {
    this.workshop.mailbox.set(new Uint8Array(settingsOf(vehicle, "body").buffer));
    if (!this.workshop.calls.linkStart(1 / limits.radiusM, limits.sharpness))
      throw new RangeError("The firmware refused the vehicle's settings.");
  }

  get cuspM(): number {
    return CUSP_COST * this.limits.radiusM;
  }

  /** The cheapest link that keeps the body inside the fence, if one costs less than `mostM`. It may have so many `cusps`. */
  link(from: End, to: End, cusps: number, mostM = Infinity): Link | undefined {
    const [ours, theirs] = [from, to].map((end) =>
      CUTS.map((cut) => cut * this.limits.radiusM).filter((cutM) => cutM <= Math.max(end.mostM, 0)),
    );
    const choices = ours
      .flatMap((fromM) =>
        theirs.map((toM) => {
          const [start, goal] = [rowAt(from.track, lengthOf(from.track) - fromM), rowAt(to.track, toM)];
          const cutCostM = from.weight * fromM + to.weight * toM;
          return {
            cutsM: [fromM, toM] as Link["cutsM"],
            start,
            goal,
            cutCostM,
            leastM: cutCostM + distance(start, goal),
          };
        }),
      )
      .sort((a, b) => a.leastM - b.leastM);
    let best: Link | undefined;
    for (const { cutsM, start, goal, cutCostM, leastM } of choices) {
      const boundM = best?.costM ?? mostM;
      const turn = leastM < boundM ? this.turn(start, goal, cusps, boundM - cutCostM) : undefined;
      if (turn) best = { ...turn, cutsM, costM: turn.costM + cutCostM };
    }
    return best;
  }

  private turn(start: PathRow, goal: PathRow, mostCusps: number, mostM: number): Omit<Link, "cutsM"> | undefined {
    const { calls } = this.workshop;
    const { radiusM } = this.limits;
    if (distance(start, goal) > MOST_RADII * radiusM) return undefined;
    calls.linkBegin(start.heading, start.curvature, goal.x - start.x, goal.y - start.y, goal.heading, goal.curvature);
    let best: Omit<Link, "cutsM"> | undefined;
    for (let boundM = mostM; ; boundM = best?.costM ?? mostM) {
      const mayReverse = mostCusps >= 2 && boundM > 2 * this.cuspM;
      const pieces = calls.linkNext(boundM, Number(mayReverse));
      if (pieces === 0) return best;
      const track = this.read(start, pieces);
      const cusps = cuspsOf([start, ...track, goal], track.length + 2).length;
      const costM = lengthOf(track) + (REVERSE_COST - 1) * reversedM(track) + cusps * this.cuspM;
      if (costM < boundM && cusps <= mostCusps && this.fence.admits(track, 1 / radiusM)) best = { track, costM, cusps };
    }
  }

  private read(start: PathRow, pieces: number): Track {
    const track: PathRow[] = [];
    for (let index = 0; index < pieces; index++) {
      const [distanceM, curvature, endCurvature] = [
        LinkPiece.DistanceM,
        LinkPiece.Curvature,
        LinkPiece.EndCurvature,
      ].map((value) => this.workshop.mailbox.readFloatLE(4 * (index * LinkPiece.Count + value)));
      const direction = distanceM < 0 ? -1 : 1;
      const last = track.at(-1);
      if (last?.direction !== direction) track.push({ ...(last ?? { ...start, s: 0 }), curvature, direction });
      track.push(driven(track[track.length - 1], Math.abs(distanceM), endCurvature));
    }
    return track;
  }
}
