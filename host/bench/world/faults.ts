import { InputError, quoted } from "../../base/errors.js";

export const FAULT_KINDS = {
  "gps-loss": "the receiver falls silent",
  "gps-jump": "positions move 2 m to the left, still marked RTK fixed",
  "gps-float": "RTK drops to float, and positions wander by decimetres",
  "gps-garbage": "the serial line garbles every sentence",
  "roll-loss": "the sensor of roll and pitch falls silent",
  "sensor-loss": "the obstacle sensor falls silent",
  "can-loss": "the actuator's frames are lost",
  "can-corrupt": "a bit flips in each of the actuator's frames",
  "bus-off": "the ECU's CAN controller leaves the bus",
  "request-loss": "the driver's frames are lost",
  "actuator-stuck": "the actuator stops moving and says nothing",
  "actuator-fault": "the actuator reports a fault and lets go",
  "driver-override": "the driver takes the wheel",
  "late-tick": "the ECU gets only every fifth tick",
};

export type FaultKind = keyof typeof FAULT_KINDS;

export interface Fault {
  kind: FaultKind;
  atS: number;
  /** Without it, the fault lasts to the end. */
  durationS?: number;
}

/** KIND@SECONDS or KIND@SECONDS+DURATION */
export function parseFault(text: string): Fault {
  const match = /^([^@]+)@(\d+\.?\d*|\.\d+)(?:\+(\d+\.?\d*|\.\d+))?$/.exec(text);
  if (!match)
    throw new InputError(
      `--fault ${quoted(text)}: write KIND@SECONDS or KIND@SECONDS+DURATION, as in gps-loss@20+0.5.`,
    );
  const [, kind, at, duration] = match as (string | undefined)[];
  if (!Object.hasOwn(FAULT_KINDS, kind ?? "")) {
    throw new InputError(`--fault ${quoted(text)}: no such fault. Choose from ${Object.keys(FAULT_KINDS).join(", ")}.`);
  }
  return {
    kind: kind as FaultKind,
    atS: Number(at),
    ...(duration === undefined ? {} : { durationS: Number(duration) }),
  };
}

/** Whether a fault of some kind is present at a time. */
export function isActive(faults: readonly Fault[], kind: FaultKind, timeS: number): boolean {
  const time = timeS + 1e-9;
  return faults.some(
    (fault) => fault.kind === kind && time >= fault.atS && time < fault.atS + (fault.durationS ?? Infinity),
  );
}
