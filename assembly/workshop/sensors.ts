// The `sensors` calls of boundary/sensors.ts.
import { openArena, sealArena } from "../base/memory/arena";
import { MAILBOX } from "../base/memory/mailbox";
import { ImageState } from "../boundary/image";
import { SensorRecord } from "../boundary/sensors";
import { Firmware } from "../firmware";

let firmware = changetype<Firmware>(0);

export function sensorsStart(imageBytes: i32): ImageState {
  openArena();
  firmware = new Firmware(imageBytes, MAILBOX);
  sealArena();
  while (firmware.stages.image.state == ImageState.Checking) firmware.plan();
  return firmware.stages.image.state;
}

export function sensorsGnss(count: i32, timeUs: i32): void {
  firmware.receiveGnss(count, timeUs);
}

export function sensorsCan(count: i32): void {
  firmware.receiveCan(count);
}

export function sensorsTick(timeUs: i32): void {
  const stages = firmware.stages;
  const fix = stages.receiver.fix;
  const feedback = stages.actuator.feedback;
  const roll = stages.attitude.roll;
  const readingRad: f32 = feedback.hasNewAngle && feedback.hasAngle ? feedback.angleRad : NaN;
  firmware.tick(timeUs);
  MAILBOX.write<i64>(SensorRecord.Latitude, fix.latitude);
  MAILBOX.write<i64>(SensorRecord.Longitude, fix.longitude);
  MAILBOX.write<i32>(SensorRecord.FixUs, fix.timeUs);
  MAILBOX.write<i32>(SensorRecord.HeadingUs, stages.receiver.heading.timeUs);
  MAILBOX.write<i32>(SensorRecord.RollUs, roll.latestUs);
  MAILBOX.write<i32>(SensorRecord.Gear, stages.inputs.gear);
  MAILBOX.write<f32>(SensorRecord.FixErrorM, fix.errorM);
  MAILBOX.write<f32>(SensorRecord.HeadingDeg, stages.receiver.heading.degrees);
  MAILBOX.write<f32>(SensorRecord.RollRad, roll.isLive ? roll.latestRad : NaN);
  MAILBOX.write<f32>(SensorRecord.ReadingRad, readingRad);
}
