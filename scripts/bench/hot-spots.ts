import { Drive } from "../../host/bench/drive.js";
import { driveInLockStep } from "../../host/bench/lock-step.js";
import { DEFAULT_CONDITIONS } from "../../host/bench/world/conditions.js";
import { packQp } from "../../host/formats/qp/problem.js";
import { realRoutes } from "./budgets.js";
import { type Counts, profileOf, totalOf } from "./profile.js";
import { corridorQps } from "./qp.js";
import { hasShared } from "./shared.js";
import { percent, printTable } from "./table.js";

const SHOWN = 10;
const DISTANCE_M = 20;

function printCounts(title: string, counts: Counts): void {
  const most = [...counts].sort(([, a], [, b]) => b - a).slice(0, SHOWN);
  const method = "The module's instructions on the emulated STM32. What is inlined counts towards its caller.";
  printTable(
    `Profile: ${title}`,
    method,
    ["Function", "Instructions", "Share"],
    most.map(([name, count]) => [name, count, percent(count / totalOf(counts))]),
  );
}

export async function benchHotSpots(): Promise<void> {
  if (!hasShared("the profiles")) return;
  const solving = await profileOf(new Uint8Array(), async (target) => {
    for (const { qp } of corridorQps()) await target.solve(packQp(qp));
  });
  printCounts("the twelve corridor QPs, with their transfer", solving.rest);
  const lap = realRoutes().Norisring;
  const drive = new Drive({ ...lap, plan: lap.path, conditions: DEFAULT_CONDITIONS, distanceM: DISTANCE_M });
  const driving = await profileOf(lap.image, (target) => driveInLockStep(drive, target));
  printCounts(`the worst tick in Norisring's first ${DISTANCE_M} m`, driving.worstTick);
  printCounts("planning, from the start to there", driving.rest);
}
