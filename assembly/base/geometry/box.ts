import { greater } from "../math/scalar";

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

  /** From its middle to its furthest point in a unit direction. */
  reachM(towardsX: f32, towardsY: f32): f32 {
    const along = abs(towardsX * this.headingX + towardsY * this.headingY);
    return along * this.halfLengthM + abs(towardsY * this.headingX - towardsX * this.headingY) * this.halfWidthM;
  }

  /** A lower bound on the distance to another: the widest gap along the four axes. Negative on contact. */
  gapM(other: Box): f32 {
    return greater(this.gapOnOwnAxesM(other), other.gapOnOwnAxesM(this));
  }

  private gapOnOwnAxesM(other: Box): f32 {
    const dx = other.x - this.x;
    const dy = other.y - this.y;
    const aheadM = abs(dx * this.headingX + dy * this.headingY) - other.reachM(this.headingX, this.headingY);
    const asideM = abs(dy * this.headingX - dx * this.headingY) - other.reachM(-this.headingY, this.headingX);
    return greater(aheadM - this.halfLengthM, asideM - this.halfWidthM);
  }

  private aheadOf(corner: i32): f32 {
    return (corner + 1) & 2 ? -this.halfLengthM : this.halfLengthM;
  }

  private leftOf(corner: i32): f32 {
    return corner & 2 ? -this.halfWidthM : this.halfWidthM;
  }
}
