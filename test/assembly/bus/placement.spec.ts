import { Bytes } from "../../../assembly/base/memory/bytes";
import { FrameFlag } from "../../../assembly/boundary/calls";
import { CanId } from "../../../assembly/boundary/status";
import { Outbox } from "../../../assembly/bus/can/frame";
import { Placement } from "../../../assembly/bus/can/placement";

function placedIds(placement: Placement): i32[] {
  const outbox = new Outbox(new Bytes(32));
  outbox.add(CanId.SteerCommand, 8);
  outbox.add(CanId.Status, 8);
  placement.place(outbox, 1, false);
  return [outbox.at(0).id, outbox.at(1).id];
}

describe("a placement that has not been opened", () => {
  it("leaves every message where it usually is", () => {
    const placement = new Placement(false);
    expect(placedIds(placement)).toStrictEqual([0x100, 0x200]);
    expect(placement.usualIdOf(0x120)).toBe(CanId.DriverRequest);
  });

  it("mutes the reports, and nothing else, if the image may move them", () => {
    expect(placedIds(new Placement(true))).toStrictEqual([0x100, FrameFlag.Error | FrameFlag.Muted | 0x200]);
  });
});
