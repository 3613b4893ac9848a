import { FrameFlag } from "../../boundary/calls";
import { CanFrame, Outbox } from "../can/frame";

const REQUEST: i32 = 0xea;
const ADDRESS_CLAIMED: i32 = 0xee;
const CLAIM_PRIORITY: i32 = 6;
export const GLOBAL: i32 = 0xff;
const NO_ADDRESS: i32 = 0xfe;
/** The addresses that a self-configuring agricultural function may fall back to. */
const FIRST_FALLBACK: i32 = 128;
const FALLBACKS: i32 = 108;
const MAX_DELAY_US: i32 = 153000;
const LISTEN_US: i32 = 250000;

/** A destination-specific J1939 identifier. */
export function j1939Id(priority: i32, format: i32, destination: i32, source: i32): i32 {
  return FrameFlag.Extended | (priority << 26) | (format << 16) | (destination << 8) | source;
}

/** Whether a frame has this PDU format on data page 0, at any priority, and is for us or for all. */
export function isAddressed(frame: CanFrame, format: i32, address: i32): bool {
  const destination = (frame.id >> 8) & 0xff;
  const isKind = (frame.id & ~0x1c00ffff) == (FrameFlag.Extended | (format << 16));
  return isKind && (destination == GLOBAL || destination == address);
}

enum Phase {
  Delaying,
  Listening,
  Contending,
  Claimed,
  Failed,
}

/** ISO 11783-5: asks who is there, claims a free address, and defends it against a higher NAME or gives way to a lower. */
@final
@unmanaged
export class AddressClaim {
  address: i32 = 0;
  private name: u64 = 0;
  private phase: Phase = Phase.Delaying;
  private waitUs: i32 = 0;
  private owesClaim: bool = false;
  /** One bit for each fallback address that another holds. */
  private takenLow: u64 = 0;
  private takenHigh: u64 = 0;

  get isClaimed(): bool {
    return this.phase == Phase.Claimed;
  }

  open(address: i32, name: u64): void {
    this.address = address;
    this.name = name;
    // The delay must differ between functions, not between runs, so it comes from the NAME.
    this.waitUs = <i32>((((<u32>name) ^ (<u32>(name >> 32))) * 0x9e3779b1) >>> 24) * (MAX_DELAY_US / 255);
  }

  receive(frame: CanFrame): void {
    const isRequest = isAddressed(frame, REQUEST, this.address) && frame.length >= 3;
    if (isRequest && (frame.data.read<u32>(0) & 0xffffff) == ADDRESS_CLAIMED << 8) this.owesClaim = true;
    if (!isAddressed(frame, ADDRESS_CLAIMED, this.address) || frame.length != 8) return;
    const source = frame.id & 0xff;
    const name = frame.data.read<u64>(0);
    if (name == this.name) return;
    this.noteTaken(source - FIRST_FALLBACK);
    if (source != this.address || this.phase == Phase.Failed) return;
    if (name < this.name) this.giveWay();
    this.owesClaim = true;
  }

  tick(elapsedUs: i32, outbox: Outbox): void {
    this.waitUs = max(this.waitUs - elapsedUs, 0);
    if (this.waitUs == 0 && this.phase < Phase.Claimed) {
      if (this.phase == Phase.Delaying) {
        outbox.add(j1939Id(CLAIM_PRIORITY, REQUEST, GLOBAL, NO_ADDRESS), 3).data.write<u32>(0, ADDRESS_CLAIMED << 8);
      }
      if (this.phase == Phase.Listening) this.owesClaim = true;
      this.phase++;
      this.waitUs = LISTEN_US;
    }
    if (this.owesClaim && this.phase >= Phase.Contending) {
      outbox.add(j1939Id(CLAIM_PRIORITY, ADDRESS_CLAIMED, GLOBAL, this.address), 8).data.write<u64>(0, this.name);
      this.owesClaim = false;
    }
  }

  private noteTaken(fallback: i32): void {
    if (<u32>fallback < 64) this.takenLow |= (<u64>1) << fallback;
    else if (<u32>fallback < <u32>FALLBACKS) this.takenHigh |= (<u64>1) << (fallback - 64);
  }

  private giveWay(): void {
    const isSelfConfigurable = this.name >> 63 != 0;
    let free = isSelfConfigurable ? 0 : FALLBACKS;
    while (free < FALLBACKS && (((free < 64 ? this.takenLow : this.takenHigh) >> (free & 63)) & 1) != 0) free++;
    this.address = free < FALLBACKS ? FIRST_FALLBACK + free : NO_ADDRESS;
    if (free == FALLBACKS) {
      this.phase = Phase.Failed;
    } else if (this.phase >= Phase.Contending) {
      this.phase = Phase.Contending;
      this.waitUs = LISTEN_US;
    }
  }
}
