import { Bytes } from "../../../assembly/base/memory/bytes";
import { Checksum } from "../../../assembly/boundary/actuator";
import { checksumOf } from "../../../assembly/bus/can/checksums";
import { CanFrame, Outbox } from "../../../assembly/bus/can/frame";
import { Stream } from "../../../assembly/bus/can/stream";

function frameOf(id: i32, bytes: i32[]): CanFrame {
  const frame = new Outbox(new Bytes(16)).add(id, bytes.length);
  for (let i = 0; i < bytes.length; i++) frame.data[i] = bytes[i];
  return frame;
}

describe("checksums", () => {
  it("match AUTOSAR's examples", () => {
    expect(checksumOf(Checksum.AutosarP1, frameOf(0, [0, 0, 0, 0, 0, 0, 0, 0]), 0, 0x123)).toBe(0xcc);
    expect(checksumOf(Checksum.AutosarP1, frameOf(0, [0, 1, 0, 0, 0, 0, 0, 0]), 0, 0x123)).toBe(0x91);
    expect(checksumOf(Checksum.AutosarP2, frameOf(0, [0, 1, 0, 0, 0, 0, 0, 0]), 0, 0)).toBe(0x45);
  });

  it("match sums worked by hand", () => {
    const frame = frameOf(0x2e4, [0x81, 0xf0, 0x23, 0]);
    expect(checksumOf(Checksum.Sum, frame, 3, 0) & 0xff).toBe(0x94);
    expect(checksumOf(Checksum.SumWithId, frame, 3, 0) & 0xff).toBe(0x7a);
    expect(checksumOf(Checksum.SumWithIdAndLength, frame, 3, 0) & 0xff).toBe(0x7e);
    expect(checksumOf(Checksum.Xor, frame, 3, 0)).toBe(0x52);
    expect(checksumOf(Checksum.NibbleSum, frame, 3, 11) & 15).toBe(14);
    expect(checksumOf(Checksum.NibbleSumWithId, frame, 3, 8) & 15).toBe(7);
  });
});

describe("a stream", () => {
  it("bears lost frames and a wrapping counter", () => {
    const stream = new Stream();
    const counters = [12, 13, 1, 2, 4];
    for (let i = 0; i < counters.length; i++) expect(stream.admitCounted(true, counters[i], 15)).toBe(true);
  });

  it("is corrupt after three frames from a frozen sender, and well again after good ones", () => {
    const stream = new Stream();
    stream.admitCounted(true, 5, 15);
    for (let i = 0; i < 3; i++) {
      expect(stream.isCorrupt).toBe(false);
      expect(stream.admitCounted(true, 5, 15)).toBe(false);
    }
    expect(stream.isCorrupt).toBe(true);
    stream.admitCounted(true, 6, 15);
    expect(stream.isCorrupt).toBe(false);
  });

  it("never grows young again, however long it is silent", () => {
    const stream = new Stream();
    stream.admit(true);
    for (let minute = 0; minute < 200; minute++) {
      stream.elapse(60000000);
      expect(stream.ageUs).toBeGreaterThanOrEqual(60000000);
    }
  });
});
