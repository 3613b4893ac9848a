// Manoeuvres: from one pose and steering angle to another. In place of `start`, these calls turn either module into a
// bare manoeuvre planner. Positions count from the start's.
//
//   maneuverStart()        lays out memory, and takes a `Request` from the mailbox; returns 0 if its settings are bad
//   maneuverEdge(x0, y0, x1, y1)   adds an edge of an obstacle, with the obstacle on its left
//   maneuverPlan()         does one bounded slice; returns an `Outcome`, and leaves a `Result` in the mailbox
//   maneuverAt(seconds)    leaves the `Control` for a moment in the mailbox

export enum Method {
  Auto = 0,
  Flatness = 1,
  Polynomial = 2,
  Symmetric = 3,
  /** Only as a result of `Auto`: the symmetric curve as a quintic, which also meets both steering angles. */
  SymmetricQuintic = 4,
  /** Only as a result of `Auto`: lines and arcs joined by clothoids, with changes of direction. */
  Turns = 5,
}

export enum Outcome {
  None = 0,
  Working = 1,
  Planned = 2,
  /** The limit that was in the way. */
  SteeringAngle = 3,
  SteeringRate = 4,
  Obstacle = 5,
  StartBlocked = 6,
  GoalBlocked = 7,
  TooManyEdges = 8,
  TooFar = 9,
  /** The curve comes to a point, where it has no heading. */
  Cusp = 10,
  /** No frame has both headings within 90 degrees of its x axis and the goal off its y axis. */
  NoFrame = 11,
  /** Nothing tells the ECU the gear, and at a creep its receiver cannot tell forwards from backwards. */
  NoGearSignal = 12,
}

/** What the ECU is doing about a goal. */
export enum ManeuverPhase {
  Idle = 0,
  /** For a standstill and a heading. */
  Waiting = 1,
  Planning = 2,
  /** At a standstill, until it is engaged, in the wanted gear and with the wheels turned for the next leg. */
  Shifting = 3,
  Driving = 4,
  Stopping = 5,
  Arrived = 6,
  Refused = 7,
  /** Steering ended on the way. */
  Abandoned = 8,
}

/** Indices of f32 values. */
export enum Request {
  Method = 0,
  StartHeading = 1,
  /** tan(steering angle) / wheelbase */
  StartCurvature = 2,
  GoalX = 3,
  GoalY = 4,
  GoalHeading = 5,
  GoalCurvature = 6,
  MaxCurvature = 7,
  /** The symmetric method's k in metres, negative in reverse; or 0 for the distance. */
  Reach = 8,
  /** Above 1, moves the goal out by this factor until the steering fits. */
  Stretch = 9,
  /** Above 0, runs through a single curve evenly in this time, as the paper does. */
  DurationS = 10,
  /** The image's settings follow. */
  Settings = 11,
}

/** Indices of f32 values. */
export enum Result {
  Method = 0,
  DurationS = 1,
  /** What `Stretch` has multiplied the goal's position by. */
  GoalScale = 2,
  PeakCurvature = 3,
  MarginM = 4,
  /** Poses that the search kept. */
  Nodes = 5,
}

/** Indices of f32 values. */
export enum Control {
  X = 0,
  Y = 1,
  HeadingRad = 2,
  SteerRad = 3,
  /** Along the ground, negative in reverse. Over the wheel's radius, these are the paper's v1 for each kind of drive. */
  RearSpeedMps = 4,
  FrontSpeedMps = 5,
  SteerRateRadps = 6,
  Direction = 7,
}

/** What the ECU has room for. The workshop has `WorkshopFactor` times as much. */
export enum Room {
  Edges = 64,
  Nodes = 280,
  WorkshopFactor = 16,
  /** From start to goal. */
  DistanceM = 1000,
}
