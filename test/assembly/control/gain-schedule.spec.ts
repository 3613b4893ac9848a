import { GainSchedule } from "../../../assembly/control/tracker/gain-schedule";

const RATE_RADPS: f32 = 0.05;

function run(schedule: GainSchedule, behindRad: f32, seconds: i32): void {
  for (let tick = 0; tick < 100 * seconds; tick++) schedule.step(0, behindRad, RATE_RADPS, 0.01);
}

describe("the tracker's gain schedule", () => {
  it("adds nothing for a command that keeps up", () => {
    const schedule = new GainSchedule();
    run(schedule, 0.002, 5);
    expect(schedule.extraS).toBe(0);
  });

  it("allows for play that takes 0.2 s to cross", () => {
    const schedule = new GainSchedule();
    schedule.step(0.01, 0, RATE_RADPS, 0.01);
    expect(schedule.extraS).toBeGreaterThan(0.2);
  });

  it("slows down within a second when commands are held back, and takes a minute to forget", () => {
    const schedule = new GainSchedule();
    run(schedule, -0.015, 1);
    expect(schedule.extraS).toBeGreaterThan(0.8);
    run(schedule, 0, 5);
    expect(schedule.extraS).toBeGreaterThan(0.5);
    run(schedule, 0, 55);
    expect(schedule.extraS).toBeLessThan(0.05);
  });
});
