import { basename } from "node:path";
import { fixed, RAD_PER_DEG } from "../base/numbers.js";
import type { Calibration } from "../calibration/calibrate.js";
import type { Finding } from "../calibration/findings.js";
import type { Signal } from "../calibration/signal.js";
import { chart, mapOf, Plotter } from "./compose.js";
import type { ReportData, Series } from "./data.js";

export function describeFinding({ key, verdict, old, new: value, twoSigma, advice }: Finding): string {
  if (verdict === "changed") return `${key}: ${old} becomes ${value} ± ${twoSigma}`;
  return `${key}: stays ${old}. ${verdict === "confirmed" ? `The drive agrees, to ± ${twoSigma}.` : advice}`;
}

export function calibrationVerdict({ failure, findings, usedS }: Calibration): string {
  const count = (verdict: Finding["verdict"]): number =>
    findings.filter((finding) => finding.verdict === verdict).length;
  return (
    failure ??
    `From ${fixed(usedS, 0)} s of driving: ${count("changed")} changed, ${count("confirmed")} confirmed, and ${count("not shown")} not shown.`
  );
}

/** The measurements against the model of the old file and of the new. */
export function calibrationReport(name: string, calibration: Calibration): ReportData {
  const { motion, actuator } = calibration.fits;
  const [before, after] = motion ? [motion.compare(motion.before), motion.compare(motion.after)] : [[], []];
  const samples = after.map((fix) => ({ ...fix, heading: fix.courseRad }));
  const site = { points: [{ x: 0, y: 0, leftM: 0, rightM: 0 }], isClosed: false };
  const plot = new Plotter(samples);
  const both = (of: (compared: (typeof after)[0]) => number): Series[] => [
    plot.series("old file", "flatness", (_, index) => of(before[index])),
    plot.series("new file", "planned", of),
  ];
  const degreesOf = (label: string, role: Series["role"], of: Signal, less?: Signal): Series =>
    plot.series(label, role, ({ timeS }) => {
      const degrees = (of.at(timeS, 0.35) - (less?.at(timeS, 0.35) ?? 0)) / RAD_PER_DEG;
      return Number.isNaN(degrees) ? null : degrees;
    });
  const [was, is] = actuator ? [actuator.compare(actuator.before), actuator.compare(actuator.after)] : [];
  const { errorM } = calibration;
  return {
    title: basename(name),
    subtitle:
      "A logged drive, against the vehicle file's model before and after calibrating. Each ± is two standard deviations.",
    verdict: calibrationVerdict(calibration),
    isGood: calibration.failure === undefined,
    tiles: Object.entries(errorM ?? {}).map(([when, metres]) => ({
      label: `Fixes from the model, RMS, ${when}`,
      value: `${fixed(100 * metres, 1)} cm`,
    })),
    ...mapOf(site, calibration.vehicle, [], samples),
    ...plot.axis("time, s", ({ timeS }) => timeS, site),
    charts: [
      chart(
        "Turn rate of the antenna's track, °/s",
        plot.series("measured", "actual", ({ turnRadps }) => turnRadps / RAD_PER_DEG),
        both(({ modelTurnRadps }) => modelTurnRadps / RAD_PER_DEG),
      ),
      chart(
        "Fixes to the left of the model, over 5 s at a time, cm",
        both(({ offsetM }) => 100 * offsetM),
      ),
      ...(was && is
        ? [
            chart(
              "Road-wheel angle while engaged, °",
              degreesOf("measured", "actual", is.measured),
              degreesOf("old file", "flatness", was.modelled),
              degreesOf("new file", "planned", is.modelled),
            ),
            chart(
              "That angle less the model's, °",
              degreesOf("old file", "flatness", was.measured, was.modelled),
              degreesOf("new file", "planned", is.measured, is.modelled),
            ),
          ]
        : []),
      chart(
        "Speed, m/s",
        plot.series("measured", "actual", ({ speedMps }) => speedMps),
      ),
    ],
    events: calibration.findings.map((finding) => ({ text: describeFinding(finding), isAlarm: false })),
  };
}
