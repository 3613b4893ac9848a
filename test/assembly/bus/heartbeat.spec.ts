import { Bytes } from "../../../assembly/base/memory/bytes";
import { CanId } from "../../../assembly/boundary/status";
import { Outbox } from "../../../assembly/bus/can/frame";
import { Heartbeat } from "../../../assembly/bus/can/heartbeat";
import { seal, Sender } from "../../../assembly/bus/can/protection";
import { Vehicle } from "../../../assembly/image/vehicle";

const SCAN_US = 100000;
const FAULT = 1;
const outbox = new Outbox(new Bytes(64));
const sender = new Sender(CanId.ObstacleScan);

function heartbeatOf(isRequired: bool): Heartbeat {
  const vehicle = new Vehicle();
  vehicle.requiresSensor = isRequired;
  return new Heartbeat(vehicle);
}

function wait(heartbeat: Heartbeat, durationUs: i32): void {
  for (let us = 0; us < durationUs; us += 10000) heartbeat.elapse(10000);
}

/** So many scans at 10 Hz. With `isForeign`, all but one in ten have a wrong CRC. */
function scan(heartbeat: Heartbeat, scans: i32, objects: i32 = 0, flags: i32 = 0, isForeign: bool = false): void {
  for (let i = 1; i <= scans; i++) {
    outbox.count = 0;
    const frame = sender.begin(outbox, flags);
    frame.data[2] = objects;
    seal(frame);
    if (isForeign && i % 10 != 0) frame.data[0] ^= 1;
    heartbeat.receive(frame);
    wait(heartbeat, SCAN_US);
  }
}

describe("an obstacle sensor", () => {
  it("that only reports obstacles may be silent", () => {
    const heartbeat = heartbeatOf(false);
    heartbeat.hearReport();
    wait(heartbeat, 5000000);
    expect(heartbeat.isLost).toBe(false);
  });

  it("that has sent a heartbeat is lost after 350 ms without one, and is back after 250 ms with them", () => {
    const heartbeat = heartbeatOf(false);
    scan(heartbeat, 1);
    wait(heartbeat, 240000);
    expect(heartbeat.isLost).toBe(false);
    wait(heartbeat, 20000);
    expect(heartbeat.isLost).toBe(true);
    scan(heartbeat, 2);
    expect(heartbeat.isLost).toBe(true);
    scan(heartbeat, 1);
    expect(heartbeat.isLost).toBe(false);
  });

  it("that is required is lost until it is heard, which reports alone can do", () => {
    const heartbeat = heartbeatOf(true);
    wait(heartbeat, SCAN_US);
    expect(heartbeat.isLost).toBe(true);
    heartbeat.hearReport();
    wait(heartbeat, 3 * SCAN_US);
    expect(heartbeat.isLost).toBe(false);
  });

  it("is lost at once when it says that it cannot see", () => {
    const heartbeat = heartbeatOf(false);
    scan(heartbeat, 1, 0, FAULT);
    expect(heartbeat.isLost).toBe(true);
  });

  it("is lost if its scans speak of obstacles whose reports never come", () => {
    const heartbeat = heartbeatOf(false);
    scan(heartbeat, 3, 2);
    expect(heartbeat.isLost).toBe(false);
    scan(heartbeat, 1, 2);
    expect(heartbeat.isLost).toBe(true);
  });

  it("is lost if it has frozen, and repeats one frame", () => {
    const heartbeat = heartbeatOf(false);
    for (let i = 0; i < 4; i++) {
      sender.counter = 7;
      scan(heartbeat, 1);
    }
    expect(heartbeat.isLost).toBe(true);
  });

  it("is not imagined from another node's frames that now and then have a right CRC", () => {
    const heartbeat = heartbeatOf(false);
    scan(heartbeat, 50, 0, 0, true);
    wait(heartbeat, 1000000);
    expect(heartbeat.isLost).toBe(false);
  });
});
