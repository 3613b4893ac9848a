// Turns that link two parts of a path: the manoeuvre planner's three moves, offered one at a time, so that the host
// can hold each against a field's boundary. These calls are the workshop's. Positions count from the start's.
//
//   linkStart(curvature, sharpness)   lays out memory, and takes the image's settings from the mailbox; returns 0 if they are bad
//   linkBegin(heading, curvature, x, y, heading, curvature)   from one state to another, both driven forwards
//   linkNext(mostM, mayReverse)       leaves the next cheapest turn's pieces in the mailbox; returns how many, or 0

/** Indices of f32 values. */
export enum LinkPiece {
  /** Negative in reverse. */
  DistanceM = 0,
  Curvature = 1,
  EndCurvature = 2,
  Count = 3,
}
