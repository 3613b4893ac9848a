// Reads back what a person would want to see of an image, of any format: a board keeps nothing else of its route.
import { crc32 } from "node:zlib";
import { PassLine } from "../../../assembly/boundary/field.js";
import { Anchor, Edge, Grid, Header, Image, PathSegment, Point, Setting } from "../../../assembly/boundary/image.js";
import { distance, placed, type PlanePoint, type Pose } from "../../base/geometry/plane.js";
import type { Position } from "../../base/geometry/projection.js";
import type { LanePoint } from "../../formats/route/route.js";

const FIELD_VERSION = 3;
/** A segment of a pass is drawn in steps that turn no more than this. */
const STEP_RAD = 0.05;

export interface PassGuide {
  poses: Pose[];
  /** The pass that the line itself is, and those that are its parallels. */
  ownPass: number;
  firstPass: number;
  lastPass: number;
}

/** Places are on the map grid, in metres. */
export interface Unpacked {
  points: LanePoint[];
  isClosed: boolean;
  /** By `Setting`. An older format has fewer. */
  settings: number[];
  actuator: Buffer;
  /** The heading is that of east. */
  anchors: (Position & Pose)[];
  obstacles: PlanePoint[][];
  passes?: { widthM: number; implementLeftM: number; lines: PassGuide[] };
}

function records(image: Buffer, at: number, count: number, bytes: number): Buffer[] {
  if (at + count * bytes > image.length) throw new RangeError("a table lies outside the image");
  return Array.from({ length: count }, (_, index) => image.subarray(at + index * bytes, at + (index + 1) * bytes));
}

/** Each table's count is the word after the one for its place. */
function table(image: Buffer, word: Header, bytes: number): Buffer[] {
  return records(image, image.readUInt32LE(word), image.readUInt32LE(word + 4), bytes);
}

function gridPoint(record: Buffer, at: number): PlanePoint {
  return { x: record.readInt32LE(at) / Grid.UnitsPerMetre, y: record.readInt32LE(at + 4) / Grid.UnitsPerMetre };
}

function anchorIn(record: Buffer): Position & Pose {
  return {
    latDeg: Number(record.readBigInt64LE(Anchor.Latitude)) / 1e9,
    lonDeg: Number(record.readBigInt64LE(Anchor.Longitude)) / 1e9,
    ...gridPoint(record, Anchor.X),
    heading: Math.atan2(record.readFloatLE(Anchor.YTerms + 4), record.readFloatLE(Anchor.XTerms + 4)),
  };
}

function polygonsOf(edges: readonly Buffer[]): PlanePoint[][] {
  const polygons: PlanePoint[][] = [];
  let corners: PlanePoint[] = [];
  for (const edge of edges) {
    corners.push(gridPoint(edge, Edge.FromX));
    if (distance(gridPoint(edge, Edge.ToX), corners[0]) > 0) continue;
    polygons.push(corners);
    corners = [];
  }
  return polygons;
}

/** Along a line, arc or clothoid, with both its ends. */
function posesAlong(segment: Buffer): Pose[] {
  const [heading, from, to, lengthM] = [
    PathSegment.HeadingRad,
    PathSegment.Curvature,
    PathSegment.EndCurvature,
    PathSegment.LengthM,
  ].map((at) => segment.readFloatLE(at));
  const steps = Math.min(Math.ceil((lengthM * Math.max(Math.abs(from), Math.abs(to))) / STEP_RAD), 100) || 1;
  const headingAt = (share: number): number => heading + share * lengthM * (from + (share * (to - from)) / 2);
  const poses = [{ ...gridPoint(segment, PathSegment.X), heading }];
  for (let step = 1; step <= steps; step++) {
    const chord = { ...poses[step - 1], heading: headingAt((step - 0.5) / steps) };
    poses.push({ ...placed(chord, { x: lengthM / steps, y: 0 }), heading: headingAt(step / steps) });
  }
  return poses;
}

function passesIn(image: Buffer): Unpacked["passes"] {
  const all = image.readInt32LE(Header.Version) < FIELD_VERSION ? [] : table(image, Header.PassLinesAt, PassLine.Bytes);
  const lines = all.map((line) => ({
    poses: records(
      image,
      line.readUInt32LE(PassLine.SegmentsAt),
      line.readUInt32LE(PassLine.SegmentCount),
      PathSegment.Bytes,
    )
      .map(posesAlong)
      .flatMap((poses, index, { length }) => (index + 1 < length ? poses.slice(0, -1) : poses)),
    ownPass: line.readInt32LE(PassLine.OwnPass),
    firstPass: line.readInt32LE(PassLine.FirstPass),
    lastPass: line.readInt32LE(PassLine.LastPass),
  }));
  if (lines.length === 0) return undefined;
  return {
    widthM: image.readFloatLE(Header.PassWidthM),
    implementLeftM: image.readFloatLE(Header.ImplementLeftM),
    lines,
  };
}

function isSound(image: Buffer): boolean {
  return (
    image.readInt32LE(Header.Magic) === Image.Magic.valueOf() &&
    image.readInt32LE(Header.Version) <= Image.Version.valueOf() &&
    crc32(image.subarray(Header.Crc + 4, image.readUInt32LE(Header.TotalBytes))) === image.readUInt32LE(Header.Crc)
  );
}

/** Undefined if the image is missing, damaged or of a newer format. */
export function unpack(bytes: Uint8Array): Unpacked | undefined {
  const image = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  try {
    if (!isSound(image)) return undefined;
    const unpacked = {
      points: table(image, Header.PointsAt, Point.Bytes).map((point) => ({
        ...gridPoint(point, Point.X),
        leftM: point.readUInt16LE(Point.LeftMm) / 1000,
        rightM: point.readUInt16LE(Point.RightMm) / 1000,
      })),
      isClosed: image.readInt32LE(Header.IsClosed) !== 0,
      settings: table(image, Header.SettingsAt, 4).map((value) => value.readFloatLE(0)),
      actuator: Buffer.concat(table(image, Header.ActuatorAt, 1)),
      anchors: table(image, Header.AnchorsAt, Anchor.Bytes).map(anchorIn),
      obstacles: polygonsOf(table(image, Header.EdgesAt, Edge.Bytes)),
      passes: passesIn(image),
    };
    const { points, anchors, settings } = unpacked;
    return points.length > 1 && anchors.length > 0 && settings[Setting.WheelbaseM] > 0 ? unpacked : undefined;
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}
