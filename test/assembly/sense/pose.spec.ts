import { Floats } from "../../../assembly/base/memory/floats";
import { Trim } from "../../../assembly/control/tracker/trim";
import { Vehicle } from "../../../assembly/image/vehicle";
import { AdaptiveNoise } from "../../../assembly/sense/pose/adaptive-noise";
import { Backlash } from "../../../assembly/sense/pose/backlash";
import { Deviations } from "../../../assembly/sense/pose/deviations";
import { GyroCheck } from "../../../assembly/sense/pose/gyro-check";
import { Of } from "../../../assembly/sense/pose/states";

const vehicle = new Vehicle();
const state = new Floats(Of.Count);
const deviations = new Deviations(vehicle, state);
vehicle.wheelbaseM = 2.5;
vehicle.frontCompliance = 0.015;
vehicle.rearCompliance = 0.01;

describe("the learnt deviations", () => {
  it("steer into a push by the understeer gradient, and slip with it by the rear compliance", () => {
    state[Of.PushLeft] = 2;
    deviations.set(3, 1, true);
    expect<f64>(deviations.angleFor(0, 3)).toBeCloseTo(-0.01, 5);
    expect<f64>(deviations.straightSlip).toBeCloseTo(0.02, 5);
  });

  it("have derivatives that agree with their differences", () => {
    const states = [Of.Zero, Of.Gain, Of.Asymmetry, Of.Understeer, Of.RearCompliance, Of.Disturbance, Of.PushLeft];
    const row = new Floats(Of.Count);
    for (let i = 0; i < states.length; i++) {
      state.clear(Of.Count);
      deviations.set(3, 1, true);
      deviations.differentiate(row, 1, 2, 0.1, 0);
      state[states[i]] = 0.001;
      deviations.set(3, 1, true);
      const curvature = deviations.curvature(0.1);
      const change: f32 = curvature - 0.1 + 2 * deviations.slip(0, 0.1, curvature);
      expect<f64>(change / 0.001).toBeCloseTo(row[states[i]], 3);
    }
  });
});

describe("play", () => {
  it("leaves the wheels where they are while the sensor crosses it", () => {
    const backlash = new Backlash();
    backlash.follow(0.1, 0.02);
    backlash.follow(0.085, 0.02);
    expect<f64>(backlash.wheelsRad).toBeCloseTo(0.09, 5);
    backlash.follow(0.05, 0.02);
    expect<f64>(backlash.wheelsRad).toBeCloseTo(0.06, 5);
  });

  it("is made up for by the trim", () => {
    const trim = new Trim();
    for (let tick = 0; tick < 300; tick++) trim.step(0.01, 0, 0, 0.01);
    expect<f64>(trim.angleRad).toBeCloseTo(0.01, 4);
  });
});

/** Half a minute of innovations at 10 Hz, whose sign turns round every so many. */
function noiseAfter(sizeMps: f32, run: i32): AdaptiveNoise {
  const noise = new AdaptiveNoise();
  noise.reset();
  for (let i = 0; i < 300; i++) {
    noise.elapse(0.1);
    noise.noteVelocity((i / run) & 1 ? -sizeMps : sizeMps, 0, 0, false);
  }
  return noise;
}

describe("the adaptive noise", () => {
  it("blames the ground for innovations that swing", () => {
    const noise = noiseAfter(0.3, 3);
    expect(noise.velocityVariance).toBeGreaterThan(0.06);
    expect(noise.swayVariance).toBeGreaterThan(0.0025);
    expect(noise.distrust).toBeLessThan(1.5);
  });

  it("blames the model for innovations that stay on one side", () => {
    const noise = noiseAfter(0.08, 1000);
    expect(noise.swayVariance).toBe(0);
    expect(noise.distrust).toBeGreaterThan(50);
  });
});

describe("a gyro", () => {
  it("is trusted once it has turned as the vehicle did", () => {
    const signs: f32[] = [1, -1, 0];
    for (let i = 0; i < signs.length; i++) {
      const check = new GyroCheck();
      for (let step = 0; step < 20; step++)
        check.note(9000000 + 100000 * step, 2 + signs[i] * 0.02 * <f32>step, 0.02 * <f32>step);
      expect(check.isTrusted).toBe(i == 0);
    }
  });
});
