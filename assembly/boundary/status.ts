// What the ECU says of itself on CAN. steerline.dbc holds the same tables, and docs/safety.md explains them.

export enum State {
  /** Not steering, and something stands in the way of engaging. */
  Standby = 0,
  Ready = 1,
  Engaged = 2,
  /** Still steering, but about to let go: the driver must take the wheel. */
  Handover = 3,
  /** Assist mode is on, and the driver steers. It becomes `Engaged` by itself for as long as it takes a share. */
  Watching = 4,
}

/** Why the state changed, or what stands in the way of engaging. */
export enum Reason {
  None = 0,
  PowerOn = 1,
  AllClear = 2,
  Requested = 3,
  Cancelled = 4,
  NoImage = 5,
  LateTick = 6,
  BusOff = 7,
  NotANumber = 8,
  FeedbackLost = 9,
  FeedbackCorrupt = 10,
  ActuatorFault = 11,
  NotFollowing = 12,
  DriverOverride = 13,
  RequestLost = 14,
  NotInForwardGear = 15,
  NoFix = 16,
  PoorFix = 17,
  PositionJump = 18,
  NoHeading = 19,
  NoPath = 20,
  OffPath = 21,
  WrongHeading = 22,
  TooSlow = 23,
  TooFast = 24,
  WheelTurned = 25,
  RouteEnd = 26,
  RoadBlocked = 27,
  ActuatorNotReady = 28,
  JustReleased = 29,
  GoalReached = 30,
  GoalRefused = 31,
  WrongWay = 32,
  NoTorqueSignal = 33,
  Assisting = 34,
  NoSteeringZero = 35,
  NoRoll = 36,
  /** The obstacle sensor is silent, or says that it cannot see. */
  SensorLost = 37,
}

/** What became of the latest position from the receiver. */
export enum FixState {
  /** None has come lately. */
  Missing = 0,
  Used = 1,
  /** Its quality, or the error that the receiver reports, is not good enough. */
  Poor = 2,
  /** It is too far from where the vehicle can be. */
  Jumped = 3,
  /** It is used, but the fixes have not agreed for long enough to be trusted. */
  Settling = 4,
}

export enum RollState {
  /** The vehicle file gives no height for the antenna. */
  Unused = 0,
  Used = 1,
  Lost = 2,
}

export enum Gear {
  Unknown = 0,
  Forward = 1,
  Reverse = 2,
  Neutral = 3,
}

/** The next thing on the path. */
export enum RoadAhead {
  Straight = 0,
  LeftBend = 1,
  RightBend = 2,
}

/** The identifiers of the default protocol. */
export enum CanId {
  SteerCommand = 0x100,
  SteerFeedback = 0x110,
  DriverRequest = 0x120,
  GoalX = 0x130,
  GoalY = 0x131,
  ObstaclePlace = 0x140,
  ObstacleShape = 0x141,
  ObstacleScan = 0x142,
  Nudge = 0x150,
  Status = 0x200,
  Pose = 0x201,
  Tracking = 0x202,
  Route = 0x203,
  Diagnostics = 0x204,
  Maneuver = 0x205,
  Avoidance = 0x206,
  Learnt = 0x207,
  Field = 0x208,
}

/** J1939's SSI2 and ARI, from any source and with any priority: the bits of an extended data frame that say so. */
export enum InertialId {
  Ssi2 = -0x7f0fd700,
  Ari = -0x7f0fd600,
  Mask = -0x3c000100,
}
