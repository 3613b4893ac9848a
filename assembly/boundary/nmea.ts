// What the NMEA parser makes of a sentence, and how the workshop module hands it to the host.

export enum Sentence {
  /** Nothing yet, or nothing that the ECU uses. */
  None = 0,
  Gga = 1,
  Rmc = 2,
  Vtg = 3,
  Gst = 4,
  /** HDT or THS */
  Heading = 5,
  Gns = 6,
  Paogi = 7,
  Panda = 8,
  Ksxt = 9,
  Pashr = 10,
  Hpr = 11,
}

/** Byte offsets. An empty field is -1, or NaN for an angle that may be negative. */
export enum NmeaRecord {
  /** i64, 1e-9 degree */
  Latitude = 0,
  Longitude = 8,
  /** i32 each */
  HasPosition = 16,
  Quality = 20,
  Satellites = 24,
  /** f32 */
  Hdop = 28,
  /** As the scanner splits them, three i32 each: the digits before the point, those after it, and how many those are. */
  UtcDigits = 32,
  LatitudeDigits = 44,
  LongitudeDigits = 56,
  /** i32 each. What stands above is there only for a sentence that reports fixes. */
  IsFix = 68,
  TimeMs = 72,
  /** f32 each */
  SpeedMps = 76,
  CourseDeg = 80,
  HeadingDeg = 84,
  RollDeg = 88,
  PitchDeg = 92,
  ElevationDeg = 96,
}
