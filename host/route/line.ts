/** A point as a file gives it: metres east and north, or degrees of longitude and latitude. */
export interface SourcePoint {
  east: number;
  north: number;
  leftM?: number;
  rightM?: number;
  /** Where it stands in the file, for messages. */
  place: string;
}

/** One line found in a file. */
export interface SourceLine {
  name: string;
  isGeographic: boolean;
  points: SourcePoint[];
}
