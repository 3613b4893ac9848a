import { BusHeader, BusLimit, Place } from "../../boundary/bus";
import { Header, Image } from "../../boundary/image";
import { Flash } from "../../image/flash";
import { Driver } from "./driver";
import { Placement } from "./placement";
import { SignalTable } from "./signal-table";

const FIRST_VERSION: i32 = 3;

/** Whether an image has a bus section. It need not have been checked. */
export function hasBusSection(flash: Flash): bool {
  if (flash.size < Header.Bytes || flash.word(Header.Magic) != Image.Magic) return false;
  return flash.word(Header.Version) >= FIRST_VERSION && flash.word(Header.BusBytes) != 0;
}

/** Reads the bus section of a checked image, if it has one. Returns false if that makes no sense. */
export function openBusSection(flash: Flash, placement: Placement, driver: Driver): bool {
  if (!hasBusSection(flash)) return true;
  const at = flash.word(Header.BusAt);
  const bytes = flash.word(Header.BusBytes);
  const room = flash.word(Header.TotalBytes);
  if (<u32>at > <u32>room || (at & 3) != 0 || bytes < BusHeader.Bytes || bytes > room - at) return false;
  const places = flash.word(at + BusHeader.PlaceCount);
  const messages = flash.word(at + BusHeader.MessageCount);
  const fields = flash.word(at + BusHeader.FieldCount);
  if (<u32>places > <u32>BusLimit.Places || <u32>messages > <u32>BusLimit.Messages) return false;
  const signalsAt = BusHeader.Bytes + places * Place.Bytes;
  if (<u32>fields > <u32>BusLimit.Fields || bytes < signalsAt + SignalTable.bytesFor(messages, fields)) return false;
  placement.open(flash, at, places);
  return driver.open(flash, at + signalsAt, messages, fields);
}
