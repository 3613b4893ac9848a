import { minOf, rounded } from "../../base/numbers.js";
import type { Summary } from "../assess.js";
import type { Scenario } from "./file.js";

/** Each criterion that a drive did not meet, in words. */
export function failuresOf(expected: Scenario["expect"], summary: Summary): string[] {
  const { events, faults, outcome } = summary;
  const release = events.find(
    ({ state }, index) => state === "standby" && events.slice(0, index).some((event) => event.state === "engaged"),
  );
  const reactionS =
    release && faults.length > 0 ? rounded(release.timeS - minOf(faults, (fault) => fault.atS), 3) : Infinity;
  const atMost = (what: string, value: number, limit: number | undefined): string[] =>
    limit === undefined || value <= limit ? [] : [`${what} was ${value}, over ${limit}`];
  const { min_clearance_m: leastM = -Infinity, release_reason: reason = release?.reason } = expected;
  const roomM = Math.min(summary.minClearanceM, summary.obstacles?.minRoomM ?? Infinity);
  return [
    ...(outcome === expected.outcome
      ? []
      : [`the outcome was ${outcome}, not ${expected.outcome}: ${summary.message}`]),
    ...atMost("rms_cross_track_m", summary.crossTrackM.rms, expected.rms_cross_track_m),
    ...atMost("max_cross_track_m", summary.crossTrackM.max, expected.max_cross_track_m),
    ...(roomM >= leastM ? [] : [`min_clearance_m was ${roomM}, under ${leastM}`]),
    ...(reason === release?.reason ? [] : [`release_reason was ${release?.reason ?? "none"}, not ${reason}`]),
    ...atMost("parking_error_m", summary.parking?.errorM ?? Infinity, expected.parking_error_m),
    ...atMost("released_within_s", reactionS, expected.released_within_s),
    ...atMost("max_missed_deadlines", summary.realTime?.missedDeadlines ?? 0, expected.max_missed_deadlines),
  ];
}
