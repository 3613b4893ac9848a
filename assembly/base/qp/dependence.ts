// Verdicts on a row that depends on the active ones: as a'x >= b, its normal is their combination r.
import { lesser } from "../math/scalar";
import { Floats } from "../memory/floats";
import { Iterate } from "./iterate";
import { termMagnitude } from "./pricing";
import { Problem } from "./problem";
import { Row, RowState } from "./rows";
import { CERTIFICATE, MAX_AMPLIFICATION, REDUNDANT_FLOOR, REDUNDANT_VIOLATION } from "./tolerances";

function missOf(row: Row, sign: f32, x: Floats, size: i32): f32 {
  return sign * ((sign > 0 ? row.lower : row.upper) - row.dot(x, x[size - 1]));
}

/** Whether the active rows' bounds imply this row's, whatever rounding has done to x. */
export function isImplied(row: Row, sign: f32, r: Floats, iterate: Iterate): bool {
  const size = iterate.factors.size;
  const own = termMagnitude(row, iterate.x, size);
  let miss = missOf(row, sign, iterate.x, size);
  let magnitude = own;
  for (let k = 0; k < iterate.activeRows.length; k++) {
    const other = iterate.activeRows.at(k);
    miss -= r[k] * missOf(other, other.sign, iterate.x, size);
    magnitude += abs(r[k]) * termMagnitude(other, iterate.x, size);
  }
  return miss <= REDUNDANT_VIOLATION * lesser(magnitude, MAX_AMPLIFICATION * own) + REDUNDANT_FLOOR;
}

/** Whether the rows that were taken to be implied do hold at x. */
export function impliedRowsHold(problem: Problem, x: Floats): bool {
  const size = problem.size;
  let row = problem.rows.head;
  for (let left = problem.rows.count; left > 0; left--) {
    if (row.state == RowState.Redundant) {
      const allowed =
        REDUNDANT_VIOLATION * (termMagnitude(row, x, size) + row.norm * x.maxMagnitude(size)) + REDUNDANT_FLOOR;
      if (!(missOf(row, 1, x, size) <= allowed && missOf(row, -1, x, size) <= allowed)) return false;
    }
    row = row.next;
  }
  return true;
}

/** Farkas: the normals must really cancel, not merely look so through J, and the bounds must clearly fail to. */
export function provesInfeasible(row: Row, sign: f32, r: Floats, iterate: Iterate, scratch: Floats): bool {
  const size = iterate.factors.size;
  let length = row.norm;
  let gap = sign > 0 ? row.lower : -row.upper;
  let bounds = abs(gap);
  scratch.clear(size);
  row.addTo(scratch, size, sign);
  for (let k = 0; k < iterate.activeRows.length; k++) {
    const other = iterate.activeRows.at(k);
    other.addTo(scratch, size, -other.sign * r[k]);
    length += abs(r[k]) * other.norm;
    gap -= r[k] * other.sign * other.activeBound;
    bounds += abs(r[k] * other.activeBound);
  }
  return scratch.maxMagnitude(size) <= CERTIFICATE * length && gap > CERTIFICATE * bounds;
}
