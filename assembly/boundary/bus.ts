// The bus section of the route image: where the ECU's own messages are, and the vehicle's own engage and gear signals.
// An image that changes none of that has no such section. It holds a header, the places, and then messages and fields
// as in boundary/actuator.ts.

/** Byte offsets of 32-bit words. */
export enum BusHeader {
  PlaceCount = 0,
  MessageCount = 4,
  FieldCount = 8,
  Bytes = 12,
}

export enum BusLimit {
  Places = 18,
  Messages = 2,
  Fields = 9,
}

/** Byte offsets in the place of a message that is moved, thinned or muted. */
export enum Place {
  /** u32: its identifier on the bus, with `FrameFlag.Extended` */
  Id = 0,
  /** u16: its `CanId`, which its CRC goes on covering */
  UsualId = 4,
  /** u16: one frame in this many is sent. 0 mutes it, or for one that is received, ignores it. */
  Every = 6,
  Bytes = 8,
}
