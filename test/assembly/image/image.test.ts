import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Header, Image, ImageState, Setting } from "../../../assembly/boundary/image.js";
import { Reason, State } from "../../../assembly/boundary/status.js";
import { packageFile } from "../../../host/base/package-files.js";
import { runBench } from "../../../host/bench/run.js";
import { pack, seal } from "../../../host/ecu/image/pack.js";
import { readVehicle } from "../../../host/formats/vehicle/read.js";
import { preparedLap, routeOf } from "../../support/bench.js";
import { eastward, Rig, STRAIGHT } from "../../support/rig.js";

const car = readVehicle();
const good = () => Buffer.from(pack(STRAIGHT, car).image);
const withWord = (offset, value) =>
  Object.assign(
    good(),
    Object.fromEntries([...Buffer.from(Int32Array.of(value).buffer)].map((byte, i) => [offset + i, byte])),
  );
const toggling = (t) => ({ Gear: 1, Engage: Math.floor(4 * t) % 2 });

describe("the image loader", () => {
  it("lets a good image engage", () => {
    const rig = new Rig(car, STRAIGHT, good());
    expect(rig.run(3.9, eastward(2), { controls: toggling })).toMatchObject({
      Image: ImageState.Good,
      ReleaseReason: Reason.Cancelled,
    });
  });

  it("drives an image of format 1 as it does the same route in today's", async () => {
    const lap = preparedLap("car", { bus: undefined });
    const image = readFileSync(packageFile("test", "fixtures", "format-1.img"));
    const logOf = async (prepared) => (await runBench(prepared, { distanceM: 150 })).drive.log.can.bytes();
    expect(image.readInt32LE(Header.Version)).toBe(1);
    expect((await logOf({ ...lap, image })).equals(await logOf(lap))).toBe(true);
  });

  it.each([
    ["blank flash", Buffer.alloc(4096, 0xff), ImageState.Missing],
    ["a newer format", seal(withWord(Header.Version, Image.Version + 1)), ImageState.NewerFormat],
    ["a changed word", withWord(good().length - 8, 7), ImageState.Corrupt],
    ["a short image", good().subarray(0, 200), ImageState.Corrupt],
    ["a table outside it", seal(withWord(Header.PointCount, 1 << 28)), ImageState.Corrupt],
    [
      "a NaN for the wheelbase",
      seal(withWord(Header.Bytes + 4 * Setting.WheelbaseM, 0x7fc00000)),
      ImageState.BadSetting,
    ],
  ])("refuses %s, says why, and sends no command", (_, image, state) => {
    const rig = new Rig(car, STRAIGHT, image);
    expect(rig.run(4, eastward(2), { controls: toggling })).toMatchObject({
      Image: state,
      State: State.Standby,
      Blocker: Reason.NoImage,
    });
    expect(rig.sent.filter((frame) => !frame.startsWith("20"))).toEqual([]);
  });

  it("neither traps nor hangs on arbitrary bytes, even under a good checksum", () => {
    const bendy = routeOf(
      Array.from({ length: 12 }, (_, i) => [20 * i, 3 * Math.sin(i)]),
      3,
    );
    const images = ["car", "shuttle", "tractor", "utility"].map((name) => pack(bendy, readVehicle(name)).image);
    const word = fc.oneof(fc.integer(), fc.constantFrom(0, 1, -1, 0x7fffffff, -0x80000000, 0x7fc00000, 0x7f800000));
    const states = new Set();
    fc.assert(
      fc.property(fc.nat(3), fc.array(fc.tuple(fc.nat(), word), { minLength: 1, maxLength: 4 }), (which, changes) => {
        const image = Buffer.from(images[which]);
        for (const [at, value] of changes) image.writeInt32LE(value, 4 * (at % (image.length / 4)));
        states.add(new Rig(car, bendy, seal(image)).run(3, eastward(2), { controls: toggling }).Image);
      }),
      { seed: 1, numRuns: 600 },
    );
    expect(states).toContain(ImageState.Good);
    expect(states).toContain(ImageState.Corrupt);
    expect(states).toContain(ImageState.BadSetting);
  });
});
