import { clamp, hypot, lesser, square } from "../math/scalar";

/** A straight edge, or a circular one of up to a quarter turn. */
@final
@unmanaged
export class Edge {
  fromX: f32 = 0;
  fromY: f32 = 0;
  toX: f32 = 0;
  toY: f32 = 0;
  centreX: f32 = 0;
  centreY: f32 = 0;
  /** 0 if it is straight. An arc runs counter-clockwise. */
  radiusM: f32 = 0;
  /** It lies within this of its chord's middle. */
  halfM: f32 = 0;

  setLine(fromX: f32, fromY: f32, toX: f32, toY: f32): void {
    this.fromX = fromX;
    this.fromY = fromY;
    this.toX = toX;
    this.toY = toY;
    this.radiusM = 0;
    this.halfM = hypot(toX - fromX, toY - fromY) / 2;
  }

  /** Bends a straight edge about a centre that is equally far from both its ends. */
  bendAbout(centreX: f32, centreY: f32): void {
    const dx = this.fromX - centreX;
    const dy = this.fromY - centreY;
    if (dx * (this.toY - this.fromY) < dy * (this.toX - this.fromX))
      this.setLine(this.toX, this.toY, this.fromX, this.fromY);
    this.centreX = centreX;
    this.centreY = centreY;
    this.radiusM = hypot(dx, dy);
  }

  distanceTo(x: f32, y: f32): f32 {
    const dx = this.toX - this.fromX;
    const dy = this.toY - this.fromY;
    const along = (x - this.fromX) * dx + (y - this.fromY) * dy;
    if (this.radiusM == 0) {
      const share = clamp(along / (dx * dx + dy * dy), 0, 1);
      return hypot(x - this.fromX - share * dx, y - this.fromY - share * dy);
    }
    const isPastFrom = (x - this.fromX) * (this.centreY - this.fromY) > (y - this.fromY) * (this.centreX - this.fromX);
    const isBeforeTo = (x - this.toX) * (this.centreY - this.toY) < (y - this.toY) * (this.centreX - this.toX);
    if (isPastFrom && isBeforeTo) return abs(hypot(x - this.centreX, y - this.centreY) - this.radiusM);
    return along * 2 < dx * dx + dy * dy ? hypot(x - this.fromX, y - this.fromY) : hypot(x - this.toX, y - this.toY);
  }

  /** The distance between two edges, or `limitM` if that is less. */
  gapTo(other: Edge, limitM: f32): f32 {
    const small = this.halfM < other.halfM ? this : other;
    const large = small == this ? other : this;
    if (large.distanceTo((small.fromX + small.toX) / 2, (small.fromY + small.toY) / 2) - small.halfM >= limitM)
      return limitM;
    return lesser(lesser(limitM, gapInside(this, other)), lesser(gapAtEnds(this, other), gapAtEnds(other, this)));
  }
}

function gapAtEnds(a: Edge, b: Edge): f32 {
  return lesser(b.distanceTo(a.fromX, a.fromY), b.distanceTo(a.toX, a.toY));
}

/** The way from one edge to the other through a point. It is never less than their gap, so any point may be tried. */
function via(a: Edge, b: Edge, x: f32, y: f32): f32 {
  return a.distanceTo(x, y) + b.distanceTo(x, y);
}

/** Away from their ends, two edges are nearest where they cross, or on a line through a centre and square to both. */
function gapInside(a: Edge, b: Edge): f32 {
  if (a.radiusM > 0 && b.radiusM > 0) return betweenArcs(a, b);
  if (a.radiusM > 0) return lineAndArc(b, a);
  if (b.radiusM > 0) return lineAndArc(a, b);
  return straddles(a, b) && straddles(b, a) ? 0 : Infinity;
}

function straddles(line: Edge, other: Edge): bool {
  const dx = line.toX - line.fromX;
  const dy = line.toY - line.fromY;
  const from = dx * (other.fromY - line.fromY) - dy * (other.fromX - line.fromX);
  return from * (dx * (other.toY - line.fromY) - dy * (other.toX - line.fromX)) < 0;
}

function lineAndArc(line: Edge, arc: Edge): f32 {
  if (line.halfM == 0) return Infinity;
  const alongX = (line.toX - line.fromX) / (2 * line.halfM);
  const alongY = (line.toY - line.fromY) / (2 * line.halfM);
  const offM = (line.fromY - arc.centreY) * alongX - (line.fromX - arc.centreX) * alongY;
  return onChord(line, arc, -alongY, alongX, offM);
}

function betweenArcs(a: Edge, b: Edge): f32 {
  const apartM = hypot(a.centreX - b.centreX, a.centreY - b.centreY);
  if (apartM == 0) return Infinity;
  const towardsX = (a.centreX - b.centreX) / apartM;
  const towardsY = (a.centreY - b.centreY) / apartM;
  const offM: f32 = (apartM + ((b.radiusM - a.radiusM) * (b.radiusM + a.radiusM)) / apartM) / 2;
  return onChord(a, b, towardsX, towardsY, clamp(offM, -b.radiusM, b.radiusM));
}

/** Tries both ends of the arc's chord that lies `offM` from its centre, or that line's nearest point if it misses. */
function onChord(other: Edge, arc: Edge, normalX: f32, normalY: f32, offM: f32): f32 {
  const x = arc.centreX + offM * normalX;
  const y = arc.centreY + offM * normalY;
  if (abs(offM) >= arc.radiusM) return via(other, arc, x, y);
  const halfM = sqrt<f32>(square(arc.radiusM) - square(offM));
  return lesser(
    via(other, arc, x - halfM * normalY, y + halfM * normalX),
    via(other, arc, x + halfM * normalY, y - halfM * normalX),
  );
}
