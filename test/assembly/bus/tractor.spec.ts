import { Bytes } from "../../../assembly/base/memory/bytes";
import { Gear } from "../../../assembly/boundary/status";
import { Outbox } from "../../../assembly/bus/can/frame";
import { Tractor } from "../../../assembly/bus/can/tractor";

const WHEEL_BASED: u32 = 0x8cfe48f0;
const GROUND_BASED: u32 = 0x8cfe49f0;

function tell(tractor: Tractor, id: u32, mmPerS: u16, lastByte: i32): void {
  const frame = new Outbox(new Bytes(16)).add(id, 8);
  frame.data.write<u16>(0, mmPerS);
  frame.data[7] = lastByte;
  tractor.receive(frame);
}

describe("a tractor", () => {
  it("tells its direction only while it moves", () => {
    const tractor = new Tractor();
    tell(tractor, WHEEL_BASED, 2500, 0xfc);
    expect(tractor.speedMps).toBeCloseTo(-2.5);
    expect(tractor.direction).toBe(Gear.Reverse);
    tell(tractor, WHEEL_BASED, 0, 0xfc);
    expect(tractor.direction).toBe(Gear.Unknown);
    expect(tractor.isFresh).toBe(true);
  });

  it("is not believed when its speed or direction is not available", () => {
    const tractor = new Tractor();
    tell(tractor, WHEEL_BASED, 0xffff, 0xfd);
    tell(tractor, WHEEL_BASED, 2500, 0xff);
    expect(tractor.isFresh).toBe(false);
  });

  it("falls back on its radar when its wheels are silent", () => {
    const tractor = new Tractor();
    tell(tractor, WHEEL_BASED, 1000, 0xfc);
    tell(tractor, GROUND_BASED, 1000, 0xfd);
    expect(tractor.direction).toBe(Gear.Reverse);
    tractor.elapse(400000);
    tell(tractor, GROUND_BASED, 1000, 0xfd);
    expect(tractor.direction).toBe(Gear.Forward);
  });
});
