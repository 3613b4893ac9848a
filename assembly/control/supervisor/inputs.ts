import { FixState, Gear, Reason } from "../../boundary/status";

/** All that the supervisor knows, gathered afresh for every tick. */
@final
@unmanaged
export class SupervisorInputs {
  hasImage: bool = false;
  /** Since the tick before. */
  elapsedUs: i32 = 0;
  isBusOff: bool = false;

  /** The driver's switch, the gear, and the age of the message that brought them. */
  isRequested: bool = false;
  gear: Gear = Gear.Unknown;
  requestAgeUs: i32 = 0;
  /** Whether anything tells the gear. A tractor tells only which way it moves, so at rest its gear is still unknown. */
  hasGearSignal: bool = false;

  feedbackAgeUs: i32 = 0;
  feedbackTimeoutUs: i32 = 0;
  isFeedbackCorrupt: bool = false;
  isActuatorFaulted: bool = false;
  isActuatorReady: bool = false;
  /** The actuator's own word that the driver has the wheel. */
  isOverridden: bool = false;
  hasTorque: bool = false;
  torqueNm: f32 = 0;
  measuredRad: f32 = 0;
  /** What the sensor is known to read with the wheels straight. The limits are centred on it. */
  zeroRad: f32 = 0;
  /** The measured angle as it was last reported, and not carried on between reports. */
  reportedRad: f32 = 0;
  /** By how much the vehicle file says that a healthy actuator falls short. */
  deadBandRad: f32 = 0;
  /** False while an actuator that counts from anywhere has yet to learn where straight ahead is. */
  hasSteeringZero: bool = true;
  /** What a healthy actuator would be doing. */
  expectedRad: f32 = 0;
  expectedRateRadps: f32 = 0;

  fixState: FixState = FixState.Missing;
  /** Since the last fix that was used. */
  fixAgeUs: i32 = 0;
  /** Whether there is a pose at all, and whether its heading is good. */
  hasPose: bool = false;
  hasHeading: bool = false;
  /** Two standard deviations, of what dead reckoning has added; and whether roll is wanted and not coming. */
  positionErrorM: f32 = 0;
  isRollLost: bool = false;
  speedMps: f32 = 0;
  /** Two standard deviations, which on rough ground is much. */
  speedErrorMps: f32 = 0;

  /** Whether the path is a manoeuvre's, which starts at rest and may reverse. */
  isManeuver: bool = false;
  /** Why there is no path to follow, or `None`. */
  pathTrouble: Reason = Reason.None;
  /** Whether there is still some path to steer by, as when the vehicle has run off its end. */
  hasPath: bool = false;
  offsetM: f32 = 0;
  headingErrorRad: f32 = 0;
  /** Whether the driver steers, and the ECU only takes a share, from 0 to 1. */
  isAssisting: bool = false;
  share: f32 = 0;
  /** What the tracker asks for. */
  wantedRad: f32 = 0;
}
