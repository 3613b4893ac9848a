import { staysInLane } from "../../../assembly/control/join-check";
import { Join } from "../../../assembly/control/tracker/join";
import { Vehicle } from "../../../assembly/image/vehicle";
import { Cursor } from "../../../assembly/plan/path/cursor";
import { Path } from "../../../assembly/plan/path/path";
import { Span } from "../../../assembly/plan/path/span";

/** A car joins a straight of 5 m spans. There is 3 m of room to each side, but only 0.5 m to the left of one span. */
function joins(offsetM: f32, narrowSpan: i32): bool {
  const car = new Vehicle();
  car.wheelbaseM = 2.7;
  car.noseM = 3.6;
  car.tailM = 0.9;
  car.maxCurvature = 1 / 5.5;
  car.topSpeedMps = 8;
  const path = new Path(car);
  const span = new Span();
  span.x1 = 5;
  span.to = 1;
  span.lengthM = 5;
  span.rightRoomMm = 3000;
  for (let i = 0; i < 6; i++) {
    span.x0 = 5 * <f32>i;
    span.leftRoomMm = i == narrowSpan ? 500 : 3000;
    path.append(span);
  }
  const cursor = new Cursor(path);
  const join = new Join(car);
  cursor.rewind();
  join.begin(offsetM, 0, 3);
  return staysInLane(join, car, path, cursor);
}

describe("a join from 2 m, which takes 15 m", () => {
  it("is refused if the lane narrows on its side before it is done", () => {
    expect(joins(2, 1)).toBe(false);
  });

  it("is allowed if that is on the other side, or comes later", () => {
    expect(joins(-2, 1)).toBe(true);
    expect(joins(2, 3)).toBe(true);
  });
});
