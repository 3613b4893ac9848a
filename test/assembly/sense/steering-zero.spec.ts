import { Calibration } from "../../../assembly/image/calibration";
import { Flash } from "../../../assembly/image/flash";
import { Geodesy } from "../../../assembly/image/geodesy";
import { Vehicle } from "../../../assembly/image/vehicle";
import { Attitude } from "../../../assembly/sense/attitude/attitude";
import { Receiver } from "../../../assembly/sense/nmea/receiver";
import { Estimator } from "../../../assembly/sense/pose/estimator";
import { SteeringZero } from "../../../assembly/sense/pose/steering-zero";

const vehicle = new Vehicle();
const flash = new Flash(0);
const calibration = new Calibration(flash);
const attitude = new Attitude(vehicle, calibration);
const estimator = new Estimator(vehicle, calibration, new Receiver(vehicle, attitude), attitude, new Geodesy(flash));
vehicle.wheelbaseM = 2;
estimator.isRunning = true;

/** Goes straight on, with ten fixes a second, while the motor reads `readingRad`. */
function drive(zero: SteeringZero, readingRad: f32, speedMps: f32, seconds: i32): void {
  estimator.pose.speedMps = speedMps;
  for (let tick = 0; tick < 100 * seconds; tick++) {
    estimator.fixAgeUs = 10000 * (tick % 10);
    zero.tick(0.01, readingRad - zero.zeroRad, estimator);
  }
}

describe("a motor's zero", () => {
  it("is what it reads while the vehicle goes straight", () => {
    const zero = new SteeringZero(vehicle);
    drive(zero, 0.2, 1.5, 10);
    expect(zero.isKnown).toBe(true);
    expect<f64>(zero.zeroRad).toBeCloseTo(0.2, 2);
  });

  it("cannot be learnt at a standstill", () => {
    const zero = new SteeringZero(vehicle);
    drive(zero, 0.2, 0, 10);
    expect(zero.isKnown).toBe(false);
  });
});
