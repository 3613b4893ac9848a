import { Spine } from "./spine";
import { Spot } from "./world";

/** In radii: a swing comes this far before or after the arc that it makes room for. */
const SWING_LEAD: f64 = 1.2;
const SWING_RAD: f64 = 0.1;
/** Turns that one arc may stand for. */
export const MAX_MERGED: i32 = 8;

export enum TurnKind {
  Plain,
  Merged,
  /** A turn the other way on a leg, which the paper does not have. */
  Swing,
  /** The first and last turns, whose circles touch the spine at its ends (section 4.4). */
  End,
}

/** Where an arc is expected: the paper's g, the centre of the arc that touches both legs. */
@final
@unmanaged
export class Turn {
  kind: TurnKind = TurnKind.Plain;
  /** 1 to the left, -1 to the right. */
  side: f64 = 0;
  x: f64 = 0;
  y: f64 = 0;
  /** A heading that the arc is expected to pass through, and how far it turns to each side of that. */
  apexRad: f64 = 0;
  halfRad: f64 = 0;
  /** The vertices that it takes care of. A swing has none, so its `last` is one before its `first`. */
  first: i32 = 0;
  last: i32 = 0;
  /** Its place on the spine, which leads straight on to vertex `first`. */
  readonly place: Spot = new Spot();
  /** The unit direction out of section 4.5's half plane P, and how deep in it g is. Inside it, the next turn is close. */
  outX: f64 = 0;
  outY: f64 = 0;
  depthM: f64 = 0;

  constructor(
    private readonly spine: Spine,
    private readonly radiusM: f64,
  ) {}

  /** The turn at a vertex. */
  plain(vertex: i32): void {
    const spine = this.spine;
    const turnRad = spine.turnRad(vertex);
    this.beside(TurnKind.Plain, vertex, vertex - 1, -this.radiusM * spine.setback(vertex), turnRad < 0 ? -1 : 1);
    this.place.x = spine.vertex(vertex).x;
    this.place.y = spine.vertex(vertex).y;
    this.apexRad += turnRad / 2;
    this.halfRad = abs(turnRad) / 2;
    if (spine.turnRad(vertex + 1) * turnRad > 0) this.measureCloseness(vertex);
  }

  /** One arc for the close turns the same way that begin at a vertex. Returns false if there is just the one. */
  merged(vertex: i32): bool {
    let x: f64 = 0;
    let y: f64 = 0;
    let last = vertex - 1;
    do {
      this.plain(++last);
      x += this.x;
      y += this.y;
    } while (this.depthM > -this.radiusM / 4 && last - vertex + 1 < MAX_MERGED);
    this.plain(vertex);
    const turnRad = this.spine.leg(last).headingRad - this.spine.leg(vertex - 1).headingRad;
    this.kind = TurnKind.Merged;
    this.last = last;
    this.x = x / (last - vertex + 1);
    this.y = y / (last - vertex + 1);
    this.apexRad = this.spine.leg(last).headingRad - turnRad / 2;
    this.halfRad = abs(turnRad) / 2;
    this.depthM = -Infinity;
    return last > vertex;
  }

  /** A swing before (`way` -1) or after (1) the turn at a vertex. Returns false if the leg is too short. */
  swing(vertex: i32, way: i32): bool {
    const spine = this.spine;
    const leg = way < 0 ? vertex - 1 : vertex;
    const side: f64 = spine.turnRad(vertex) < 0 ? 1 : -1;
    const awayM = min(this.radiusM * (spine.setback(vertex) + SWING_LEAD), 0.6 * spine.leg(leg).lengthM);
    this.beside(TurnKind.Swing, vertex, leg, way * awayM, side);
    this.first = leg + 1;
    this.last = leg;
    this.apexRad -= way * side * SWING_RAD;
    return awayM > this.radiusM;
  }

  /** A circle that touches the spine `insetM` from its start or its end. */
  end(vertex: i32, side: f64, insetM: f64): void {
    this.beside(TurnKind.End, vertex, vertex, vertex == 0 ? insetM : -insetM, side);
  }

  /** Touches a leg's line, `alongM` from a vertex. */
  private beside(kind: TurnKind, vertex: i32, leg: i32, alongM: f64, side: f64): void {
    const headingRad = this.spine.leg(leg).headingRad;
    this.kind = kind;
    this.side = side;
    this.first = vertex;
    this.last = vertex;
    this.apexRad = headingRad;
    this.halfRad = 0;
    this.depthM = -Infinity;
    this.place.x = this.spine.vertex(vertex).x + alongM * Math.cos(headingRad);
    this.place.y = this.spine.vertex(vertex).y + alongM * Math.sin(headingRad);
    this.x = this.place.x - side * this.radiusM * Math.sin(headingRad);
    this.y = this.place.y + side * this.radiusM * Math.cos(headingRad);
  }

  /** P is bounded by the bisector of the leg before this turn and the leg after the next. */
  private measureCloseness(vertex: i32): void {
    const spine = this.spine;
    const beforeRad = spine.leg(vertex - 1).headingRad;
    const afterRad = spine.leg(vertex + 1).headingRad;
    const outX = this.side * (Math.sin(beforeRad) - Math.sin(afterRad));
    const outY = this.side * (Math.cos(afterRad) - Math.cos(beforeRad));
    const length = Math.hypot(outX, outY);
    this.outX = outX / length;
    this.outY = outY / length;
    this.depthM = (this.radiusM - this.side * spine.leftOf(vertex + 1, this.x, this.y)) / length;
  }
}
