// Obstacles on the route. The ECU learns of them over CAN. The workshop can also rehearse a route among them, with the
// ECU's local planner and a vehicle that is always on its path:
//
//   rehearseStart(imageBytes, fromPose)   returns the `ImageState`. With `fromPose`, the path begins at the x, y and heading
//                                         in the mailbox (f32, from the route's first point), and keeps its offset
//   rehearseSight(id)                     takes a `Detection` from the mailbox
//   rehearseNext()                        returns a `Rehearsed`
//   rehearseNode(index)                   leaves a `GraphNode` of the last detour in the mailbox; 0 if there is no such node
//   rehearseEdge(from, to)                whether the graph has that edge
//   rehearsePoint(along, offset)          leaves the x and y (f64) of a place in the graph's frame in the mailbox

/** What the ECU is doing about obstacles. */
export enum Avoidance {
  Clear = 0,
  Passing = 1,
  /** It has no way past one, and advises a speed that follows it or stops behind it. */
  Following = 2,
  /** The sensor is lost, and it advises a stop. */
  Blind = 3,
}

export enum Detections {
  /** What the ECU holds, and the workshop. */
  Held = 12,
  HeldInWorkshop = 32,
  /** One that has not been reported for this long is forgotten. */
  LifeUs = 500000,
  /** A sensor that is counted on is lost after this long a silence, before what it last saw is forgotten. */
  SilenceUs = 350000,
}

/** Indices of f64 values. Positions count from the route's first point. */
export enum Detection {
  X = 0,
  Y = 1,
  HeadingRad = 2,
  LengthM = 3,
  WidthM = 4,
  SpeedMps = 5,
}

export enum Rehearsed {
  /** No path goes on. */
  Stopped = 0,
  Finished = 1,
  /** A span is in the mailbox. */
  Published = 2,
  /** A detour has been taken, whose graph can be read. The mailbox has its `Need`. */
  Revised = 3,
  /** The vehicle has moved on, and wants the obstacles again. The mailbox has its x, y and seconds (f64), and its span's sequence (i32). */
  Moved = 4,
}

/** Indices of f32 values. */
export enum Need {
  Curvature = 0,
  Share = 1,
}

export enum NodeKind {
  Source = 0,
  Direction = 1,
  Corner = 2,
  Following = 3,
  Destination = 4,
}

/** Indices of f32 values. */
export enum GraphNode {
  Kind = 0,
  AlongM = 1,
  OffsetM = 2,
  /** The next node of the chosen way, or -1. */
  Next = 3,
}
