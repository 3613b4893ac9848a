import { hypot } from "../base/math/scalar";
import { atan2, RAD_PER_DEG } from "../base/math/trig";
import { metresToGrid } from "../base/math/units";
import { Bytes } from "../base/memory/bytes";
import { Anchor, Header, Packing } from "../boundary/image";
import { Flash } from "./flash";

const HALF_TURN: i64 = 180000000000;
/** Differences beyond two degrees are only "far". */
const FAR: i64 = 2000000000;
/** In anchor reaches: past the first, other anchors are tried; past the second, the quadratic is not believed. */
const REVIEW_REACH: f32 = 1.1;
const MAX_REACH: f32 = 3;

function toDegrees(nanodegrees: i64): f32 {
  return <f32>(<i32>max(min(nanodegrees, FAR), -FAR)) * 1e-9;
}

/**
 * Turns latitude and longitude into the map grid, through the nearest of the image's anchors. They stay integers until
 * the anchor has been subtracted, so a fix is as exact 100 km along the route as at its start.
 */
@final
@unmanaged
export class Geodesy {
  /** The last converted position, on the map grid. */
  x: i32 = 0;
  y: i32 = 0;
  private readonly anchor: Bytes = new Bytes(Anchor.Bytes);
  private anchorsAt: i32 = 0;
  private anchorCount: i32 = 0;
  private candidate: i32 = 0;
  private latitude: i64 = 0;
  private longitude: i64 = 0;
  private northDeg: f32 = 0;
  private eastDeg: f32 = 0;
  private distanceM: f32 = 0;

  constructor(private readonly flash: Flash) {}

  /** Call once the image has been checked. */
  open(): void {
    this.anchorsAt = this.flash.word(Header.AnchorsAt);
    this.anchorCount = this.flash.word(Header.AnchorCount);
    this.adopt(this.flash.read(this.anchorsAt, Anchor.Bytes));
  }

  /** Sets `x` and `y`. Returns false if the position is not near the current anchor. */
  convert(latitude: i64, longitude: i64): bool {
    const anchor = this.anchor;
    this.latitude = latitude;
    this.longitude = longitude;
    this.distanceM = this.distanceFrom(anchor);
    this.x = anchor.read<i32>(Anchor.X) + metresToGrid(this.quadratic(Anchor.XTerms));
    this.y = anchor.read<i32>(Anchor.Y) + metresToGrid(this.quadratic(Anchor.YTerms));
    return this.distanceM < MAX_REACH * <f32>Packing.AnchorReachM;
  }

  /** While the last position is out of the anchor's reach, tries one other anchor. */
  review(): void {
    if (this.distanceM <= REVIEW_REACH * <f32>Packing.AnchorReachM) return;
    this.candidate = (this.candidate + 1) % this.anchorCount;
    const candidate = this.flash.read(this.anchorsAt + this.candidate * Anchor.Bytes, Anchor.Bytes);
    if (!(this.distanceFrom(candidate) >= this.distanceM)) this.adopt(candidate);
    this.distanceM = this.distanceFrom(this.anchor);
  }

  /** A bearing from true north at the last position, as an angle on the map, where north is not quite up. */
  toMapAngle(bearingDeg: f32): f32 {
    const northX = this.northSlope(Anchor.XTerms);
    const northY = this.northSlope(Anchor.YTerms);
    return atan2(northY, northX) - bearingDeg * RAD_PER_DEG;
  }

  private adopt(anchor: Bytes): void {
    for (let at = 0; at < Anchor.Bytes; at += 4) this.anchor.write<u32>(at, anchor.read<u32>(at));
  }

  /** Also sets `northDeg` and `eastDeg`. */
  private distanceFrom(anchor: Bytes): f32 {
    let east = this.longitude - anchor.read<i64>(Anchor.Longitude);
    if (east > HALF_TURN) east -= 2 * HALF_TURN;
    if (east < -HALF_TURN) east += 2 * HALF_TURN;
    const n = toDegrees(this.latitude - anchor.read<i64>(Anchor.Latitude));
    const e = toDegrees(east);
    this.northDeg = n;
    this.eastDeg = e;
    const x = n * anchor.read<f32>(Anchor.XTerms) + e * anchor.read<f32>(Anchor.XTerms + 4);
    return hypot(x, n * anchor.read<f32>(Anchor.YTerms) + e * anchor.read<f32>(Anchor.YTerms + 4));
  }

  private quadratic(terms: i32): f32 {
    const n = this.northDeg;
    const e = this.eastDeg;
    const byNorth = this.term(terms, 0) + n * this.term(terms, 2) + e * this.term(terms, 3);
    return n * byNorth + e * (this.term(terms, 1) + e * this.term(terms, 4));
  }

  private northSlope(terms: i32): f32 {
    return this.term(terms, 0) + 2 * this.northDeg * this.term(terms, 2) + this.eastDeg * this.term(terms, 3);
  }

  @inline
  private term(terms: i32, index: i32): f32 {
    return this.anchor.read<f32>(terms + 4 * index);
  }
}
