// The actuator's section of the route image: a header, and for `Signals` a table of messages and one of fields.

export enum ActuatorKind {
  /** The default protocol of steerline.dbc. */
  Steerline = 0,
  /** Any angle command, laid out by the tables. */
  Signals = 1,
  Isobus = 2,
  Keya = 3,
}

/** Byte offsets of 32-bit words. What follows `Kind` depends on it. */
export enum ActuatorHeader {
  Kind = 0,
  /** Ticks between commands. */
  PeriodTicks = 4,
  /** How long feedback may be silent. */
  TimeoutUs = 8,

  MessageCount = 12,
  FieldCount = 16,

  /** The preferred source address, the steering controller's address, and the 64-bit NAME. */
  IsobusAddress = 12,
  IsobusPartner = 16,
  IsobusName = 24,

  /** f32: motor turns per road-wheel turn, negative if counter-clockwise steers right. */
  KeyaRatio = 12,
  KeyaVariant = 16,
  /** f32: the current that means a driver is holding the wheel. */
  KeyaOverrideA = 20,

  Bytes = 32,
}

export enum KeyaVariant {
  /** Low word first, each word big-endian; 1000 is 100 rpm. */
  LowWordFirst = 0,
  /** Plain big-endian; 10000 is 100 rpm. */
  BigEndian = 1,
}

export enum SignalLimit {
  /** The command comes first; the others are feedback. */
  Messages = 4,
  Fields = 20,
}

/** Byte offsets in a message. */
export enum SignalMessage {
  Id = 0,
  Length = 4,
  /** For the command: its data with all constants set. */
  Template = 8,
  /** For `Checksum.AutosarP2`: the 16 data identifiers. */
  DataIds = 16,
  Bytes = 32,
}

/** Byte offsets in a field. */
export enum SignalField {
  /** u8 each */
  Message = 0,
  Role = 1,
  /** As in a DBC file. */
  StartBit = 2,
  BitCount = 3,
  IsBigEndian = 4,
  IsSigned = 5,
  /** f32: value = raw * Factor + Offset, in road-wheel radians to the left or in newton-metres */
  Factor = 8,
  Offset = 12,
  /** i32 each; see `Role` */
  A = 16,
  B = 20,
  Bytes = 24,
}

export enum Role {
  /** If A is 1 it holds a magnitude, and a `Sign` field goes with it. */
  Angle = 0,
  /** A is the raw value for an angle to the right. */
  Sign = 1,
  /** A is the raw value while steering, B otherwise. */
  Enable = 2,
  /** Counts from 0 to A - 1. */
  Counter = 3,
  /** A is a `Checksum`, B its parameter. */
  Checksum = 4,
  Torque = 5,
  /** Bit n of A is set if the raw value n means a fault. */
  Fault = 6,
}

/** Each is computed over the data with the checksum's own bits left out. */
export enum Checksum {
  Sum = 0,
  /** ...and the bytes of the identifier. */
  SumWithId = 1,
  /** ...and the length. */
  SumWithIdAndLength = 2,
  Xor = 3,
  /** The parameter, less the sum of the nibbles. */
  NibbleSum = 4,
  /** ...and less the nibbles of the identifier. */
  NibbleSumWithId = 5,
  Crc8J1850 = 6,
  /** The parameter is the data identifier, used in both-bytes mode. */
  AutosarP1 = 7,
  AutosarP2 = 8,
}
