// The Wasm boundary: what passes through the exports of ecu.ts. The host imports this file, and the boards' C header
// is generated from it.
//
// The module does no I/O and has no clock. Its one import, `board.readImage(offset, address, bytes)`, copies part of the
// route image into its memory. Its output depends only on the image and on the sequence of these calls:
//
//   start(imageBytes)            lays out memory and forgets everything
//   receiveGnss(count, timeUs)   takes `count` receiver bytes from the mailbox; the first arrived at `timeUs`
//   receiveCan(count)            takes `count` frames from the mailbox
//   tick(timeUs)                 runs the controller, at 100 Hz; returns how many frames it left in the mailbox
//   plan()                       does one bounded slice of planning; returns `Slice` flags
//
// Three more calls change nothing, so they need not be recorded:
//
//   state()                      the supervisor's `State`
//   imageState()                 the `ImageState`
//   will()                       leaves the frames that release the actuator, for the board to send if the module dies
//
// Times are microseconds on any monotonic clock, and may wrap. `mailbox()` gives the mailbox's address, which never
// changes. In place of `start`, the `qp` calls turn the module into a bare solver:
//
//   qpStart(variables, rowBytes) lays out memory for a problem; returns 0 if it does not fit
//   qpLoad(count)                takes the next `count` f32 of the problem from the mailbox (see qp/loader.ts)
//   qpSolve()                    does one bounded slice; returns a `QpStatus`
//   qpResult(first)              leaves the iteration count (i32), then x from index `first`, in the mailbox
//
// boundary/maneuver.ts has the calls that turn it into a bare manoeuvre planner.

export enum Mailbox {
  Bytes = 512,
}

export enum Timing {
  TickUs = 10000,
}

/** Byte offsets in a CAN frame. */
export enum Frame {
  /** u32, with `FrameFlag` bits as in Linux's SocketCAN */
  Id = 0,
  /** u32 */
  Length = 4,
  Data = 8,
  Bytes = 16,
}

export enum FrameFlag {
  Extended = -0x80000000,
  Remote = 0x40000000,
  /** Not a frame but news from the board: the CAN controller has left the bus, or the engage pin's level is in byte 0. */
  Error = 0x20000000,
  BusOff = 0x40,
  EngagePin = 0x10000,
  /** With `Error` and its usual identifier: a report that is kept off the bus. The board only passes it on to the link. */
  Muted = 0x20000,
  /** With `Error`: the data of a FIELD_NUDGE that came over the link, wherever that message is on the bus. */
  LinkNudge = 0x40000,
}

/** Flags returned by `plan`. None means that there is nothing to do until the next tick. */
export enum Slice {
  Worked = 1,
  /** The work belongs to a replan of the running path, rather than to start-up or the first plan. */
  Replanning = 2,
  EndedReplan = 4,
  /** A new span of path is in the mailbox. */
  Published = 8,
}

/** Byte offsets in a published span: a cubic in u, to be followed from u = `From` to `To`. */
export enum SpanRecord {
  /** i32, map grid */
  OriginX = 0,
  OriginY = 4,
  /** Four f32 each, metres from the origin, constant term first */
  X = 8,
  Y = 24,
  /** f32 */
  From = 40,
  To = 44,
  /** f32: where it crosses a closed route's start line, or -1 */
  LapLine = 48,
  /** i32 */
  StationMm = 52,
  /** f32 */
  SpeedLimitMps = 56,
  MarginM = 60,
  /** i32: counts from 0 in each path. A span takes the place of those with its number and above. */
  Sequence = 64,
  /** f32: 1, or -1 if it is driven in reverse. The cubic runs the way that the vehicle moves. */
  Direction = 68,
  Bytes = 72,
}

export enum PlannerState {
  /** It does not know where on the route the vehicle is. */
  Waiting = 0,
  Planning = 1,
  /** The path reaches the end of the route. */
  Finished = 2,
  /** No path goes on. What has been published stays in force. */
  Blocked = 3,
}

export enum QpStatus {
  Running = 0,
  Optimal = 1,
  Infeasible = 2,
  NotConvex = 3,
  OutOfIterations = 4,
  /** Singular, or too ill-conditioned for single precision to vouch for the answer. */
  IllConditioned = 5,
}

/** Storage of one row of a QP: a header, and its coefficients from the first non-zero to the last. */
export enum QpRow {
  HeaderBytes = 16,
}
