import { FOREVER_US, older } from "../../base/math/age";
import { FrameFlag } from "../../boundary/calls";
import { Gear } from "../../boundary/status";
import { CanFrame } from "./frame";

const MACHINE_SELECTED: i32 = 0xf022;
const WHEEL_BASED: i32 = 0xfe48;
const GROUND_BASED: i32 = 0xfe49;
const MAX_RAW: i32 = 0xfaff;
const REVERSE: i32 = 0;
const FORWARD: i32 = 1;
/** They come every 100 ms. */
const LIFE_US: i32 = 350000;

/** A tractor's speed and direction (ISO 11783-7), from the best of the three messages that it may send. */
@final
@unmanaged
export class Tractor {
  /** Negative in reverse. */
  speedMps: f32 = 0;
  private ageUs: i32 = FOREVER_US;
  private rank: i32 = 0;

  get isFresh(): bool {
    return this.ageUs < LIFE_US;
  }

  /** At rest it repeats the way that it last moved, which says nothing of the gear. */
  get direction(): Gear {
    return !this.isFresh || this.speedMps == 0 ? Gear.Unknown : this.speedMps < 0 ? Gear.Reverse : Gear.Forward;
  }

  receive(frame: CanFrame): void {
    const group = (frame.id & ~0x1c0000ff) ^ FrameFlag.Extended;
    const rank =
      group == MACHINE_SELECTED << 8 ? 3 : group == WHEEL_BASED << 8 ? 2 : group == GROUND_BASED << 8 ? 1 : 0;
    if (rank == 0 || frame.length != 8 || (rank < this.rank && this.isFresh)) return;
    const raw = <i32>frame.data.read<u16>(0);
    const direction = frame.data[7] & 3;
    if (raw > MAX_RAW || direction > FORWARD) return;
    this.speedMps = 1e-3 * <f32>(direction == REVERSE ? -raw : raw);
    this.rank = rank;
    this.ageUs = 0;
  }

  elapse(elapsedUs: i32): void {
    this.ageUs = older(this.ageUs, elapsedUs);
  }
}
