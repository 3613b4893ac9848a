import { older } from "../../base/math/age";
import { Bytes } from "../../base/memory/bytes";
import { ActuatorHeader, ActuatorKind } from "../../boundary/actuator";
import { Header } from "../../boundary/image";
import { Calibration } from "../../image/calibration";
import { Flash } from "../../image/flash";
import { Vehicle } from "../../image/vehicle";
import { CanFrame, Outbox } from "../can/frame";
import { Feedback } from "./feedback";
import { IsobusCodec } from "./isobus";
import { KeyaCodec } from "./keya";
import { ActuatorModel, TICK_S } from "./model";
import { MAX_SECTION_BYTES, SignalsCodec } from "./signals";
import { SteerlineCodec } from "./steerline";

const MAX_PERIOD_TICKS: i32 = 10;
const MAX_TIMEOUT_US: i32 = 500000;
/** An actuator that says whether it steers must say so this soon after it is asked. */
const ANSWER_US: i32 = 500000;

/** The steering actuator that the image names. The codecs only translate; timing and the model of its response are here. */
@final
@unmanaged
export class Actuator {
  readonly feedback: Feedback = new Feedback();
  readonly model: ActuatorModel;
  timeoutUs: i32 = 0;
  /** The last reported angle, moved on by what the actuator should have done since. */
  angleRad: f32 = 0;
  /** The same, as it was last reported. */
  reportedRad: f32 = 0;
  /** Whether it counts from wherever it was switched on. The caller must then set what it reads with the wheels straight. */
  needsZero: bool = false;
  zeroRad: f32 = 0;
  private kind: ActuatorKind = ActuatorKind.Steerline;
  private readonly section: Bytes;
  private readonly steerline: SteerlineCodec = new SteerlineCodec();
  private readonly signals: SignalsCodec;
  private readonly isobus: IsobusCodec;
  private readonly keya: KeyaCodec;
  private periodTicks: i32 = 1;
  private ticksToSend: i32 = 0;
  private wasSteering: bool = false;
  private sentRad: f32 = 0;
  private askedUs: i32 = 0;

  constructor(
    vehicle: Vehicle,
    private readonly calibration: Calibration,
  ) {
    const section = new Bytes(MAX_SECTION_BYTES);
    this.section = section;
    this.model = new ActuatorModel(vehicle);
    this.signals = new SignalsCodec(section);
    this.isobus = new IsobusCodec(vehicle);
    this.keya = new KeyaCodec(vehicle);
  }

  /** The mean time that a command waits to be sent. */
  get holdS(): f32 {
    return (<f32>(this.periodTicks - 1) * TICK_S) / 2;
  }

  /** It would steer if asked; and if it has been, it does or has still time to begin. */
  get isReady(): bool {
    return this.feedback.isReady && !(this.feedback.isIdle && this.askedUs > ANSWER_US);
  }

  /** Whether `angleRad` can be trusted. */
  get knowsAngle(): bool {
    return this.feedback.hasAngle && this.feedback.ageUs <= this.timeoutUs;
  }

  /** Reads its section of a checked image. Returns false if that makes no sense. */
  open(flash: Flash): bool {
    const section = this.section;
    const sectionAt = flash.word(Header.ActuatorAt);
    const bytes = flash.word(Header.ActuatorBytes);
    if (bytes < ActuatorHeader.Bytes || bytes > MAX_SECTION_BYTES) return false;
    for (let at = 0; at + 4 <= bytes; at += 4) section.write<i32>(at, flash.word(sectionAt + at));
    this.kind = section.read<i32>(ActuatorHeader.Kind);
    this.periodTicks = section.read<i32>(ActuatorHeader.PeriodTicks);
    this.timeoutUs = section.read<i32>(ActuatorHeader.TimeoutUs);
    if (this.periodTicks < 1 || this.periodTicks > MAX_PERIOD_TICKS || <u32>this.timeoutUs > <u32>MAX_TIMEOUT_US)
      return false;
    this.needsZero =
      this.kind == ActuatorKind.Keya ||
      (this.kind == ActuatorKind.Signals && section.read<i32>(ActuatorHeader.LearnsZero) != 0);
    if (this.kind == ActuatorKind.Signals) return this.signals.open(bytes, this.feedback);
    if (this.kind == ActuatorKind.Isobus) return this.isobus.open(section);
    if (this.kind == ActuatorKind.Keya) return this.keya.open(section);
    this.steerline.open(section);
    return this.kind == ActuatorKind.Steerline;
  }

  receive(frame: CanFrame): void {
    if (this.kind == ActuatorKind.Signals) this.signals.receive(frame, this.feedback);
    else if (this.kind == ActuatorKind.Isobus) this.isobus.receive(frame, this.feedback, this.wasSteering);
    else if (this.kind == ActuatorKind.Keya) this.keya.receive(frame, this.feedback);
    else this.steerline.receive(frame, this.feedback);
  }

  /** Call at the start of a tick. */
  measure(): void {
    const feedback = this.feedback;
    this.angleRad = feedback.hasNewAngle
      ? this.calibration.toWheels(feedback.angleRad) - this.zeroRad
      : this.angleRad + this.model.rateRadps * TICK_S;
    if (feedback.hasNewAngle) this.reportedRad = this.angleRad;
    feedback.hasNewAngle = false;
  }

  /** Call at the end of a tick. Letting go is sent at once, without waiting for the period. */
  command(outbox: Outbox, elapsedUs: i32, angleRad: f32, isSteering: bool, isBusOff: bool): void {
    const feedback = this.feedback;
    if (--this.ticksToSend <= 0 || (this.wasSteering && !isSteering)) {
      if (isSteering != this.wasSteering) this.signals.announce(outbox, isSteering);
      this.send(outbox, angleRad, isSteering);
      this.ticksToSend = this.periodTicks;
      this.wasSteering = isSteering;
      this.sentRad = angleRad;
    }
    if (this.wasSteering) this.model.step(this.sentRad);
    else this.model.rest(this.angleRad);
    // Wheels that have yet to be taken up are not expected to follow.
    if (feedback.isIdle) this.model.angleRad = this.angleRad;
    this.askedUs = this.wasSteering ? older(this.askedUs, elapsedUs) : 0;
    if (this.kind == ActuatorKind.Isobus) this.isobus.claim.tick(elapsedUs, outbox);
    if (this.kind == ActuatorKind.Signals && !this.wasSteering)
      this.signals.whileReleased(outbox, elapsedUs, isBusOff, feedback.isFaulted || !this.knowsAngle);
    feedback.elapse(elapsedUs);
  }

  /** The frames that would release the actuator next, without using up their counters. */
  writeWill(outbox: Outbox, angleRad: f32): void {
    const counter = this.steerline.sender.counter;
    if (this.kind == ActuatorKind.Signals) this.signals.writeWill(outbox, this.toSensor(angleRad));
    else this.send(outbox, angleRad, false);
    this.steerline.sender.counter = counter;
  }

  private send(outbox: Outbox, angleRad: f32, isSteering: bool): void {
    const readingRad = this.toSensor(angleRad);
    if (this.kind == ActuatorKind.Signals) this.signals.send(outbox, readingRad, isSteering);
    else if (this.kind == ActuatorKind.Isobus) this.isobus.send(outbox, readingRad, isSteering);
    else if (this.kind == ActuatorKind.Keya)
      this.keya.send(outbox, readingRad - this.toSensor(this.angleRad), isSteering);
    else this.steerline.send(outbox, readingRad, isSteering);
  }

  /** An actuator closes its loop on its own sensor, so it is told what that should read. */
  private toSensor(angleRad: f32): f32 {
    return this.calibration.toSensor(angleRad + this.zeroRad);
  }
}
