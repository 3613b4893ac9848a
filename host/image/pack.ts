import { crc32 } from "node:zlib";
import { Anchor, Grid, Header, Image, Point } from "../../assembly/boundary/image.js";
import type { PlanePoint } from "../route/projection.js";
import { centreLine, stationsOf, type Route } from "../route/route.js";
import { canBitrate, type Vehicle } from "../vehicle/schema.js";
import { filtersFor, packActuator } from "./actuator.js";
import { anchorsFor, type GeoAnchor } from "./anchors.js";
import { knotSpacingM, settingsOf, type Footprint } from "./settings.js";
import { thin } from "./thin.js";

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

/** Stamps an image with the checksum of its contents. */
export function seal(image: Buffer): Buffer {
  image.writeUInt32LE(crc32(image.subarray(Header.Crc + 4)), Header.Crc);
  return image;
}

/** Makes the image that the ECU reads from flash: the route and the vehicle's settings. */
export function pack(original: Route, vehicle: Vehicle, footprint: Footprint = "body"): Packed {
  const settings = settingsOf(vehicle, footprint);
  const actuator = packActuator(vehicle.actuator);
  const filters = Int32Array.from(filtersFor(vehicle.actuator).flat());
  const anchors = anchorsFor(original);
  const actuatorAt = Header.Bytes + settings.byteLength;
  const filtersAt = actuatorAt + actuator.length;
  const anchorsAt = filtersAt + filters.byteLength;
  const pointsAt = anchorsAt + anchors.length * Anchor.Bytes;
  const route = thin(original, knotSpacingM(vehicle), Math.floor((Image.MaxBytes - pointsAt) / Point.Bytes));
  const stationsM = stationsOf(centreLine(route));

  const image = Buffer.concat([
    Buffer.alloc(Header.Bytes),
    Buffer.from(settings.buffer),
    actuator,
    Buffer.from(filters.buffer),
    ...anchors.map((anchor) => packAnchor(anchor, route.points[0])),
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
    [Header.FiltersAt, filtersAt],
    [Header.FilterCount, filters.length / 2],
    [Header.CanBitrate, canBitrate(vehicle)],
    [Header.ReceiverBaud, vehicle.receiver.baud],
  ];
  for (const [offset, value] of header) image.writeInt32LE(value, offset);
  return { image: seal(image), route };
}
