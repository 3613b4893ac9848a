import type { EcuCalls } from "../../host/ecu/ecu.js";
import { compileVariant } from "./variant.js";

export interface BaselineCalls extends EcuCalls {
  useIntegral(gainPerM2: number): void;
  usePurePursuit(lookAheadM: number): void;
  useStanley(gainPerS: number, yawDampingS: number, isForRear: boolean): void;
}

/** The ECU module with assembly/workshop/baselines/tracker.ts in place of its own tracker. */
export function buildBaselines(): Promise<WebAssembly.Module> {
  return compileVariant("assembly/workshop/baselines/ecu.ts", (file, text) =>
    file === "assembly/control/tracker/tracker.ts"
      ? 'export { Tracker } from "../../workshop/baselines/tracker";'
      : text,
  );
}
