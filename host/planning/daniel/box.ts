// The QP of Daniel 2011 as printed: one for x and one for y. The unknowns here are B-spline control values, which
// satisfy eq 18 by themselves, less those of the middle of the validity area.
import { QpStatus } from "../../../assembly/boundary/calls.js";
import type { PlanePoint } from "../../base/geometry/plane.js";
import { nodeTarget } from "../../ecu/targets/node.js";
import { packQp, type Qp } from "../../formats/qp/problem.js";
import type { ValidityArea } from "./road.js";
import { bendsOf } from "./spline.js";

/** The sums of eq 17 are multiples of a span's Bézier points. These are the first three; the fourth is the next span's first. */
const BEZIER = [
  [1 / 6, 4 / 6, 1 / 6],
  [0, 2 / 3, 1 / 3],
  [0, 1 / 3, 2 / 3],
];
/** Eq 24 in the control values: each one's gradient weighs its neighbours so. */
const ENERGY = [1, 0, -9, 16, -9, 0, 1];
/** A whole lap is beyond f32, so overlapping windows are solved in turn until they move no more. */
const WINDOW = 48;
const STRIDE = 20;
const SETTLED_M = 0.002;
const MAX_SWEEPS = 40;
/** Along an axis that the road follows, the two bounds meet. */
const SLACK_M = 0.001;

function controlsOf(values: readonly number[], isClosed: boolean): number[] {
  return bendsOf(
    values,
    values.map(() => 1),
    isClosed,
  ).map((bend, index) => values[index] - bend / 6);
}

class Axis {
  readonly moves: number[];
  private readonly middle: number[];
  private readonly half: number[];

  constructor(left: readonly number[], right: readonly number[], isClosed: boolean) {
    this.middle = controlsOf(
      left.map((value, index) => (value + right[index]) / 2),
      isClosed,
    );
    this.half = controlsOf(
      left.map((value, index) => (value - right[index]) / 2),
      isClosed,
    );
    this.moves = left.map(() => 0);
  }

  /** For a change of `count` control values. Each pair of bounds is sorted, without which the problem is infeasible. */
  windowAt(first: number, count: number): Qp {
    const unknowns = [...Array(count).keys()];
    const rows = [-1, ...unknowns, count].flatMap((knot) =>
      BEZIER.map((weights) => {
        const [boundM, valueM] = [
          Math.abs(this.blend(this.half, first + knot, weights)) + SLACK_M,
          this.blend(this.moves, first + knot, weights),
        ];
        return {
          a: unknowns.map((i) => weights[i - knot + 1] ?? 0),
          lower: Math.min(-boundM - valueM, 0),
          upper: Math.max(boundM - valueM, 0),
        };
      }),
    );
    return {
      H: unknowns.map((i) => unknowns.map((j) => ENERGY[j - i + 3] ?? 0)),
      f: unknowns.map((i) => this.blend(this.middle, first + i, ENERGY) + this.blend(this.moves, first + i, ENERGY)),
      A: rows.map(({ a }) => a),
      lower: rows.map(({ lower }) => lower),
      upper: rows.map(({ upper }) => upper),
    };
  }

  valueAt(knot: number, middle: number): number {
    return middle + this.blend(this.moves, knot, BEZIER[0]);
  }

  /** The weights are centred on a knot. */
  private blend(values: readonly number[], knot: number, weights: readonly number[]): number {
    const first = knot - (weights.length >> 1) + values.length;
    return weights.reduce((sum, weight, i) => sum + weight * values[(first + i) % values.length], 0);
  }
}

async function minimise(axis: Axis, isClosed: boolean): Promise<void> {
  const solver = nodeTarget(new Uint8Array());
  const { moves } = axis;
  // An open road's ends stay as they are.
  const [start, count] = [isClosed ? 0 : 3, Math.min(WINDOW, moves.length - (isClosed ? 3 : 6))];
  const last = isClosed ? moves.length - 1 : moves.length - 3 - count;
  for (let sweep = 0, mostM = Infinity; count > 0 && sweep < MAX_SWEEPS && mostM > SETTLED_M; sweep++) {
    mostM = 0;
    for (let from = start; from < last + STRIDE; from += STRIDE) {
      const first = Math.min(from, last);
      const answer = await solver.solve(packQp(axis.windowAt(first, count)));
      if (answer?.status !== QpStatus.Optimal) continue;
      answer.x.forEach((changeM, i) => (moves[(first + i) % moves.length] += changeM));
      mostM = Math.max(mostM, ...answer.x.map(Math.abs));
    }
  }
}

/** The optimal spline's points at its knots. */
export async function minimiseInBox({ left, right }: ValidityArea, isClosed: boolean): Promise<PlanePoint[]> {
  const [x, y] = (["x", "y"] as const).map(
    (key) =>
      new Axis(
        left.map((point) => point[key]),
        right.map((point) => point[key]),
        isClosed,
      ),
  );
  await minimise(x, isClosed);
  await minimise(y, isClosed);
  return left.map((point, knot) => ({
    x: x.valueAt(knot, (point.x + right[knot].x) / 2),
    y: y.valueAt(knot, (point.y + right[knot].y) / 2),
  }));
}
