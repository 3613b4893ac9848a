// The workshop can run the whole firmware on a log, to show what its sensors told it:
//
//   sensorsStart(imageBytes)                returns the `ImageState`
//   sensorsGnss(count, timeUs), sensorsCan(count)   as `receiveGnss` and `receiveCan`
//   sensorsTick(timeUs)                     as `tick`, but leaves a `SensorRecord` in the mailbox

/** Byte offsets. Times are those that the measurements describe, on the clock of the calls. */
export enum SensorRecord {
  /** i64, 1e-9 degree: the latest fix */
  Latitude = 0,
  Longitude = 8,
  /** i32 */
  FixUs = 16,
  HeadingUs = 20,
  RollUs = 24,
  Gear = 28,
  /** f32: one standard deviation of the fix, and two antennas' heading from north */
  FixErrorM = 32,
  HeadingDeg = 36,
  /** f32, NaN if there is none: the latest roll, and the steering sensor's reading if one came since the last tick */
  RollRad = 40,
  ReadingRad = 44,
}
