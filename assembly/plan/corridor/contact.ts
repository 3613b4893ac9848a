import { clamp, lesser } from "../../base/math/scalar";

/** A probe's room in the lane at one parameter of a span. */
@final
@unmanaged
export class Contact {
  u: f32 = 0;
  segment: i32 = 0;
  roomM: f32 = 0;
  /** d room / du */
  slope: f32 = 0;
  /** The direction in which room grows. */
  inwardX: f32 = 0;
  inwardY: f32 = 0;
  /** The part of the room, and of its slope, that is owed to the offset from the centre line and not to the width. */
  insetM: f32 = 0;
  insetSlope: f32 = 0;

  @inline
  roomAt(u: f32): f32 {
    return this.roomM + this.slope * (u - this.u);
  }

  /**
   * Becomes the low point at `u` between two contacts. At a minimum, smooth or not, its direction is the blend of
   * theirs that is square to the probe's track.
   */
  blend(before: Contact, after: Contact, u: f32): void {
    const isBefore = before.roomAt(u) < after.roomAt(u);
    const share: f32 = turnsUp(before, after) ? after.slope / (after.slope - before.slope) : isBefore ? 1 : 0;
    this.u = u;
    this.roomM = isBefore ? before.roomAt(u) : after.roomAt(u);
    this.inwardX = after.inwardX + share * (before.inwardX - after.inwardX);
    this.inwardY = after.inwardY + share * (before.inwardY - after.inwardY);
  }
}

export function turnsUp(before: Contact, after: Contact): bool {
  return before.slope < 0 && after.slope > 0;
}

/** Where the tangents to the room meet. */
export function minimumAt(before: Contact, after: Contact): f32 {
  return meeting(before, after, before.roomM - after.roomM, before.slope, after.slope);
}

export function minimumM(before: Contact, after: Contact): f32 {
  const u = minimumAt(before, after);
  return lesser(before.roomAt(u), after.roomAt(u));
}

/** Where two segments are equally near. Room may jump there, if their widths differ, but the inset does not. */
export function cornerAt(before: Contact, after: Contact): f32 {
  return meeting(before, after, before.insetM - after.insetM, before.insetSlope, after.insetSlope);
}

function meeting(before: Contact, after: Contact, dropM: f32, slopeBefore: f32, slopeAfter: f32): f32 {
  const width = after.u - before.u;
  return before.u + clamp((dropM + slopeAfter * width) / (slopeAfter - slopeBefore), 0, width);
}
