import { FOREVER_US, older } from "../../base/math/age";
import { Gear } from "../../boundary/status";
import { Vehicle } from "../../image/vehicle";
import { CanFrame } from "./frame";
import { admitProtected } from "./protection";
import { Stream } from "./stream";

const GEAR_LIFE_US: i32 = 500000;

/** The driver's controls: the gear and mode from DRIVER_REQUEST, and the engage switch from there or from the board's pin. */
@final
@unmanaged
export class Driver {
  readonly stream: Stream = new Stream();
  isRequested: bool = false;
  wantsAssist: bool = false;
  requestAgeUs: i32 = FOREVER_US;
  private reportedGear: Gear = Gear.Unknown;

  constructor(private readonly vehicle: Vehicle) {}

  get gear(): Gear {
    return this.stream.ageUs < GEAR_LIFE_US ? this.reportedGear : Gear.Unknown;
  }

  receive(frame: CanFrame): void {
    if (!admitProtected(this.stream, frame)) return;
    this.reportedGear = (frame.data[1] >> 5) & 3;
    this.wantsAssist = (frame.data[1] & 0x80) != 0;
    if (!this.vehicle.engagesByPin) this.setSwitch((frame.data[1] & 0x10) != 0);
  }

  receivePin(frame: CanFrame): void {
    if (this.vehicle.engagesByPin) this.setSwitch(frame.data[0] != 0);
  }

  elapse(elapsedUs: i32): void {
    this.stream.elapse(elapsedUs);
    this.requestAgeUs = older(this.requestAgeUs, elapsedUs);
  }

  private setSwitch(isOn: bool): void {
    this.isRequested = isOn;
    this.requestAgeUs = 0;
  }
}
