// Areas of the plane, and Clipper's operations on them.
import { Clipper, EndType, FillRule, JoinType, type Paths64 } from "clipper2-ts";
import type { PlanePoint } from "./plane.js";
import { type Polygon, twiceAreaOf } from "./polygon.js";

/** Rings that do not cross, each with the area on its left: outsides run counter-clockwise, and holes clockwise. */
export type Region = Polygon[];

/** Clipper computes in integers. */
const PER_METRE = 1000;
/** How far the chords of a rounded corner may be from its arc. */
const SAG_M = 0.01;

const toGrid = (lines: readonly (readonly PlanePoint[])[]): Paths64 =>
  lines.map((line) => line.map(({ x, y }) => ({ x: Math.round(x * PER_METRE), y: Math.round(y * PER_METRE) })));
const fromGrid = (paths: Paths64): Region =>
  paths.map((path) => path.map(({ x, y }) => ({ x: x / PER_METRE, y: y / PER_METRE })));

export function areaOf(region: Region): number {
  return region.reduce((sum, ring) => sum + twiceAreaOf(ring) / 2, 0);
}

export function counterClockwise(ring: Polygon): Polygon {
  return twiceAreaOf(ring) < 0 ? ring.toReversed() : ring;
}

/** The rings may overlap. */
export function unionOf(rings: Region): Region {
  return fromGrid(Clipper.union(toGrid(rings), FillRule.NonZero));
}

export function without(region: Region, other: Region): Region {
  return fromGrid(Clipper.difference(toGrid(region), toGrid(other), FillRule.NonZero));
}

export function sharedBy(region: Region, other: Region): Region {
  return fromGrid(Clipper.intersect(toGrid(region), toGrid(other), FillRule.NonZero));
}

function inflated(lines: readonly (readonly PlanePoint[])[], byM: number, ends: EndType): Region {
  return fromGrid(Clipper.inflatePaths(toGrid(lines), byM * PER_METRE, JoinType.Round, ends, 2, SAG_M * PER_METRE));
}

/** Shrunk, if the distance is negative. */
export function grown(region: Region, byM: number): Region {
  return inflated(region, byM, EndType.Polygon);
}

/** The part of a region that a disc can sweep without leaving it. */
export function opened(region: Region, radiusM: number): Region {
  return grown(simplified(grown(region, -radiusM), SAG_M), radiusM);
}

/** What a bar of a width sweeps, held square to each of some lines. */
export function stripsAlong(lines: readonly (readonly PlanePoint[])[], widthM: number): Region {
  return inflated(lines, widthM / 2, EndType.Butt);
}

/** By Douglas and Peucker's method, a half at a time, as Clipper's cuts short a line that ends where it begins. */
export function simplifiedLine(line: readonly PlanePoint[], toleranceM: number): PlanePoint[] {
  const middle = line.length >> 1;
  const [first, second] = [line.slice(0, middle + 1), line.slice(middle)].map((half) =>
    Clipper.ramerDouglasPeuckerD(half, toleranceM),
  );
  return [...first, ...second.slice(1)];
}

export function simplified(region: Region, toleranceM: number): Region {
  return region.map((ring) => {
    const kept = simplifiedLine([...ring, ring[0]], toleranceM).slice(1);
    return kept.length < 3 ? ring : kept;
  });
}
