// The actuator's section of the route image: a header, and for `Signals` a table of messages and one of fields.

export enum ActuatorKind {
  /** The default protocol of steerline.dbc. */
  Steerline = 0,
  /** Messages from a DBC file, laid out by the tables. */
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

  /** Where STEER_COMMAND and STEER_FEEDBACK are on the bus; 0 for their usual identifiers. */
  SteerlineCommandId = 12,
  SteerlineFeedbackId = 16,

  MessageCount = 12,
  FieldCount = 16,
  /** 1 if its angle counts from wherever it was switched on. */
  LearnsZero = 20,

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
  /** The command comes first. */
  Messages = 10,
  FeedbackMessages = 4,
  /** In the order of their messages. */
  Fields = 20,
}

/** Byte offsets in a message. */
export enum SignalMessage {
  Id = 0,
  /** u8 each */
  Length = 4,
  Purpose = 5,
  /** How much longer than `TimeoutUs` this feedback may be silent. */
  SlackTicks = 6,
  /** 0 in the image; the firmware notes the index of its first field here. */
  FirstField = 7,
  /** For one that is sent: its data with all constants set. */
  Template = 8,
  /** For `Checksum.AutosarP2`: the 16 data identifiers. */
  DataIds = 16,
  Bytes = 32,
}

/** What a message is for. */
export enum Purpose {
  /** Formats 1 and 2 have this for the first message too, which is the command. */
  Feedback = 0,
  /** Sent every period. */
  Command = 1,
  /** Sent once when steering begins, and when it ends. */
  OnEngage = 2,
  OnRelease = 3,
  /** Sent now and then while the actuator is released, and silent or faulted. */
  Recovery = 4,
  /** The vehicle's own controls, in the bus section. */
  Switch = 5,
  Button = 6,
  Gear = 7,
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
  IsFloat = 6,
  IsInverted = 7,
  /**
   * f32, for a quantity: value = (raw - B) * Factor + Offset, in road-wheel radians to the left or in newton-metres.
   * B keeps a 32-bit signal exact around its zero.
   */
  Factor = 8,
  Offset = 12,
  /**
   * i32, for a condition. With n = (raw & Mask) - Lowest, it holds if n is from 0 to B and bit n of A is set, where
   * bit 31 stands for all above it. `IsInverted` turns that round.
   */
  Mask = 8,
  Lowest = 12,
  /** i32 each; see `Role` */
  A = 16,
  B = 20,
  Bytes = 24,
}

export enum Role {
  /** A quantity. If A is 1 it holds a magnitude, and a `Sign` field follows it. */
  Angle = 0,
  /** A is the raw value for an angle to the right. */
  Sign = 1,
  /** A is the raw value while steering, B otherwise. */
  Enable = 2,
  /** Counts from 0 to A - 1. In a message that is sent, B is the next count. */
  Counter = 3,
  /** A is a `Checksum`, B its parameter. It is the last field of its message. */
  Checksum = 4,
  /** A quantity. */
  Torque = 5,
  /** Formats 1 and 2 only. Bit n of A is set if the raw value n means a fault, as do all over 31. */
  SmallFault = 6,
  /** While released, B takes the place of what the fields before it wrote. */
  WhileReleased = 7,
  /** A quantity, scaled so that over 1 the motor is fighting the driver. */
  Effort = 8,
  /** The rest are conditions. A multiplexed message is meant only if its `Page` conditions hold. */
  Page = 9,
  Fault = 10,
  Override = 11,
  /** It would steer if asked; and it says that it steers. */
  Ready = 12,
  Active = 13,
  /** The switch is on, or the button is down. */
  Engage = 14,
  Forward = 15,
  Reverse = 16,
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
  /** Any unreflected CRC-8. The parameter's bytes, lowest first, are its polynomial, start and final XOR. */
  Crc8 = 9,
}
