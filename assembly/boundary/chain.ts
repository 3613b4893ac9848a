// Route preparation, in the workshop module only. Both planners take a table that the host writes into memory, and leave
// a chain of lines, arcs and clothoids. Positions are f64 metres, since a chain may be 100 km long.
//
//   turnsStart(vertices, edges, marks)   takes a `TurnsRequest` from the mailbox and lays out memory; returns the address of
//                                        the tables, which follow each other in that order, or 0 if the settings are bad
//   turnsPlan()                          returns a `TurnsOutcome`, and leaves a `TurnsResult` in the mailbox
//   turnsCentres(vertex)                 starts on the centres that were admissible for a turn
//   turnsNextCentre()                    leaves the next one's x and y in the mailbox; returns 0 when there are no more
//
//   teachStart(fixes)                    the same for a `TeachRequest`, and the table of one stretch's fixes
//   teachRun()                           fits it
//   teachLandmark(kind, index)           leaves a `Landmark`'s x and y in the mailbox; returns 0 if there is no such one
//   teachCurvature(metres)               the filtered recording's
//
//   chainCount()                         the number of segments
//   chainAt(segment, metres)             leaves a `ChainPoint` in the mailbox

/** Indices of f64 values. */
export enum ChainPoint {
  X = 0,
  Y = 1,
  HeadingRad = 2,
  Curvature = 3,
  /** Of the whole segment. */
  EndCurvature = 4,
  LengthM = 5,
}

/** Indices of f32 values. */
export enum TurnsRequest {
  RadiusM = 0,
  MarginM = 1,
  /** Above 0, joints are eased by clothoids whose curvature changes this much per metre. */
  Sharpness = 2,
  /** The image's settings follow. */
  Settings = 3,
}

/** The f64 values in a row of each table. */
export enum TurnsTable {
  /** x, y */
  Vertex = 2,
  /** From x, y; to x, y; centre x, y, or NaN for a straight one; and the obstacle's number. At most a quarter turn. */
  Edge = 7,
  /** x and y of a point inside each obstacle. */
  Mark = 2,
}

export enum TurnsLimit {
  Vertices = 20000,
  Edges = 40000,
}

export enum TurnsOutcome {
  Planned = 0,
  /** An obstacle is in the way; or with none named, the turns are too close for the radius. */
  Blocked = 1,
  /** There are lines and arcs, but with their joints eased they come too near an obstacle. */
  NotEased = 2,
}

/** Indices of i32 values. */
export enum TurnsResult {
  /** Where it failed, and the obstacle or -1. */
  Vertex = 0,
  Obstacle = 1,
  /** Arcs that stand for several turns, and arcs that swing wide for one. */
  Merged = 2,
  Swings = 3,
}

/** Indices of f32 values. */
export enum TeachRequest {
  ToleranceM = 0,
  /** What the fit aims for, once the noise is averaged out. */
  AimM = 1,
  LengthM = 2,
  /** The image's settings follow. */
  Settings = 3,
}

/** Indices of f64 values in a row. */
export enum TeachTable {
  /** The host's: the antenna's position, and the distance along the line through the fixes. */
  X = 0,
  Y = 1,
  NominalM = 2,
  /** Afterwards: where along the chain the rear axle was. */
  StationM = 3,
  Fix = 6,
}

/** In one stretch. */
export enum TeachLimit {
  Fixes = 100000,
  /** In the vehicle's least turning radii. */
  Length = 10000,
}

export enum Landmark {
  StraightStart = 0,
  StraightEnd = 1,
  /** A corner's point of greatest curvature. */
  Apex = 2,
}
