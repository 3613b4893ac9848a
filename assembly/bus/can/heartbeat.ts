import { FOREVER_US, older } from "../../base/math/age";
import { Detections } from "../../boundary/avoid";
import { Vehicle } from "../../image/vehicle";
import { CanFrame } from "./frame";
import { admitProtected } from "./protection";
import { Stream } from "./stream";

/** A sensor that is back gets this long to report everything again. */
const RECOVERY_US: i32 = 250000;
const FAULT_BIT: i32 = 0x10;

/**
 * The obstacle sensor's health. It is counted on if the vehicle requires it, or once it has sent OBSTACLE_SCAN. One that
 * only ever reports obstacles may be silent for as long as it likes.
 */
@final
@unmanaged
export class Heartbeat {
  /** How long it has been lost, or 0. */
  lostUs: i32 = 0;
  readonly scans: Stream = new Stream();
  private hasBeaten: bool = false;
  private isFaulted: bool = false;
  /** Whether scans speak of objects. They then prove nothing unless the reports arrive too. */
  private hasObjects: bool = false;
  private silentUs: i32 = FOREVER_US;
  private soundUs: i32 = 0;

  constructor(private readonly vehicle: Vehicle) {}

  get isLost(): bool {
    return this.lostUs > 0;
  }

  /** Another node's frames on this identifier pass the CRC now and then, but never cease to be corrupt. */
  receive(frame: CanFrame): void {
    if (!admitProtected(this.scans, frame) || this.scans.isCorrupt) return;
    const hasObjects = frame.data[2] > 0;
    if (!hasObjects || !this.hasObjects) this.silentUs = 0;
    this.hasObjects = hasObjects;
    this.isFaulted = (frame.data[1] & FAULT_BIT) != 0;
    this.hasBeaten = true;
  }

  /** Call for each obstacle that is reported. */
  hearReport(): void {
    this.silentUs = 0;
  }

  elapse(elapsedUs: i32): void {
    if (!this.hasBeaten && !this.vehicle.requiresSensor) return;
    const isSound = !this.isFaulted && this.silentUs < Detections.SilenceUs;
    this.silentUs = older(this.silentUs, elapsedUs);
    this.soundUs = isSound ? older(this.soundUs, elapsedUs) : 0;
    const isLost = !isSound || (this.isLost && this.soundUs < RECOVERY_US);
    this.lostUs = isLost ? older(this.lostUs, max(elapsedUs, 1)) : 0;
  }
}
