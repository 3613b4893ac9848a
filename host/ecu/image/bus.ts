import { BusHeader, Place } from "../../../assembly/boundary/bus.js";
import { Header } from "../../../assembly/boundary/image.js";
import { CanId } from "../../../assembly/boundary/status.js";
import { controlsOf, type Wired } from "../../formats/bus/controls.js";
import { Placement, USUAL_PLACES } from "../../formats/can/placement.js";
import { packSignalTable } from "./signal-table.js";

const FIRST_VERSION = 3;
/** The actuator's section says where these are. */
const DEFAULT_ACTUATOR: readonly number[] = [CanId.SteerCommand, CanId.SteerFeedback];

/** The bus section of the image; empty if the vehicle needs none. */
export function packBus(vehicle: Wired, placement: Placement): Buffer {
  const places = [...placement.places].filter(([usualId]) => !DEFAULT_ACTUATOR.includes(usualId));
  const controls = controlsOf(vehicle);
  if (places.length + controls.length === 0) return Buffer.alloc(0);
  const signals = packSignalTable(controls);
  const bytes = Buffer.alloc(BusHeader.Bytes + places.length * Place.Bytes);
  bytes.writeInt32LE(places.length, BusHeader.PlaceCount);
  bytes.writeInt32LE(controls.length, BusHeader.MessageCount);
  bytes.writeInt32LE(signals.fieldCount, BusHeader.FieldCount);
  places.forEach(([usualId, { id, every }], index) => {
    const at = BusHeader.Bytes + index * Place.Bytes;
    bytes.writeInt32LE(id, at + Place.Id);
    bytes.writeUInt16LE(usualId, at + Place.UsualId);
    bytes.writeUInt16LE(every, at + Place.Every);
  });
  return Buffer.concat([bytes, signals.bytes]);
}

/** Where an image's bus section begins, from its first bytes; or undefined if it has none. */
export function busSectionAt(start: Buffer): number | undefined {
  const hasOne =
    start.length >= (Header.Bytes as number) &&
    start.readInt32LE(Header.Version) >= FIRST_VERSION &&
    start.readInt32LE(Header.BusBytes) > 0;
  return hasOne ? start.readUInt32LE(Header.BusAt) : undefined;
}

/** The places in a bus section, as far as it holds them. */
export function unpackPlacement(section: Buffer): Placement {
  const room = Math.floor((section.length - BusHeader.Bytes) / Place.Bytes);
  const count = room < 0 ? 0 : Math.min(section.readUInt32LE(BusHeader.PlaceCount), room);
  const places = Array.from({ length: count }, (_, index) => section.subarray(BusHeader.Bytes + index * Place.Bytes));
  return new Placement(
    new Map(
      places.map((place) => [
        place.readUInt16LE(Place.UsualId),
        { id: place.readInt32LE(Place.Id), every: place.readUInt16LE(Place.Every) },
      ]),
    ),
  );
}

/** Where the ECU's reports are with an image. */
export function placementIn(image: Uint8Array): Placement {
  const bytes = Buffer.from(image.buffer, image.byteOffset, image.length);
  const at = busSectionAt(bytes);
  return at === undefined ? USUAL_PLACES : unpackPlacement(bytes.subarray(at));
}
