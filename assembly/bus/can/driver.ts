import { FOREVER_US, older } from "../../base/math/age";
import { Bytes } from "../../base/memory/bytes";
import { Purpose, Role } from "../../boundary/actuator";
import { BusLimit } from "../../boundary/bus";
import { Gear } from "../../boundary/status";
import { Flash } from "../../image/flash";
import { Vehicle } from "../../image/vehicle";
import { CanFrame } from "./frame";
import { admitProtected } from "./protection";
import { SignalTable } from "./signal-table";
import { Stream } from "./stream";
import { Tractor } from "./tractor";

const GEAR_LIFE_US: i32 = 500000;
/** A button that is down after this much silence may have been down all along. */
const BUTTON_LIFE_US: i32 = 250000;

/**
 * The driver's controls. The engage switch is the board's pin, a signal of the vehicle's, or DRIVER_REQUEST's. The gear
 * is a tractor's direction, a signal of the vehicle's, or DRIVER_REQUEST's. The mode is DRIVER_REQUEST's.
 */
@final
@unmanaged
export class Driver {
  readonly tractor: Tractor = new Tractor();
  isRequested: bool = false;
  wantsAssist: bool = false;
  requestAgeUs: i32 = FOREVER_US;
  private readonly request: Stream = new Stream();
  private readonly engageSignal: Stream = new Stream();
  private readonly gearSignal: Stream = new Stream();
  private readonly signals: SignalTable = new SignalTable(
    new Bytes(SignalTable.bytesFor(BusLimit.Messages, BusLimit.Fields)),
  );
  private hasSwitchSignal: bool = false;
  private hasButton: bool = false;
  private wasButtonDown: bool = false;
  private requestedGear: Gear = Gear.Unknown;
  private signalledGear: Gear = Gear.Unknown;

  constructor(private readonly vehicle: Vehicle) {}

  get gear(): Gear {
    if (this.tractor.direction != Gear.Unknown) return this.tractor.direction;
    if (this.gearSignal.ageUs < GEAR_LIFE_US) return this.signalledGear;
    return this.request.ageUs < GEAR_LIFE_US ? this.requestedGear : Gear.Unknown;
  }

  get badFrames(): i32 {
    return this.request.badFrames + this.engageSignal.badFrames + this.gearSignal.badFrames;
  }

  /** Reads the vehicle's signals from `at` in the image. Returns false if they make no sense. */
  open(flash: Flash, at: i32, messageCount: i32, fieldCount: i32): bool {
    const signals = this.signals;
    const bytes = SignalTable.bytesFor(messageCount, fieldCount);
    for (let i = 0; i < bytes; i += 4) signals.message(0).write<i32>(i, flash.word(at + i));
    for (let index = 0; index < messageCount; index++) {
      if (signals.purposeOf(index) == Purpose.Switch) this.hasSwitchSignal = true;
      if (signals.purposeOf(index) == Purpose.Button) this.hasButton = true;
    }
    return signals.open(messageCount, fieldCount);
  }

  receiveRequest(frame: CanFrame): void {
    if (!admitProtected(this.request, frame)) return;
    this.requestedGear = (frame.data[1] >> 5) & 3;
    this.wantsAssist = (frame.data[1] & 0x80) != 0;
    if (!this.vehicle.engagesByPin && !this.hasSwitchSignal && !this.hasButton)
      this.setSwitch((frame.data[1] & 0x10) != 0);
  }

  receivePin(frame: CanFrame): void {
    if (this.vehicle.engagesByPin) this.setSwitch(frame.data[0] != 0);
  }

  /** Takes any frame that is not one of the ECU's own. */
  receive(frame: CanFrame): void {
    const signals = this.signals;
    if (frame.id < 0) this.tractor.receive(frame);
    for (let index = 0; index < signals.messageCount; index++) {
      const stream = signals.purposeOf(index) == Purpose.Gear ? this.gearSignal : this.engageSignal;
      if (frame.id == signals.idOf(index) && signals.admit(index, frame, stream)) this.decode(index, frame.data);
    }
  }

  /** Call at the end of a tick. A press of the button is forgotten unless the ECU is active because of it. */
  elapse(elapsedUs: i32, isActive: bool): void {
    if (this.hasButton && !isActive) this.isRequested = false;
    this.request.elapse(elapsedUs);
    this.gearSignal.elapse(elapsedUs);
    this.tractor.elapse(elapsedUs);
    this.requestAgeUs = older(this.requestAgeUs, elapsedUs);
  }

  private decode(index: i32, data: Bytes): void {
    const signals = this.signals;
    if (signals.purposeOf(index) == Purpose.Gear) this.signalledGear = Gear.Neutral;
    for (let at = signals.firstField(index); at < signals.firstField(index + 1); at++) {
      const field = signals.field(at);
      if (field.role == Role.Engage && this.hasButton) this.setButton(field.holds(data));
      else if (field.role == Role.Engage) this.setSwitch(field.holds(data));
      else if (field.role == Role.Forward && field.holds(data)) this.signalledGear = Gear.Forward;
      else if (field.role == Role.Reverse && field.holds(data)) this.signalledGear = Gear.Reverse;
    }
  }

  private setButton(isDown: bool): void {
    const isPressed = isDown && !this.wasButtonDown && this.requestAgeUs <= BUTTON_LIFE_US;
    this.wasButtonDown = isDown;
    this.setSwitch(this.isRequested != isPressed);
  }

  private setSwitch(isOn: bool): void {
    this.isRequested = isOn;
    this.requestAgeUs = 0;
  }
}
