import { Motion } from "../../../assembly/base/geometry/bicycle-state";
import { Flash } from "../../../assembly/image/flash";
import { Route } from "../../../assembly/image/route";
import { Vehicle } from "../../../assembly/image/vehicle";
import { CLEAR, CollisionCheck } from "../../../assembly/plan/avoid/collision-check";
import { FrenetFrame } from "../../../assembly/plan/avoid/frenet-frame";
import { KeepOutZone } from "../../../assembly/plan/avoid/snapshot";
import { Span } from "../../../assembly/plan/path/span";

/** A car moves 3 m east from the origin, past a post of 2 cm. Returns how far it gets with a margin of 10 cm. */
function freeM(postX: f32, postY: f32, direction: f32 = 1, curvature: f32 = 0): f32 {
  const car = new Vehicle();
  car.noseM = 3.6;
  car.tailM = 0.9;
  car.halfWidthM = 0.9;
  const start = new Motion();
  start.curvature = curvature;
  start.pace = 1;
  const span = new Span();
  span.expand(start);
  span.direction = direction;
  span.to = 3;
  span.lengthM = 3;
  span.peakCurvature = curvature;
  const post = new KeepOutZone();
  post.x = postX;
  post.y = postY;
  post.headingX = 1;
  post.halfLengthM = 0.01;
  post.halfWidthM = 0.01;
  return new CollisionCheck(car, new FrenetFrame(car, new Route(new Flash(0)))).contactOn(span, 0, post, 0.1);
}

describe("the collision check", () => {
  it("stops the nose a margin short of a post", () => {
    expect<f64>(freeM(5.71, 0.5)).toBeCloseTo(2, 1);
  });

  it("leads with the tail in reverse", () => {
    expect<f64>(freeM(3.01, 0.5, -1)).toBeCloseTo(2, 1);
  });

  it("passes a post that is just outside the margin, and not one just inside", () => {
    expect(freeM(5, 1.02)).toBe(CLEAR);
    expect(freeM(5, 1)).toBeLessThan(CLEAR);
  });

  it("knows that the tail swings out in a turn", () => {
    // On a radius of 5.5 m, the tail's outer corner and its margin run on one of 6.576 m, and the side on one of 6.5 m.
    expect(freeM(-0.3, -1.04, 1, 1 / 5.5)).toBeLessThan(CLEAR);
    expect(freeM(-0.3, -1.12, 1, 1 / 5.5)).toBe(CLEAR);
  });

  it("takes a NaN for contact", () => {
    expect(freeM(NaN, 20)).toBe(0);
  });
});
