import { Bytes } from "../../../assembly/base/memory/bytes";
import { CanId } from "../../../assembly/boundary/status";
import { CanFrame, Outbox } from "../../../assembly/bus/can/frame";
import { nudgeIn } from "../../../assembly/bus/can/nudge";
import { seal, Sender } from "../../../assembly/bus/can/protection";

/** 150 mm to the right. */
function nudge(): CanFrame {
  const frame = new Sender(CanId.Nudge).begin(new Outbox(new Bytes(16)), 0);
  frame.data[2] = 0x6a;
  frame.data[3] = 0xff;
  seal(frame);
  return frame;
}

describe("a nudge", () => {
  it("is the whole shift, whatever came before", () => {
    expect<f64>(nudgeIn(nudge(), 0.4)).toBeCloseTo(-0.15, 6);
  });

  it("changes nothing if its frame is damaged", () => {
    const frame = nudge();
    frame.data[3] = 0x7f;
    expect<f64>(nudgeIn(frame, 0.4)).toBeCloseTo(0.4, 6);
  });
});
