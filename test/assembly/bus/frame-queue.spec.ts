import { Bytes } from "../../../assembly/base/memory/bytes";
import { CanFrame } from "../../../assembly/bus/can/frame";
import { FrameQueue } from "../../../assembly/bus/can/frame-queue";

describe("a queue of frames", () => {
  it("gives back copies in order with their times, round its end too", () => {
    const queue = new FrameQueue();
    const frame = CanFrame.at(new Bytes(16), 0);
    let popped = 0;
    for (let i = 0; i < 100; i++) {
      if (queue.isFull) {
        expect(queue.oldestUs).toBe(1000 * popped);
        expect(queue.pop().data[7]).toBe(popped++);
      }
      frame.data[7] = i;
      queue.push(frame, 1000 * i);
    }
    expect(popped).toBe(100 - 32);
  });
});
