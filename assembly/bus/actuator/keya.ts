import { clampMagnitude, greater, roundToInt } from "../../base/math/scalar";
import { PI, RAD_PER_DEG } from "../../base/math/trig";
import { Bytes } from "../../base/memory/bytes";
import { ActuatorHeader, KeyaVariant } from "../../boundary/actuator";
import { FrameFlag } from "../../boundary/calls";
import { Vehicle } from "../../image/vehicle";
import { CanFrame, Outbox } from "../can/frame";
import { Feedback, RESTART_US } from "./feedback";

const COMMAND_ID: i32 = FrameFlag.Extended | 0x06000001;
const HEARTBEAT_ID: i32 = FrameFlag.Extended | 0x07000001;
/** The first four bytes of each command, read as a big-endian number. */
const ENABLE: u32 = 0x230d2001;
const DISABLE: u32 = 0x230c2001;
const SPEED: u32 = 0x23002001;
/** Flags among the faults that only describe a motor at rest: disabled, and not being sent commands. */
const AT_REST: i32 = 0x4001;
const MAX_RPM: f32 = 100;
/** A faster loop than this would ring on the heartbeat's 20 ms and whole degrees. */
const LEAST_LAG_S: f32 = 0.08;

/**
 * The Keya steering-wheel motor. It takes a speed, so the angle loop is closed here. It counts degrees from where it
 * was switched on.
 */
@final
@unmanaged
export class KeyaCodec {
  private ratio: f32 = 0;
  private variant: KeyaVariant = KeyaVariant.LowWordFirst;
  private overrideA: f32 = 0;
  /** Its count, carried on past 16 bits: a wheel that creeps gets there within a day. */
  private degrees: i32 = 0;

  constructor(private readonly vehicle: Vehicle) {}

  open(section: Bytes): bool {
    this.ratio = section.read<f32>(ActuatorHeader.KeyaRatio);
    this.variant = section.read<i32>(ActuatorHeader.KeyaVariant);
    this.overrideA = section.read<f32>(ActuatorHeader.KeyaOverrideA);
    return (
      abs(this.ratio) >= 1 &&
      abs(this.ratio) <= 100 &&
      this.overrideA > 0 &&
      <u32>this.variant <= <u32>KeyaVariant.BigEndian
    );
  }

  receive(frame: CanFrame, feedback: Feedback): void {
    if (frame.id != HEARTBEAT_ID) return;
    if (feedback.ageUs > RESTART_US) this.degrees = 0;
    if (!feedback.stream(0).admit(frame.length == 8)) return;
    this.degrees += <i16>(word(frame, 0) - this.degrees);
    feedback.setAngle((<f32>this.degrees * RAD_PER_DEG) / this.ratio);
    feedback.setEffort(<f32>word(frame, 4) / this.overrideA);
    feedback.isFaulted = (word(frame, 6) & ~AT_REST) != 0;
  }

  /** Speed in proportion to the error makes the motor a first-order lag, as the tracker expects of any actuator. */
  send(outbox: Outbox, errorRad: f32, isSteering: bool): void {
    const rateRadps = clampMagnitude(
      errorRad / greater(this.vehicle.actuatorLagS, LEAST_LAG_S),
      this.vehicle.steerRateRadps,
    );
    const rpm: f32 = isSteering ? clampMagnitude((rateRadps * this.ratio * 30) / PI, MAX_RPM) : 0;
    const isBigEndian = this.variant == KeyaVariant.BigEndian;
    const speed = <u32>roundToInt(rpm * (isBigEndian ? 100 : 10));
    command(outbox, isSteering ? ENABLE : DISABLE, 0);
    command(outbox, SPEED, isBigEndian ? speed : rotl<u32>(speed, 16));
  }
}

function word(frame: CanFrame, offset: i32): i32 {
  return <i16>((frame.data[offset] << 8) | frame.data[offset + 1]);
}

function command(outbox: Outbox, kind: u32, value: u32): void {
  const data = outbox.add(COMMAND_ID, 8).data;
  data.write<u32>(0, bswap<u32>(kind));
  data.write<u32>(4, bswap<u32>(value));
}
