/**
 * Indices in the image's settings from format 3 on, beyond those that are kept for `Setting`. docs/formats.md explains
 * each under its key in the vehicle file.
 */
export enum CalibrationSetting {
  AntennaZM = 40,
  RollSign = 41,
  RollZeroRad = 42,
  PitchSign = 43,
  PitchZeroRad = 44,
  YawSign = 45,
  SensorZeroRad = 46,
  SensorScale = 47,
  SensorCurvePerRad = 48,
  PlayRad = 49,
  DeadBandRad = 50,
  End = 51,
}
