// The route image, format 3: what the host packs and the ECU reads from flash. All values are little-endian.
// Files in this folder hold only enums, so that AssemblyScript, TypeScript and the generated C header share them.

export enum Image {
  /** "STLN" */
  Magic = 0x4e4c5453,
  Version = 3,
  MaxBytes = 0x3f000,
  MaxLengthMm = 200000000,
  MaxFilters = 14,
}

/** Byte offsets of the header's 32-bit words. The CRC-32 covers everything that follows it. */
export enum Header {
  Magic = 0,
  Version = 4,
  TotalBytes = 8,
  Crc = 12,
  IsClosed = 16,
  LengthMm = 20,
  SettingsAt = 24,
  SettingCount = 28,
  AnchorsAt = 32,
  AnchorCount = 36,
  PointsAt = 40,
  PointCount = 44,
  ActuatorAt = 48,
  ActuatorBytes = 52,
  /** For the board's drivers, in bits per second. */
  CanBitrate = 56,
  ReceiverBaud = 60,
  /** Pairs of words, identifier and mask: the frames that the board should pass on. */
  FiltersAt = 64,
  FilterCount = 68,
  EdgesAt = 72,
  EdgeCount = 76,
  /** Format 1 ends here. A taught path, to be followed as it is; or none. */
  SegmentsAt = 80,
  SegmentCount = 84,
  /** Format 2 ends here. The route's legs, of which there is one unless it changes direction. */
  LegsAt = 88,
  LegCount = 92,
  SpeedZonesAt = 96,
  SpeedZoneCount = 100,
  CheckpointsAt = 104,
  CheckpointCount = 108,
  /** How much further back than usual the corridor planner begins, which decides where its knots fall. */
  KnotShiftMm = 112,
  BusAt = 116,
  BusBytes = 120,
  /** boundary/field.ts has these two tables. */
  WorkSwitchesAt = 124,
  WorkSwitchCount = 128,
  PassLinesAt = 132,
  PassLineCount = 136,
  /** f32: between passes, and from the middle of the rear axle to the middle of the implement */
  PassWidthM = 140,
  ImplementLeftM = 144,
  Bytes = 148,
}

/** The map grid: metres east and north of the route's first point, as integers. */
export enum Grid {
  UnitsPerMetre = 10000,
}

/** Byte offsets in a shape point of the lane's centre line. */
export enum Point {
  /** i32, map grid */
  X = 0,
  Y = 4,
  /** i32, distance along the centre line */
  StationMm = 8,
  /** u16, from the centre line to each edge */
  LeftMm = 12,
  RightMm = 14,
  Bytes = 16,
}

/**
 * Byte offsets in an anchor, which ties latitude and longitude to the map grid in its neighbourhood. With n and e
 * the degrees north and east of it, each of XTerms and YTerms holds the f32 metres per n, e, n*n, n*e and e*e.
 */
export enum Anchor {
  /** i64, 1e-9 degree */
  Latitude = 0,
  Longitude = 8,
  /** i32, map grid */
  X = 16,
  Y = 20,
  XTerms = 24,
  YTerms = 44,
  Bytes = 64,
}

/** Byte offsets in a line, arc or clothoid of a taught path. */
export enum PathSegment {
  /** i32, map grid */
  X = 0,
  Y = 4,
  /** i32, on the centre line, from the start of its leg */
  StationMm = 8,
  /** f32 */
  HeadingRad = 12,
  Curvature = 16,
  EndCurvature = 20,
  LengthM = 24,
  Bytes = 28,
}

/** Byte offsets in a leg: a part of the route that is driven in one direction. It ends on the next leg's first point. */
export enum Leg {
  /** i32: indices of its first shape point, and of its first segment of a taught path */
  FirstPoint = 0,
  FirstSegment = 4,
  /** i32: 1, or -1 in reverse. A taught segment's heading and curvature are those of the way that the vehicle moves. */
  Direction = 8,
  Bytes = 12,
}

/** Byte offsets in a speed zone, which lasts until the next. The first begins with the route. */
export enum SpeedZone {
  /** i32 */
  StationMm = 0,
  /** f32 */
  SpeedMps = 4,
  Bytes = 8,
}

/**
 * Byte offsets in a checkpoint: the corridor planner's state before a replan, as the packer's run left it. A vehicle that
 * starts on the way plans on from the last one, and so gets the path that was proven. They are in order of leg and station.
 */
export enum Checkpoint {
  /** i32 */
  StationMm = 0,
  RegrownAtMm = 4,
  /** i32: the lane's frame on the map grid, and the segments that it holds */
  OriginX = 8,
  OriginY = 12,
  FirstSegment = 16,
  LastSegment = 20,
  /** u8 */
  PointCount = 24,
  Attempts = 25,
  Stalls = 26,
  Regrowths = 27,
  HasStarted = 28,
  Leg = 29,
  /** f32: how the path crosses a lap's start line */
  StartOffsetM = 32,
  StartSkew = 36,
  StartCurvature = 40,
  /** For the three frozen points and the last: i32 segment, i32 station, f32 offset */
  Places = 44,
  /** For each control point: f32 x, y and margin */
  Points = 92,
  EntryBytes = 12,
  Bytes = 512,
}

/** Byte offsets in an edge of a fixed obstacle, which lies to its left. All are i32, map grid. */
export enum Edge {
  FromX = 0,
  FromY = 4,
  ToX = 8,
  ToY = 12,
  Bytes = 16,
}

/** What the packer must keep to, so that the ECU's windows hold the route. */
export enum Packing {
  /** Every shape point has an anchor this near. */
  AnchorReachM = 1000,
  /** No stretch of `WindowKnots` knot spacings has more than `WindowPoints` shape points. */
  WindowKnots = 48,
  WindowPoints = 160,
  /** MANEUVER counts the legs in a byte. */
  MaxLegs = 255,
}

/** Indices in the settings, an array of f32. docs/formats.md explains each under its key in the vehicle file. */
export enum Setting {
  WheelbaseM = 0,
  WidthM = 1,
  FrontOverhangM = 2,
  RearOverhangM = 3,
  MinRadiusM = 4,
  SteerRateRadps = 5,
  LateralAccelMps2 = 6,
  BrakingMps2 = 7,
  TopSpeedMps = 8,
  MarginM = 9,
  KnotSpacingM = 10,
  /** 1 keeps the whole body in the lane; 0 only a point as wide as the vehicle. */
  WholeBody = 11,
  FrontCompliance = 12,
  RearCompliance = 13,
  ActuatorDeadTimeS = 14,
  ActuatorLagS = 15,
  AntennaXM = 16,
  AntennaYM = 17,
  ReceiverLatencyS = 18,
  HeadingOffsetRad = 19,
  MaxPositionErrorM = 20,
  MinEngageSpeedMps = 21,
  OverrideTorqueNm = 22,
  TightMarginM = 23,
  LateralJerkMps3 = 24,
  /** 1 takes the engage switch from the board's pin; 0 from DRIVER_REQUEST. */
  EngagesByPin = 25,
  JoinDistanceM = 26,
  /** Format 1 ends here. */
  AssistRadPerNm = 27,
  /** Format 2 ends here. 1 keeps the ECU from driving until it hears an obstacle sensor. */
  RequiresSensor = 28,
  Count = 29,
}

/** Why the ECU has no usable image. */
export enum ImageState {
  Checking = 0,
  Good = 1,
  Missing = 2,
  NewerFormat = 3,
  Corrupt = 4,
  BadSetting = 5,
}
