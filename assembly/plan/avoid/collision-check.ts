import { Box } from "../../base/geometry/box";
import { greater, hypot, lesser, square } from "../../base/math/scalar";
import { gridToMetres, mmToMetres } from "../../base/math/units";
import { CurvePoint } from "../../base/spline/cubic";
import { Vehicle } from "../../image/vehicle";
import { Span } from "../path/span";
import { FrenetFrame } from "./frenet-frame";
import { KeepOutZone, ZoneKind } from "./snapshot";

/** In place of a span's parameter: it meets nothing. */
export const CLEAR: f32 = Infinity;
/** No step is shorter than this share of a span: 5 cm for a car. */
const LEAST_STEP: f32 = 0.01;
/** A span's pace and curvature change a little within a step. */
const STEP_SHARE: f32 = 0.85;
/** In knot spacings: how far a span can be along the road from its station, where a corner is cut. */
const STATION_DOUBT: f32 = 8;
/** Work is counted in steps, of about 200 instructions. */
const SLICE_WORK: i32 = 100;

/**
 * The gate between a span and the obstacles. Like the lane's, it knows nothing of how the span came about.
 *
 * It works by conservative advancement. Two rectangles that are apart have a side of one between them, and the body can
 * close that gap only so fast. So each step goes as far as is sure to be clear: a whole span, or centimetres.
 */
@final
@unmanaged
export class CollisionCheck {
  /** The caller clears it at the start of a slice. */
  work: i32 = 0;
  private readonly pose: CurvePoint = new CurvePoint();
  private readonly body: Box = new Box();
  private readonly piece: Box = new Box();

  constructor(
    private readonly vehicle: Vehicle,
    private readonly frenet: FrenetFrame,
  ) {}

  get isTired(): bool {
    return this.work >= SLICE_WORK;
  }

  /** From the body at a pose to a box. */
  roomAt(pose: CurvePoint, box: Box): f32 {
    this.placeBody(pose, 1);
    return this.body.gapM(box);
  }

  /** The same at a parameter of a span. */
  roomOn(span: Span, u: f32, box: Box): f32 {
    this.moveTo(span, u);
    return this.body.gapM(box);
  }

  /** The first parameter from `from` on at which the body is within a margin of a zone, or `CLEAR`. A NaN is contact. */
  contactOn(span: Span, from: f32, zone: KeepOutZone, marginM: f32): f32 {
    if (zone.kind == ZoneKind.Strip) return this.stripContact(span, from, zone, marginM);
    const dx = gridToMetres(span.originX - this.frenet.originX) + span.xAt(from) - zone.x;
    const dy = gridToMetres(span.originY - this.frenet.originY) + span.yAt(from) - zone.y;
    const reachM = span.lengthM + this.vehicle.bodyRadiusM + 2 * marginM + zone.halfLengthM + zone.halfWidthM;
    this.work++;
    return dx * dx + dy * dy > square(reachM) ? CLEAR : this.boxContact(span, from, zone, marginM);
  }

  private boxContact(span: Span, from: f32, box: Box, marginM: f32): f32 {
    // Per metre driven: how fast turning can bring a corner towards anything.
    const swing = abs(span.peakCurvature) * (this.vehicle.bodyRadiusM + span.lengthM / 2);
    const leastStep = greater(LEAST_STEP * (span.to - span.from), 1e-6);
    let u = from;
    do {
      this.moveTo(span, u);
      const freeM = this.freeM(box, marginM, swing + 1e-6);
      if (!(freeM >= 0)) return u;
      u += greater((STEP_SHARE * freeM) / this.pose.pace, leastStep);
    } while (u < span.to);
    return CLEAR;
  }

  /** How far the body is sure to keep the margin from a box, by the best of the four axes. Negative if it does not now. */
  private freeM(box: Box, marginM: f32, swing: f32): f32 {
    const body = this.body;
    const dx = box.x - body.x;
    const dy = box.y - body.y;
    const cosine = body.headingX * box.headingX + body.headingY * box.headingY;
    const sine = body.headingY * box.headingX - body.headingX * box.headingY;
    const aheadM = dx * body.headingX + dy * body.headingY;
    const asideM = dy * body.headingX - dx * body.headingY;
    const alongM = dx * box.headingX + dy * box.headingY;
    const acrossM = dy * box.headingX - dx * box.headingY;
    const c = abs(cosine);
    const s = abs(sine);
    const noseM = freeOnAxisM(aheadM, marginM + body.halfLengthM + c * box.halfLengthM + s * box.halfWidthM, 1, swing);
    const flankM = freeOnAxisM(asideM, marginM + body.halfWidthM + s * box.halfLengthM + c * box.halfWidthM, 0, swing);
    const endM = freeOnAxisM(
      alongM,
      marginM + box.halfLengthM + c * body.halfLengthM + s * body.halfWidthM,
      cosine,
      swing,
    );
    const sideM = freeOnAxisM(
      acrossM,
      marginM + box.halfWidthM + s * body.halfLengthM + c * body.halfWidthM,
      sine,
      swing,
    );
    return greater(greater(noseM, flankM), greater(endM, sideM));
  }

  /** A strip bends with the road. If one box round all of it that is near will not do, it is taken a sample at a time. */
  private stripContact(span: Span, from: f32, zone: KeepOutZone, marginM: f32): f32 {
    const frenet = this.frenet;
    const nearM = mmToMetres(span.stationMm - frenet.stationMm);
    const doubtM = STATION_DOUBT * this.vehicle.knotSpacingM;
    if (nearM < zone.fromM - doubtM || nearM > zone.toM + doubtM) return CLEAR;
    const reachM: f32 = 1.5 * this.vehicle.bodyRadiusM + marginM;
    const startM = this.alongAt(span, from, nearM);
    const fromM = greater(zone.fromM, startM - reachM);
    const toM = lesser(zone.toM, this.alongAt(span, span.to, startM + span.lengthM) + reachM);
    if (fromM >= toM) return CLEAR;
    const bowM = this.layPiece(zone, fromM, toM);
    let contact = this.boxContact(span, from, this.piece, marginM + bowM);
    if (contact == CLEAR || bowM < marginM / 16) return contact;
    const clearTo = contact;
    contact = CLEAR;
    for (let alongM = fromM; alongM < toM && contact > clearTo; alongM += frenet.spacingM) {
      this.layPiece(zone, alongM, lesser(alongM + frenet.spacingM, toM));
      contact = lesser(contact, this.boxContact(span, clearTo, this.piece, marginM));
    }
    return contact;
  }

  private alongAt(span: Span, u: f32, nearM: f32): f32 {
    const frenet = this.frenet;
    const x = gridToMetres(span.originX - frenet.originX) + span.xAt(u);
    frenet.locate(x, gridToMetres(span.originY - frenet.originY) + span.yAt(u), nearM);
    this.work += 2;
    return frenet.alongM;
  }

  /** Lays `piece` on the chord of a stretch of a strip. Returns how far the strip can bow out of it. */
  private layPiece(zone: KeepOutZone, fromM: f32, toM: f32): f32 {
    const frenet = this.frenet;
    const at = frenet.at;
    const piece = this.piece;
    frenet.place(fromM, zone.middleOffsetM);
    const x = at.x;
    const y = at.y;
    const normalX = at.normalX;
    const normalY = at.normalY;
    frenet.place(toM, zone.middleOffsetM);
    const dx = at.x - x;
    const dy = at.y - y;
    const chordM = hypot(dx, dy);
    piece.x = x + dx / 2;
    piece.y = y + dy / 2;
    piece.headingX = chordM > 1e-3 ? dx / chordM : normalY;
    piece.headingY = chordM > 1e-3 ? dy / chordM : -normalX;
    piece.halfLengthM = chordM / 2;
    piece.halfWidthM = (zone.leftM - zone.rightM) / 2;
    const startSkew = abs(normalX * piece.headingX + normalY * piece.headingY);
    const endSkew = abs(at.normalX * piece.headingX + at.normalY * piece.headingY);
    frenet.place((fromM + toM) / 2, zone.middleOffsetM);
    const middleM = abs((at.y - y) * piece.headingX - (at.x - x) * piece.headingY);
    this.work += 2;
    return greater(greater(startSkew, endSkew) * (piece.halfLengthM + piece.halfWidthM), 2 * middleM);
  }

  private moveTo(span: Span, u: f32): void {
    const pose = this.pose;
    span.evaluate(u, pose);
    pose.x += gridToMetres(span.originX - this.frenet.originX);
    pose.y += gridToMetres(span.originY - this.frenet.originY);
    this.placeBody(pose, span.direction * this.vehicle.direction);
    this.work += 2;
  }

  /** The body's heading is the way that it moves. With a `facing` of -1, that is tail first. */
  private placeBody(pose: CurvePoint, facing: f32): void {
    const vehicle = this.vehicle;
    const body = this.body;
    const middleM = (facing * (vehicle.noseM - vehicle.tailM)) / 2;
    body.x = pose.x + middleM * pose.tangentX;
    body.y = pose.y + middleM * pose.tangentY;
    body.headingX = pose.tangentX;
    body.headingY = pose.tangentY;
    body.halfLengthM = (vehicle.noseM + vehicle.tailM) / 2;
    body.halfWidthM = vehicle.halfWidthM;
  }
}

/** Two middles are `apartM` apart along an axis, and must stay `neededM` apart. The body moves `rate` along it a metre. */
function freeOnAxisM(apartM: f32, neededM: f32, rate: f32, swing: f32): f32 {
  return (abs(apartM) - neededM) / (greater(apartM > 0 ? rate : -rate, 0) + swing);
}
