import { wrapped } from "../chain/precise-state";
import { Circle } from "./circle";
import { Spine } from "./spine";
import { TurnKind } from "./turn";
import { Spot, World } from "./world";

/** What rounding does to an arc of no length. */
export const NO_TURN_RAD: f64 = 1e-7;
/** In the loop of the homotopy test, an arc is chords of at most this. */
const CHORD_RAD: f64 = 0.4;

/** The test of a centre: whether a circle can follow another, in the spine's homotopy class and touching nothing. */
@final
@unmanaged
export class Linker {
  /** Of the last tangent. */
  headingRad: f64 = 0;
  lengthM: f64 = 0;
  private readonly pen: Spot = new Spot();
  private winding: i32 = 0;

  /** Each arc needs `leadM` of the straights beside it, for easing. */
  constructor(
    private readonly spine: Spine,
    private readonly world: World,
    private readonly leadM: f64,
  ) {}

  links(from: Circle, to: Circle): bool {
    if (!this.findTangent(from, to.x, to.y, to.radiusM) || !to.isFreeAt(this.headingRad)) return false;
    let leads = from.kind == TurnKind.End && from.turnTo(this.headingRad) < NO_TURN_RAD ? -1 : 1;
    if (to.kind == TurnKind.End) {
      const turnRad = Math.sign(to.radiusM) * (this.spine.leg(to.last).headingRad - this.headingRad);
      if (turnRad < -NO_TURN_RAD) return false;
      leads += turnRad < NO_TURN_RAD ? -1 : 1;
    } else {
      leads++;
    }
    return this.lengthM >= leads * this.leadM && this.isStraightClear(from, this.lengthM) && this.keepsSides(from, to);
  }

  /** The paper's look ahead: a straight to the next vertex, which is clear until the turn there begins. */
  leadsOn(from: Circle, turnM: f64): bool {
    const next = this.spine.vertex(from.last + 1);
    return this.findTangent(from, next.x, next.y, 0) && this.isStraightClear(from, max(this.lengthM - turnM, 0));
  }

  /** Returns false if there is none, or if the arc up to it runs backwards or is not free. */
  private findTangent(from: Circle, x: f64, y: f64, radiusM: f64): bool {
    const dx = x - from.x;
    const dy = y - from.y;
    const acrossM = radiusM - from.radiusM;
    const squared = dx * dx + dy * dy - acrossM * acrossM;
    if (squared < -1e-9) return false;
    this.lengthM = sqrt(max(squared, 0));
    const middleRad = (from.lowRad + from.highRad) / 2;
    const isSameCircle = abs(dx) + abs(dy) < 1e-6;
    const rawRad = isSameCircle
      ? this.spine.leg(from.last).headingRad
      : Math.atan2(dy, dx) - Math.atan2(acrossM, this.lengthM);
    this.headingRad = middleRad + wrapped(rawRad - middleRad);
    return from.turnTo(this.headingRad) > -NO_TURN_RAD && from.isFreeAt(this.headingRad);
  }

  private isStraightClear(from: Circle, lengthM: f64): bool {
    return this.world.isClear(from.xAt(this.headingRad), from.yAt(this.headingRad), this.headingRad, 0, lengthM);
  }

  private keepsSides(from: Circle, to: Circle): bool {
    const marks = this.world.nearMarks;
    for (let i = 0; i < marks.length; i++) {
      if (this.windingAbout(marks.at(i), from, to) == 0) continue;
      this.world.blocker = this.world.obstacleOf(marks.at(i));
      return false;
    }
    return true;
  }

  /** Of the loop that goes along this part of the path, and back along the spine. */
  private windingAbout(mark: Spot, from: Circle, to: Circle): i32 {
    this.winding = 0;
    this.pen.x = from.placeX;
    this.pen.y = from.placeY;
    this.drawArc(mark, from, from.entryRad, this.headingRad);
    this.drawArc(
      mark,
      to,
      this.headingRad,
      to.kind == TurnKind.End ? this.spine.leg(to.last).headingRad : this.headingRad,
    );
    this.draw(mark, to.placeX, to.placeY);
    for (let i = to.first - 1; i >= max(from.first, 1); i--)
      this.draw(mark, this.spine.vertex(i).x, this.spine.vertex(i).y);
    this.draw(mark, from.placeX, from.placeY);
    return this.winding;
  }

  private drawArc(mark: Spot, circle: Circle, fromRad: f64, toRad: f64): void {
    const chords = 1 + <i32>(abs(toRad - fromRad) / CHORD_RAD);
    for (let i = 0; i <= chords; i++) {
      const headingRad = fromRad + ((toRad - fromRad) * i) / chords;
      this.draw(mark, circle.xAt(headingRad), circle.yAt(headingRad));
    }
  }

  private draw(mark: Spot, x: f64, y: f64): void {
    const pen = this.pen;
    const rises = y > mark.y;
    const isLeft = (x - pen.x) * (mark.y - pen.y) > (y - pen.y) * (mark.x - pen.x);
    if (pen.y > mark.y != rises && isLeft == rises) this.winding += rises ? 1 : -1;
    pen.x = x;
    pen.y = y;
  }
}
