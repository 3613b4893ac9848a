import { ActuatorHeader, ActuatorKind, KeyaVariant } from "../../../assembly/boundary/actuator.js";
import { Timing } from "../../../assembly/boundary/calls.js";
import { CanId } from "../../../assembly/boundary/status.js";
import { minOf } from "../../base/numbers.js";
import { layoutOf } from "../../formats/actuator/layout.js";
import { isSent, type MessageLayout } from "../../formats/actuator/message.js";
import { type Actuator, keyaRatio } from "../../formats/actuator/schema.js";
import type { Placement } from "../../formats/can/placement.js";
import { packSignalTable } from "./signal-table.js";

/** Feedback may miss two frames, and be silent this long at the least. */
const LEAST_TIMEOUT_MS = 60;
/** Machine information comes only every 100 ms. */
const ISOBUS_TIMEOUT_MS = 150;

function header(kind: ActuatorKind, periodMs: number, timeoutMs: number): Buffer {
  const bytes = Buffer.alloc(ActuatorHeader.Bytes);
  bytes.writeInt32LE(kind, ActuatorHeader.Kind);
  bytes.writeInt32LE((periodMs * 1000) / Timing.TickUs, ActuatorHeader.PeriodTicks);
  bytes.writeInt32LE(timeoutMs * 1000, ActuatorHeader.TimeoutUs);
  return bytes;
}

function timeoutMs(periodMs: number): number {
  return Math.max(LEAST_TIMEOUT_MS, 3.5 * periodMs);
}

/** Each feedback message has its own timeout, so that a slow heartbeat does not excuse a silent angle. */
function packSignals(layouts: readonly MessageLayout[], learnsZero = false): Buffer {
  const feedback = layouts.filter((layout) => !isSent(layout));
  const shortestMs = minOf(feedback, ({ periodMs }) => timeoutMs(periodMs));
  const table = packSignalTable(layouts, (layout) =>
    isSent(layout) ? 0 : Math.floor(((timeoutMs(layout.periodMs) - shortestMs) * 1000) / Timing.TickUs),
  );
  const bytes = header(ActuatorKind.Signals, layouts[0].periodMs, shortestMs);
  bytes.writeInt32LE(layouts.length, ActuatorHeader.MessageCount);
  bytes.writeInt32LE(table.fieldCount, ActuatorHeader.FieldCount);
  bytes.writeInt32LE(Number(learnsZero), ActuatorHeader.LearnsZero);
  return Buffer.concat([bytes, table.bytes]);
}

/** The actuator's section of the image. */
export function packActuator(actuator: Actuator, { places }: Placement): Buffer {
  switch (actuator.protocol) {
    case "dbc":
      return packSignals(layoutOf(actuator), actuator.learn_zero);
    case "isobus": {
      const bytes = header(ActuatorKind.Isobus, 100, ISOBUS_TIMEOUT_MS);
      bytes.writeInt32LE(actuator.address, ActuatorHeader.IsobusAddress);
      bytes.writeInt32LE(actuator.steering_address, ActuatorHeader.IsobusPartner);
      bytes.writeBigUInt64LE(BigInt(`0x${actuator.name}`), ActuatorHeader.IsobusName);
      return bytes;
    }
    case "keya": {
      const bytes = header(ActuatorKind.Keya, 20, timeoutMs(20));
      bytes.writeFloatLE(keyaRatio(actuator), ActuatorHeader.KeyaRatio);
      bytes.writeInt32LE(
        actuator.variant === "big-endian" ? KeyaVariant.BigEndian : KeyaVariant.LowWordFirst,
        ActuatorHeader.KeyaVariant,
      );
      bytes.writeFloatLE(actuator.override_current_a, ActuatorHeader.KeyaOverrideA);
      return bytes;
    }
    default: {
      const bytes = header(ActuatorKind.Steerline, 10, timeoutMs(10));
      bytes.writeInt32LE(places.get(CanId.SteerCommand)?.id ?? 0, ActuatorHeader.SteerlineCommandId);
      bytes.writeInt32LE(places.get(CanId.SteerFeedback)?.id ?? 0, ActuatorHeader.SteerlineFeedbackId);
      return bytes;
    }
  }
}
