import { BicycleState } from "../../base/geometry/bicycle-state";
import { hypot, square } from "../../base/math/scalar";
import { atan2, cos, PI, sin, wrapAngle } from "../../base/math/trig";
import { Floats } from "../../base/memory/floats";

export const MOVES: i32 = 3;
const STRAIGHT_WORDS: i32 = 16;
export const WORDS: i32 = STRAIGHT_WORDS + 12;
/** An arc that is this little the wrong way is not worth a whole circle. */
const SLIGHT_RAD: f32 = 0.2;

/** Three moves between two poses, in the manner of Dubins and of Reeds and Shepp: arc, line, arc, or three arcs. */
@final
@unmanaged
export class ReedsSheppWord {
  /** Per move: 1 left, -1 right or 0 straight; 1 forwards or -1; and its length, which if negative swaps its side. */
  readonly sides: Floats = new Floats(MOVES);
  readonly directions: Floats = new Floats(MOVES);
  readonly lengthsM: Floats = new Floats(MOVES);
  private radiusM: f32 = 0;

  /** Makes it the word of that number. Returns false if that cannot join the poses. */
  spell(number: i32, from: BicycleState, to: BicycleState, radiusM: f32): bool {
    const hasLine = number < STRAIGHT_WORDS;
    const first: f32 = number & 1 ? 1 : -1;
    const branch: f32 = number & 2 ? 1 : -1;
    const last: f32 = hasLine && number & 4 ? -first : first;
    // From the centre of the first arc to that of the last.
    const dx = to.x - from.x - radiusM * (last * sin(to.headingRad) - first * sin(from.headingRad));
    const dy = to.y - from.y + radiusM * (last * cos(to.headingRad) - first * cos(from.headingRad));
    const apartM = hypot(dx, dy);
    const bearingRad = atan2(dy, dx);
    this.radiusM = radiusM;
    if (hasLine) {
      const asideM = (last - first) * radiusM;
      if (apartM < abs(asideM)) return false;
      const lineM = sqrt<f32>(square(apartM) - square(asideM));
      const headingRad = bearingRad - atan2(asideM, branch * lineM);
      const way: f32 = number & 8 ? branch : 0;
      this.setArc(0, first, headingRad - from.headingRad, way);
      this.setMove(1, 0, branch, lineM);
      this.setArc(2, last, to.headingRad - headingRad, way);
      return true;
    }
    if (apartM > 4 * radiusM) return false;
    const spreadRad = branch * atan2(sqrt<f32>(square(4 * radiusM) - square(apartM)), apartM);
    const intoRad: f32 = bearingRad + spreadRad + (first * PI) / 2;
    const outOfRad: f32 = bearingRad + PI - spreadRad + (first * PI) / 2;
    const way = <f32>(((number - STRAIGHT_WORDS) >> 2) - 1);
    this.setArc(0, first, intoRad - from.headingRad, way);
    this.setArc(1, -first, outOfRad - intoRad, way);
    this.setArc(2, first, to.headingRad - outOfRad, way);
    return true;
  }

  /** `way` is the direction to drive it in, or 0 for whichever is shorter. */
  private setArc(move: i32, side: f32, turnRad: f32, way: f32): void {
    const forwardRad = side * wrapAngle(turnRad);
    const direction: f32 = way != 0 ? way : forwardRad < 0 ? -1 : 1;
    const angleRad = direction * forwardRad;
    this.setMove(move, side, direction, this.radiusM * (angleRad < -SLIGHT_RAD ? angleRad + 2 * PI : angleRad));
  }

  private setMove(move: i32, side: f32, direction: f32, lengthM: f32): void {
    this.sides[move] = side;
    this.directions[move] = direction;
    this.lengthsM[move] = lengthM;
  }
}
