import { Pose } from "../../../assembly/base/geometry/pose";
import { PI } from "../../../assembly/base/math/trig";
import { PassLine } from "../../../assembly/boundary/field";
import { Header, PathSegment } from "../../../assembly/boundary/image";
import { PassLines } from "../../../assembly/image/pass-lines";
import { PassMatcher } from "../../../assembly/plan/route/pass-matcher";
import { blankImage, flashWith } from "../image/flash";

/** A line runs 200 m east from the origin, with ten passes to each side, 6 m apart. The vehicle is 50 m along it. */
function matched(northM: f32, headingRad: f32, implementLeftM: f32 = 0, nudgeM: f32 = 0): PassMatcher {
  const image = blankImage();
  const segmentAt = Header.Bytes + PassLine.Bytes;
  image.write<i32>(Header.PassLinesAt, Header.Bytes);
  image.write<i32>(Header.PassLineCount, 1);
  image.write<f32>(Header.PassWidthM, 6);
  image.write<f32>(Header.ImplementLeftM, implementLeftM);
  image.write<i32>(Header.Bytes + PassLine.SegmentsAt, segmentAt);
  image.write<i32>(Header.Bytes + PassLine.SegmentCount, 1);
  image.write<i32>(Header.Bytes + PassLine.FirstPass, -10);
  image.write<i32>(Header.Bytes + PassLine.LastPass, 10);
  image.write<f32>(segmentAt + PathSegment.LengthM, 200);
  const lines = new PassLines(flashWith(image));
  expect(lines.open()).toBe(true);

  const pose = new Pose();
  pose.x = 50;
  pose.y = northM;
  pose.headingRad = headingRad;
  const matcher = new PassMatcher(lines);
  matcher.begin(pose, true, nudgeM);
  while (matcher.isSearching) matcher.advance();
  return matcher;
}

describe("the pass matcher", () => {
  it("takes the nearest pass, counting to the left", () => {
    expect(matched(14.9, 0).best.pass).toBe(2);
    expect(matched(15.1, 0).best.pass).toBe(3);
    expect(matched(-7, 0).best.pass).toBe(-1);
    expect(matched(-7, 0).best.alongM).toBeCloseTo(50);
  });

  it("takes it the way that the vehicle faces", () => {
    expect(matched(6, 1).best.sense).toBe(1);
    expect(matched(6, 2).best.sense).toBe(-1);
  });

  it("goes by the implement, which changes sides when the vehicle turns round", () => {
    expect(matched(0, 0, 4).best.pass).toBe(1);
    expect(matched(0, PI, 4).best.pass).toBe(-1);
  });

  it("goes by the passes as they are nudged", () => {
    expect(matched(4, 0, 0, 2).best.pass).toBe(0);
  });

  it("has no match far beyond the last pass", () => {
    expect(matched(80, 0).hasMatch).toBe(true);
    expect(matched(200, 0).hasMatch).toBe(false);
  });
});
