import { Edge } from "./edge";

export const CORNERS: i32 = 4;

/** A rectangle. Its corners run counter-clockwise from the front left. */
@unmanaged
export class Box {
  x: f32 = 0;
  y: f32 = 0;
  headingX: f32 = 0;
  headingY: f32 = 0;
  halfLengthM: f32 = 0;
  halfWidthM: f32 = 0;

  cornerX(corner: i32): f32 {
    return this.x + this.aheadOf(corner) * this.headingX - this.leftOf(corner) * this.headingY;
  }

  cornerY(corner: i32): f32 {
    return this.y + this.aheadOf(corner) * this.headingY + this.leftOf(corner) * this.headingX;
  }

  /** From a corner to the next. */
  edge(corner: i32, out: Edge): void {
    out.setLine(this.cornerX(corner), this.cornerY(corner), this.cornerX(corner + 1), this.cornerY(corner + 1));
  }

  /** From its middle to its furthest point in a unit direction. */
  reachM(towardsX: f32, towardsY: f32): f32 {
    const along = abs(towardsX * this.headingX + towardsY * this.headingY);
    return along * this.halfLengthM + abs(towardsY * this.headingX - towardsX * this.headingY) * this.halfWidthM;
  }

  holds(x: f32, y: f32): bool {
    const aheadM = (x - this.x) * this.headingX + (y - this.y) * this.headingY;
    const leftM = (y - this.y) * this.headingX - (x - this.x) * this.headingY;
    return abs(aheadM) <= this.halfLengthM && abs(leftM) <= this.halfWidthM;
  }

  private aheadOf(corner: i32): f32 {
    return (corner + 1) & 2 ? -this.halfLengthM : this.halfLengthM;
  }

  private leftOf(corner: i32): f32 {
    return corner & 2 ? -this.halfWidthM : this.halfWidthM;
  }
}
