import { crc8Step, crc32Step } from "../../../assembly/base/math/crc";
import { ExactSum } from "../../../assembly/base/math/exact-sum";
import { Kalman } from "../../../assembly/base/math/kalman";
import { clamp, floorDivide, roundToInt } from "../../../assembly/base/math/scalar";
import { atan2, cos, sin, wrapAngle } from "../../../assembly/base/math/trig";

describe("trigonometry", () => {
  it("agrees with double precision over several turns", () => {
    let worst: f64 = 0;
    for (let i = -2000; i <= 2000; i++) {
      const angle = <f32>i * <f32>0.00731;
      worst = max(worst, abs(<f64>sin(angle) - Math.sin(angle)));
      worst = max(worst, abs(<f64>cos(angle) - Math.cos(angle)));
      worst = max(worst, abs(Math.sin(wrapAngle(angle)) - Math.sin(angle)));
      const y = <f32>Math.sin(angle);
      const x = <f32>Math.cos(angle);
      worst = max(worst, abs(<f64>atan2(y, x) - Math.atan2(y, x)));
    }
    expect(worst).toBeLessThan(5e-7);
  });

  it("gives a heading for a vector of no length", () => {
    expect(atan2(0, 0)).toBe(0);
  });
});

describe("scalars", () => {
  it("turn a NaN into a number", () => {
    expect(clamp(NaN, -1, 1)).toBe(-1);
    expect(roundToInt(NaN)).toBe(0);
  });

  it("divide towards minus infinity", () => {
    expect(floorDivide(-1, 5)).toBe(-1);
    expect(floorDivide(-5, 5)).toBe(-1);
    expect(floorDivide(-6, 5)).toBe(-2);
    expect(floorDivide(9, 5)).toBe(1);
  });
});

describe("CRCs", () => {
  it("give the catalogued check values for 123456789", () => {
    let j1850 = 0xff;
    let profile1 = 0;
    let profile2 = 0xff;
    let zlib: u32 = 0xffffffff;
    for (let byte = 0x31; byte <= 0x39; byte++) {
      j1850 = crc8Step(j1850, byte, 0x1d);
      profile1 = crc8Step(profile1, byte, 0x1d);
      profile2 = crc8Step(profile2, byte, 0x2f);
      zlib = crc32Step(zlib, byte);
    }
    expect(j1850 ^ 0xff).toBe(0x4b);
    expect(profile1).toBe(0x37);
    expect(profile2 ^ 0xff).toBe(0xdf);
    expect(~zlib).toBe(0xcbf43926);
  });
});

describe("the exact sum", () => {
  it("keeps what f32 would lose", () => {
    const sum = new ExactSum();
    sum.start(-16785408);
    sum.addProduct(4097, 4097);
    expect(sum.value).toBe(1);
  });
});

describe("the Kalman filter", () => {
  it("spreads and shrinks a covariance as worked by hand", () => {
    const kalman = new Kalman(2);
    kalman.reset(0, 0, 1);
    kalman.reset(1, 0, 2);
    kalman.blank()[1] = 0.5;
    kalman.shear(0);
    // P is now [2 2; 2 4]. Measuring state 0 with variance 2 has the gain (0.5, 0.5).
    kalman.blank()[0] = 1;
    expect(kalman.prepare()).toBe(2);
    kalman.update(6, 4);
    expect(kalman.state[0]).toBe(3);
    expect(kalman.state[1]).toBe(3);
    expect(kalman.covariance(1, 0)).toBe(1);
    expect(kalman.variance(1)).toBe(3);
  });

  it("turns a vector with its covariance, and lets a state fade", () => {
    const kalman = new Kalman(4);
    for (let i = 0; i < 4; i++) kalman.reset(i, <f32>i, <f32>(i + 1));
    kalman.blank()[1] = 1;
    kalman.shear(0);
    kalman.blank()[2] = 1;
    kalman.shear(3);
    // A quarter turn to the left: what was to the left is now ahead, and what was ahead is to the right.
    kalman.turn(1, 0, 1);
    expect(kalman.state[1]).toBe(2);
    expect(kalman.state[2]).toBe(-1);
    expect(kalman.variance(1)).toBe(9);
    expect(kalman.covariance(2, 0)).toBe(-4);
    expect(kalman.covariance(3, 1)).toBe(9);
    kalman.fade(1, 0.5, 1);
    expect(kalman.state[1]).toBe(1);
    expect(kalman.variance(1)).toBe(3);
    expect(kalman.covariance(3, 1)).toBe(4.5);
  });
});
