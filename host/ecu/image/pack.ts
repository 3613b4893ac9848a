import { crc32 } from "node:zlib";
import {
  Anchor,
  Edge,
  Grid,
  Header,
  Image,
  Leg,
  PathSegment,
  Point,
  SpeedZone,
} from "../../../assembly/boundary/image.js";
import { InputError } from "../../base/errors.js";
import { distance, type PlanePoint } from "../../base/geometry/plane.js";
import { edgesOf } from "../../base/geometry/polygon.js";
import { wrapAngle } from "../../base/numbers.js";
import { placeMessages } from "../../formats/bus/placement.js";
import { Follower } from "../../formats/route/follower.js";
import { legsOf } from "../../formats/route/legs.js";
import { centreLine, type Route, stationsOf } from "../../formats/route/route.js";
import { canBitrate, type Vehicle } from "../../formats/vehicle/schema.js";
import { packActuator } from "./actuator.js";
import { anchorsFor, type GeoAnchor } from "./anchors.js";
import { packBus } from "./bus.js";
import { filtersFor } from "./filters.js";
import { type Footprint, knotSpacingM, settingsOf } from "./settings.js";
import { packSpeedZones, speedZonesOf } from "./speeds.js";
import { thin } from "./thin.js";

const MAX_EDGES = 4096;
const MAX_SEGMENTS = 6000;
/** Differences on the map grid must fit 32 bits. */
const MAX_REACH_M = 100000;
/** Kept free for the planner's checkpoints, however many points the route has. */
const CHECKPOINT_BYTES = 16384;

export interface Packed {
  image: Uint8Array;
  /** The route as the image holds it. Its first point is the origin of the ECU's map grid. */
  route: Route;
}

function writeGridPoint(bytes: Buffer, offset: number, point: PlanePoint, origin: PlanePoint): void {
  bytes.writeInt32LE(Math.round((point.x - origin.x) * Grid.UnitsPerMetre), offset);
  bytes.writeInt32LE(Math.round((point.y - origin.y) * Grid.UnitsPerMetre), offset + 4);
}

function packAnchor(anchor: GeoAnchor, origin: PlanePoint): Buffer {
  const bytes = Buffer.alloc(Anchor.Bytes);
  bytes.writeBigInt64LE(BigInt(anchor.latNanodeg), Anchor.Latitude);
  bytes.writeBigInt64LE(BigInt(anchor.lonNanodeg), Anchor.Longitude);
  writeGridPoint(bytes, Anchor.X, anchor, origin);
  anchor.xTerms.forEach((term, index) => bytes.writeFloatLE(term, Anchor.XTerms + 4 * index));
  anchor.yTerms.forEach((term, index) => bytes.writeFloatLE(term, Anchor.YTerms + 4 * index));
  return bytes;
}

function packPoints(route: Route, stationsM: readonly number[]): Buffer {
  const bytes = Buffer.alloc(route.points.length * Point.Bytes);
  const widthMm = (widthM: number): number => Math.max(Math.floor(widthM * 1000 + 1e-6), 0);
  route.points.forEach((point, index) => {
    const at = index * Point.Bytes;
    writeGridPoint(bytes, at + Point.X, point, route.points[0]);
    bytes.writeInt32LE(Math.round(stationsM[index] * 1000), at + Point.StationMm);
    bytes.writeUInt16LE(widthMm(point.leftM), at + Point.LeftMm);
    bytes.writeUInt16LE(widthMm(point.rightM), at + Point.RightMm);
  });
  return bytes;
}

function packEdges({ scene, points: [origin] }: Route): Buffer {
  if (!scene) return Buffer.alloc(0);
  const edges = scene.obstacles.flatMap(edgesOf);
  if (edges.length > MAX_EDGES)
    throw new InputError(`${scene.name}: its obstacles have over ${MAX_EDGES} edges. Leave some out.`);
  const stray = [...scene.obstacles.flat(), scene.goal ?? origin].find(
    (point) => distance(point, origin) > MAX_REACH_M,
  );
  if (stray)
    throw new InputError(
      `${scene.name}: ${stray.x.toFixed(0)}, ${stray.y.toFixed(0)} is far from the route. Give the scene in the route's coordinates.`,
    );
  const bytes = Buffer.alloc(edges.length * Edge.Bytes);
  edges.forEach(([from, to], index) => {
    writeGridPoint(bytes, index * Edge.Bytes + Edge.FromX, from, origin);
    writeGridPoint(bytes, index * Edge.Bytes + Edge.ToX, to, origin);
  });
  return bytes;
}

/** Stations are those of the line as it is packed. */
function packSegments(route: Route, origin: PlanePoint): Buffer {
  const { taught = [] } = route;
  const bytes = Buffer.alloc(taught.length * PathSegment.Bytes);
  const line = new Follower(centreLine(route), route.isClosed);
  let nearM = 0;
  taught.forEach((segment, index) => {
    const at = index * PathSegment.Bytes;
    const stationM = index === 0 ? 0 : line.locate(segment, nearM, 1).stationM;
    nearM = stationM + segment.lengthM;
    writeGridPoint(bytes, at + PathSegment.X, segment, origin);
    bytes.writeInt32LE(Math.round(stationM * 1000), at + PathSegment.StationMm);
    bytes.writeFloatLE(
      segment.direction < 0 ? wrapAngle(segment.heading + Math.PI) : segment.heading,
      at + PathSegment.HeadingRad,
    );
    bytes.writeFloatLE(segment.direction * segment.curvature, at + PathSegment.Curvature);
    bytes.writeFloatLE(segment.direction * segment.endCurvature, at + PathSegment.EndCurvature);
    bytes.writeFloatLE(segment.lengthM, at + PathSegment.LengthM);
  });
  return bytes;
}

function packLegs(legs: readonly Route[]): Buffer {
  const bytes = Buffer.alloc(legs.length * Leg.Bytes);
  let [point, segment] = [0, 0];
  legs.forEach(({ points, taught = [] }, index) => {
    bytes.writeInt32LE(point, index * Leg.Bytes + Leg.FirstPoint);
    bytes.writeInt32LE(segment, index * Leg.Bytes + Leg.FirstSegment);
    bytes.writeInt32LE(points[0].direction ?? 1, index * Leg.Bytes + Leg.Direction);
    [point, segment] = [point + points.length - 1, segment + taught.length];
  });
  return bytes;
}

function canSections(vehicle: Vehicle): { actuator: Buffer; bus: Buffer; filters: Int32Array } {
  const { placement } = placeMessages(vehicle);
  const filters = Int32Array.from(filtersFor(vehicle).flat());
  return { actuator: packActuator(vehicle.actuator, placement), bus: packBus(vehicle, placement), filters };
}

/** Stamps an image with the checksum of its contents. */
export function seal(image: Buffer): Buffer {
  image.writeUInt32LE(crc32(image.subarray(Header.Crc + 4)), Header.Crc);
  return image;
}

/** Makes the image that the ECU reads from flash: the route, its scene's obstacles and the vehicle's settings. */
export function pack(original: Route, vehicle: Vehicle, footprint: Footprint = "body"): Packed {
  const settings = settingsOf(vehicle, footprint);
  const { actuator, bus, filters } = canSections(vehicle);
  const anchors = anchorsFor(original);
  const actuatorAt = Header.Bytes + settings.byteLength;
  const filtersAt = actuatorAt + actuator.length + bus.length;
  const edges = packEdges(original);
  const edgesAt = filtersAt + filters.byteLength;
  const anchorsAt = edgesAt + edges.length;
  const segmentsAt = anchorsAt + anchors.length * Anchor.Bytes;
  const segments = original.taught?.length ?? 0;
  const legsAt = segmentsAt + segments * PathSegment.Bytes;
  const zones = speedZonesOf(original, knotSpacingM(vehicle));
  const zonesAt = legsAt + legsOf(original).length * Leg.Bytes;
  const pointsAt = zonesAt + zones.length * SpeedZone.Bytes;
  if (segments > MAX_SEGMENTS)
    throw new InputError(
      `${original.name}: its ${segments} segments are over the ${MAX_SEGMENTS} that the ECU's flash holds. Split it, or give --follow lane.`,
    );
  const pointBytes = Image.MaxBytes - pointsAt - (segments > 0 ? 0 : CHECKPOINT_BYTES);
  const route = thin(original, knotSpacingM(vehicle), Math.floor(pointBytes / Point.Bytes));
  const legs = legsOf(route);
  const stationsM = stationsOf(centreLine(route));

  const image = Buffer.concat([
    Buffer.alloc(Header.Bytes),
    Buffer.from(settings.buffer),
    actuator,
    bus,
    Buffer.from(filters.buffer),
    edges,
    ...anchors.map((anchor) => packAnchor(anchor, route.points[0])),
    ...legs.map((leg) => packSegments(leg, route.points[0])),
    packLegs(legs),
    packSpeedZones(zones, original, route.points, stationsM),
    packPoints(route, stationsM),
  ]);
  const header: [Header, number][] = [
    [Header.Magic, Image.Magic],
    [Header.Version, Image.Version],
    [Header.TotalBytes, image.length],
    [Header.IsClosed, Number(route.isClosed)],
    [Header.LengthMm, Math.round(stationsM[stationsM.length - 1] * 1000)],
    [Header.SettingsAt, Header.Bytes],
    [Header.SettingCount, settings.length],
    [Header.AnchorsAt, anchorsAt],
    [Header.AnchorCount, anchors.length],
    [Header.PointsAt, pointsAt],
    [Header.PointCount, route.points.length],
    [Header.ActuatorAt, actuatorAt],
    [Header.ActuatorBytes, actuator.length],
    [Header.BusAt, actuatorAt + actuator.length],
    [Header.BusBytes, bus.length],
    [Header.FiltersAt, filtersAt],
    [Header.FilterCount, filters.length / 2],
    [Header.EdgesAt, edgesAt],
    [Header.EdgeCount, edges.length / Edge.Bytes],
    [Header.SegmentsAt, segmentsAt],
    [Header.SegmentCount, segments],
    [Header.LegsAt, legsAt],
    [Header.LegCount, legs.length],
    [Header.SpeedZonesAt, zonesAt],
    [Header.SpeedZoneCount, zones.length],
    [Header.CheckpointsAt, image.length],
    [Header.CanBitrate, canBitrate(vehicle)],
    [Header.ReceiverBaud, vehicle.receiver.baud],
  ];
  for (const [offset, value] of header) image.writeInt32LE(value, offset);
  return { image: seal(image), route };
}
