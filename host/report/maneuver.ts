import { Method, Outcome } from "../../assembly/boundary/maneuver.js";
import { degrees, RAD_PER_DEG } from "../base/numbers.js";
import { type Drivetrain, wheelSpeedRadps } from "../planning/maneuver/controls.js";
import { unhindered } from "../planning/maneuver/explain.js";
import { type Maneuver, type Moment, steerLimitRad } from "../planning/maneuver/plan.js";
import { momentsOf } from "../planning/maneuver/sample.js";
import type { ManeuverSummary } from "../planning/maneuver/summary.js";
import { chart, mapOf, Plotter } from "./compose.js";
import type { ReportData, Series } from "./data.js";

const STEPS = 1500;
/** The paper's T, for when there is no manoeuvre to take the time from. */
const PAPER_S = 100;
const RIVALS = { flatness: Method.Flatness, polynomial: Method.Polynomial, symmetric: Method.Symmetric } as const;

export function maneuverTiles(summary: ManeuverSummary): ReportData["tiles"] {
  const { method, lengthM, durationS, directionChanges, maxSteerDeg, minClearanceM } = summary;
  return [
    { label: "Method", value: method },
    { label: "Length and time", value: `${lengthM.toFixed(2)} m, ${durationS.toFixed(0)} s` },
    { label: "Changes of direction", value: String(directionChanges) },
    { label: "Steering, peak", value: `${maxSteerDeg.toFixed(1)}°` },
    ...(minClearanceM === undefined ? [] : [{ label: "Least room", value: `${(100 * minClearanceM).toFixed(0)} cm` }]),
  ];
}

/** The manoeuvre, if there is one, beside the paper's three curves to the same goal in the same time. */
export function maneuverReport(
  maneuver: Maneuver,
  summary: ManeuverSummary | undefined,
  verdict: string,
  drivetrain: Drivetrain,
): ReportData {
  const { request } = maneuver;
  const { vehicle, obstacles = [], from } = request;
  const [durationS, to] = summary ? [maneuver.durationS || PAPER_S, maneuver.goal] : [PAPER_S, request.to];
  const rivals = (Object.keys(RIVALS) as (keyof typeof RIVALS)[])
    .map((role) => ({ role, curve: unhindered({ ...request, to, method: RIVALS[role], durationS }) }))
    .filter(({ curve }) => curve.outcome === Outcome.Planned)
    .map(({ role, curve }) => ({
      role,
      label: `${role} (${degrees(curve.peakSteerRad)})`,
      moments: momentsOf(curve, STEPS),
    }));
  const own = summary ? momentsOf(maneuver, STEPS) : [];
  const plot = new Plotter(summary ? own : (rivals.at(0)?.moments ?? []));
  const compared = (valueOf: (moment: Moment) => number): Series[] => [
    ...rivals.map(({ role, moments }) => plot.series(role, role, (_, index) => valueOf(moments[index]))),
    ...(summary ? [plot.series("path", "planned", valueOf)] : []),
  ];
  const site = { points: [{ ...from, leftM: 0, rightM: 0 }], isClosed: false, scene: { obstacles, goal: to } };
  return {
    title: "manoeuvre",
    subtitle:
      "From the ECU's planner on Node. Minh's three curves are drawn without limits or obstacles, each with its peak steering.",
    verdict,
    isGood: summary !== undefined,
    tiles: summary ? maneuverTiles(summary) : [],
    ...mapOf(site, vehicle, own, [], rivals),
    ...plot.axis("time, s", (moment) => moment.timeS, site),
    charts: [
      chart(
        "Road-wheel angle, °",
        compared((moment) => moment.steerRad / RAD_PER_DEG),
        plot.limits(() => steerLimitRad(request) / RAD_PER_DEG),
      ),
      chart(
        "Heading, °",
        compared((moment) => moment.heading / RAD_PER_DEG),
      ),
      chart(
        `Speed of the ${drivetrain.drive} wheels, rad/s`,
        compared((moment) => wheelSpeedRadps(moment, drivetrain)),
      ),
      chart(
        "Steering rate, °/s",
        compared((moment) => moment.steerRateRadps / RAD_PER_DEG),
        plot.limits(() => vehicle.steer_rate_radps / RAD_PER_DEG),
      ),
    ],
    events: [],
  };
}
