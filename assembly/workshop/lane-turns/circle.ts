import { Turn, TurnKind } from "./turn";
import { World } from "./world";

/** An arc may turn this much further than its turn, at each end. */
const EXTRA_RAD: f64 = 1.6;
const STRIDE_RAD: f64 = 0.4;
const HALVINGS: i32 = 8;

/** A turning circle that the path reaches, and how it got there. Places on it go by the heading there. */
@final
@unmanaged
export class Circle {
  x: f64 = 0;
  y: f64 = 0;
  /** Negative for a right turn. */
  radiusM: f64 = 0;
  /** The body is clear between these. */
  lowRad: f64 = 0;
  highRad: f64 = 0;
  /** The straight from the parent: its heading and length. */
  entryRad: f64 = 0;
  straightM: f64 = 0;
  /** How far the path so far has departed from what was expected. */
  costM: f64 = 0;
  /** As in its turn. */
  placeX: f64 = 0;
  placeY: f64 = 0;
  kind: TurnKind = TurnKind.Plain;
  first: i32 = 0;
  last: i32 = 0;
  parent: i32 = 0;

  xAt(headingRad: f64): f64 {
    return this.x + this.radiusM * Math.sin(headingRad);
  }

  yAt(headingRad: f64): f64 {
    return this.y - this.radiusM * Math.cos(headingRad);
  }

  /** How far it turns from its entry to a heading: negative if the arc would run backwards. */
  turnTo(headingRad: f64): f64 {
    return Math.sign(this.radiusM) * (headingRad - this.entryRad);
  }

  isFreeAt(headingRad: f64): bool {
    return headingRad >= this.lowRad - 1e-9 && headingRad <= this.highRad + 1e-9;
  }

  /** Puts it at a centre, and finds how much of it is free. Returns false if the turn's apex is not. */
  place(turn: Turn, x: f64, y: f64, radiusM: f64, world: World): bool {
    this.x = x;
    this.y = y;
    this.radiusM = turn.side * radiusM;
    this.placeX = turn.place.x;
    this.placeY = turn.place.y;
    this.kind = turn.kind;
    this.first = turn.first;
    this.last = turn.last;
    if (!this.isClear(turn.apexRad, turn.apexRad, world)) return false;
    const reachRad = min(turn.halfRad + EXTRA_RAD, 3.1);
    this.lowRad = this.freeUntil(turn.apexRad, -reachRad, world);
    this.highRad = this.freeUntil(turn.apexRad, reachRad, world);
    return true;
  }

  private freeUntil(fromRad: f64, reachRad: f64, world: World): f64 {
    const strides = Math.ceil(abs(reachRad) / STRIDE_RAD);
    let strideRad = reachRad / strides;
    let freeRad = fromRad;
    for (let i = 0; this.isClear(freeRad, freeRad + strideRad, world); i++) {
      freeRad += strideRad;
      if (i + 1 == strides) return freeRad;
    }
    for (let i = 0; i < HALVINGS; i++) {
      strideRad /= 2;
      if (this.isClear(freeRad, freeRad + strideRad, world)) freeRad += strideRad;
    }
    return freeRad;
  }

  private isClear(aRad: f64, bRad: f64, world: World): bool {
    const startRad = this.radiusM > 0 ? min(aRad, bRad) : max(aRad, bRad);
    const lengthM = abs((aRad - bRad) * this.radiusM);
    return world.isClear(this.xAt(startRad), this.yAt(startRad), startRad, 1 / this.radiusM, lengthM);
  }
}
