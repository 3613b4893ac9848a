import { crc32 } from "node:zlib";
import { WorkSwitch } from "../../../assembly/boundary/field.js";
import { Anchor, Edge, Header, Image, Leg, PathSegment, Point, SpeedZone } from "../../../assembly/boundary/image.js";
import { InputError } from "../../base/errors.js";
import { distance, type PlanePoint } from "../../base/geometry/plane.js";
import { edgesOf } from "../../base/geometry/polygon.js";
import { placeMessages } from "../../formats/bus/placement.js";
import { Follower } from "../../formats/route/follower.js";
import { legsOf } from "../../formats/route/legs.js";
import { centreLine, type Route, stationsOf } from "../../formats/route/route.js";
import { canBitrate, type Vehicle } from "../../formats/vehicle/schema.js";
import { packActuator } from "./actuator.js";
import { anchorsFor, type GeoAnchor } from "./anchors.js";
import { packBus } from "./bus.js";
import { packPassLines, packWorkSwitches, surveyOf, workSwitchesOf } from "./field.js";
import { filtersFor } from "./filters.js";
import { packedStations, writeGridPoint, writeSegment } from "./records.js";
import { type Footprint, knotSpacingM, settingsOf } from "./settings.js";
import { packSpeedZones, speedZonesOf } from "./speeds.js";
import { thin } from "./thin.js";

const MAX_EDGES = 4096;
const MAX_JOIN_M = 20;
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
    writeSegment(bytes, at, segment, stationM, origin);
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

function canSections(vehicle: Vehicle, { passes }: Route): { actuator: Buffer; bus: Buffer; filters: Int32Array } {
  const { placement } = placeMessages(vehicle);
  const filters = Int32Array.from(filtersFor(vehicle, passes !== undefined).flat());
  return { actuator: packActuator(vehicle.actuator, placement), bus: packBus(vehicle, placement), filters };
}

/** With passes, the ECU engages anywhere between two, unless the vehicle file gives a distance of its own. */
function withJoin(vehicle: Vehicle, { passes }: Route): Vehicle {
  return { ...vehicle, join_distance_m: vehicle.join_distance_m || Math.min((passes?.widthM ?? 0) / 2, MAX_JOIN_M) };
}

/** Stamps an image with the checksum of its contents. */
export function seal(image: Buffer): Buffer {
  image.writeUInt32LE(crc32(image.subarray(Header.Crc + 4)), Header.Crc);
  return image;
}

/** An image as it grows: its tables, and the header that says where they are. */
class Layout {
  readonly header = Buffer.alloc(Header.Bytes);
  readonly parts: Uint8Array[] = [this.header];
  bytes = this.header.length;

  set(word: Header, value: number): void {
    this.header.writeInt32LE(value, word);
  }

  /** Each table's count is the word after the one for its place. */
  add(at: Header, table: Uint8Array, count: number): void {
    this.set(at, this.bytes);
    this.set(at + 4, count);
    this.parts.push(table);
    this.bytes += table.length;
  }
}

/** The tables that do not depend on which of the route's points are kept. */
function beginImage(route: Route, vehicle: Vehicle, footprint: Footprint): Layout {
  const layout = new Layout();
  const settings = settingsOf(withJoin(vehicle, route), footprint);
  const { actuator, bus, filters } = canSections(vehicle, route);
  const anchors = anchorsFor(route, surveyOf(route)).map((anchor) => packAnchor(anchor, route.points[0]));
  const edges = packEdges(route);
  layout.add(Header.SettingsAt, Buffer.from(settings.buffer), settings.length);
  layout.add(Header.ActuatorAt, actuator, actuator.length);
  layout.add(Header.BusAt, bus, bus.length);
  layout.add(Header.FiltersAt, Buffer.from(filters.buffer), filters.length / 2);
  layout.add(Header.EdgesAt, edges, edges.length / Edge.Bytes);
  layout.add(Header.AnchorsAt, Buffer.concat(anchors), anchors.length);
  layout.add(Header.PassLinesAt, packPassLines(route, layout.bytes), route.passes?.lines.length ?? 0);
  layout.set(Header.Magic, Image.Magic);
  layout.set(Header.Version, Image.Version);
  layout.set(Header.IsClosed, Number(route.isClosed));
  layout.set(Header.CanBitrate, canBitrate(vehicle));
  layout.set(Header.ReceiverBaud, vehicle.receiver.baud);
  layout.header.writeFloatLE(route.passes?.widthM ?? 0, Header.PassWidthM);
  layout.header.writeFloatLE(vehicle.implement_y_m ?? 0, Header.ImplementLeftM);
  return layout;
}

/** Makes the image that the ECU reads from flash: the route, its scene's obstacles and the vehicle's settings. */
export function pack(original: Route, vehicle: Vehicle, footprint: Footprint = "body"): Packed {
  const layout = beginImage(original, vehicle, footprint);
  const segments = original.taught?.length ?? 0;
  if (segments > MAX_SEGMENTS)
    throw new InputError(
      `${original.name}: its ${segments} segments are over the ${MAX_SEGMENTS} that the ECU's flash holds. Split it, or give --follow lane.`,
    );
  const zones = speedZonesOf(original, knotSpacingM(vehicle));
  const switches = workSwitchesOf(original);
  const reservedBytes =
    (segments > 0 ? segments * PathSegment.Bytes : CHECKPOINT_BYTES) +
    legsOf(original).length * Leg.Bytes +
    zones.length * SpeedZone.Bytes +
    switches.length * WorkSwitch.Bytes;
  const pointBytes = Image.MaxBytes - layout.bytes - reservedBytes;
  const route = thin(original, knotSpacingM(vehicle), Math.floor(pointBytes / Point.Bytes));
  const legs = legsOf(route);
  const stationsM = stationsOf(centreLine(route));

  layout.add(Header.SegmentsAt, Buffer.concat(legs.map((leg) => packSegments(leg, route.points[0]))), segments);
  layout.add(Header.LegsAt, packLegs(legs), legs.length);
  layout.add(Header.SpeedZonesAt, packSpeedZones(zones, original, route.points), zones.length);
  layout.add(
    Header.WorkSwitchesAt,
    packWorkSwitches(original, switches, packedStations(original, route.points, switches)),
    switches.length,
  );
  layout.add(Header.PointsAt, packPoints(route, stationsM), route.points.length);
  layout.set(Header.CheckpointsAt, layout.bytes);
  layout.set(Header.TotalBytes, layout.bytes);
  layout.set(Header.LengthMm, Math.round(stationsM[stationsM.length - 1] * 1000));
  return { image: seal(Buffer.concat(layout.parts)), route };
}
