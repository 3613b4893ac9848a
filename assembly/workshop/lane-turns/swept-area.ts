import { Edge } from "../../base/geometry/edge";
import { greater, hypot } from "../../base/math/scalar";
import { cos, sin } from "../../base/math/trig";
import { Records } from "../../base/memory/records";
import { Vehicle } from "../../image/vehicle";

const CORNERS: i32 = 4;
/** The body at each end, the track of each corner, and that of the rear axle's inner end. */
const MAX_BOUNDS: i32 = 3 * CORNERS + 1;
/** Flatter than this, f32 cannot place the centre. The move is then taken as straight, and the body as that much larger. */
const LEAST_CURVATURE: f32 = 1e-3;
const TOUCH_M: f32 = 1e-3;

/**
 * The ground that the body sweeps along a line, or along an arc of up to a quarter turn. Its outline is made of a few
 * lines and arcs, so its distance from an edge is exact: nothing is sampled, and tail swing is in it.
 */
@final
@unmanaged
export class SweptArea {
  private readonly bounds: Records<Edge> = new Records<Edge>(MAX_BOUNDS);
  private readonly track: Edge = new Edge();
  private readonly probe: Edge = new Edge();
  private count: i32 = 0;
  private slackM: f32 = 0;
  private reachM: f32 = 0;
  private x: f32 = 0;
  private y: f32 = 0;
  private tangentX: f32 = 0;
  private tangentY: f32 = 0;
  /** From the rear axle at the start to the nose: at the start of an arc, or the end of a line. */
  private frontM: f32 = 0;
  private centreX: f32 = 0;
  private centreY: f32 = 0;
  /** Of the turn. The versine is 1 - cosine, which keeps its digits in a slight one. */
  private sine: f32 = 0;
  private versine: f32 = 0;

  constructor(private readonly vehicle: Vehicle) {}

  /** Forwards from a pose. */
  lay(x: f32, y: f32, tangentX: f32, tangentY: f32, curvature: f32, lengthM: f32): void {
    const vehicle = this.vehicle;
    const isStraight = abs(curvature) < LEAST_CURVATURE;
    this.x = x;
    this.y = y;
    this.tangentX = tangentX;
    this.tangentY = tangentY;
    this.reachM = hypot(greater(vehicle.noseM, vehicle.tailM), vehicle.halfWidthM);
    this.slackM = isStraight ? abs(curvature) * lengthM * (lengthM / 2 + this.reachM) : 0;
    this.frontM = vehicle.noseM + (isStraight ? lengthM : 0);
    this.count = isStraight ? CORNERS : MAX_BOUNDS;
    for (let i = 0; i < CORNERS; i++) {
      const next = (i + 1) % CORNERS;
      this.bounds.at(i).setLine(this.cornerX(i), this.cornerY(i), this.cornerX(next), this.cornerY(next));
    }
    if (isStraight) this.track.setLine(x, y, x + lengthM * tangentX, y + lengthM * tangentY);
    else this.turn(curvature, curvature * lengthM);
  }

  /** The distance to an edge, or `limitM` if that is less. It is 0 or less on contact. */
  gapTo(edge: Edge, limitM: f32): f32 {
    const farM = limitM + this.slackM + this.reachM;
    if (this.track.gapTo(edge, farM) == farM) return limitM;
    const wantedM = limitM + this.slackM;
    let gapM = wantedM;
    for (let i = 0; i < this.count; i++) gapM = this.bounds.at(i).gapTo(edge, gapM);
    if (this.covers(edge.fromX, edge.fromY)) return 0;
    return gapM == wantedM ? limitM : gapM - this.slackM;
  }

  private turn(curvature: f32, turnRad: f32): void {
    const bounds = this.bounds;
    this.centreX = this.x - this.tangentY / curvature;
    this.centreY = this.y + this.tangentX / curvature;
    const halfSine = sin(turnRad / 2);
    this.sine = 2 * halfSine * cos(turnRad / 2);
    this.versine = 2 * halfSine * halfSine;
    for (let i = 0; i < CORNERS; i++) {
      const side = bounds.at(i);
      bounds
        .at(CORNERS + i)
        .setLine(
          this.turnedX(side.fromX, side.fromY, 1),
          this.turnedY(side.fromX, side.fromY, 1),
          this.turnedX(side.toX, side.toY, 1),
          this.turnedY(side.toX, side.toY, 1),
        );
      this.trace(side.fromX, side.fromY, 1, bounds.at(2 * CORNERS + i));
    }
    const insideM = copysign<f32>(this.vehicle.halfWidthM, curvature);
    this.trace(this.x - insideM * this.tangentY, this.y + insideM * this.tangentX, 1, bounds.at(3 * CORNERS));
    this.trace(this.x, this.y, 1, this.track);
  }

  /** A point is swept if, seen from the body, its track meets the body. */
  private covers(x: f32, y: f32): bool {
    const aheadM = (x - this.x) * this.tangentX + (y - this.y) * this.tangentY;
    const leftM = (y - this.y) * this.tangentX - (x - this.x) * this.tangentY;
    if (aheadM >= -this.vehicle.tailM && aheadM <= this.frontM && abs(leftM) <= this.vehicle.halfWidthM) return true;
    if (this.count == CORNERS) return false;
    this.trace(x, y, -1, this.probe);
    for (let i = 0; i < CORNERS; i++) {
      if (this.bounds.at(i).gapTo(this.probe, TOUCH_M) < TOUCH_M) return true;
    }
    return false;
  }

  /** The arc of a point that turns with the body, or with a `way` of -1 against it. */
  private trace(x: f32, y: f32, way: f32, out: Edge): void {
    out.setLine(x, y, this.turnedX(x, y, way), this.turnedY(x, y, way));
    out.bendAbout(this.centreX, this.centreY);
  }

  private turnedX(x: f32, y: f32, way: f32): f32 {
    return x - this.versine * (x - this.centreX) - way * this.sine * (y - this.centreY);
  }

  private turnedY(x: f32, y: f32, way: f32): f32 {
    return y - this.versine * (y - this.centreY) + way * this.sine * (x - this.centreX);
  }

  private cornerX(corner: i32): f32 {
    return this.x + this.aheadOf(corner) * this.tangentX - this.leftOf(corner) * this.tangentY;
  }

  private cornerY(corner: i32): f32 {
    return this.y + this.aheadOf(corner) * this.tangentY + this.leftOf(corner) * this.tangentX;
  }

  private aheadOf(corner: i32): f32 {
    return corner == 0 || corner == 3 ? this.frontM : -this.vehicle.tailM;
  }

  private leftOf(corner: i32): f32 {
    return corner < 2 ? this.vehicle.halfWidthM : -this.vehicle.halfWidthM;
  }
}
