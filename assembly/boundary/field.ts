// What a route image holds for work in a field: where the implement is down, and the lines of parallel passes.

/** The table of work is i32 stations on the whole route, in mm: the implement goes down at the first, up at the next... */
export enum WorkSwitch {
  Bytes = 4,
}

/** Byte offsets in a line whose exact parallels are some of the passes. Pass n is n widths to the left of the route. */
export enum PassLine {
  /** i32: where its `PathSegment`s are in the image. Their stations are along the line itself. */
  SegmentsAt = 0,
  SegmentCount = 4,
  FirstPass = 8,
  LastPass = 12,
  /** i32: the pass that is the line itself */
  OwnPass = 16,
  /** i32: 1 if a bend of it has been eased */
  IsEased = 20,
  Bytes = 24,
}

/** What the packer must keep to. */
export enum PassLimit {
  Lines = 512,
  /** ECU_FIELD has 16 bits for the number. */
  Pass = 32000,
}
