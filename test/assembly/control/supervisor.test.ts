import { describe, expect, it } from "vitest";
import { FixState, Gear, Reason, State } from "../../../assembly/boundary/status.js";
import { compileSupervisor } from "../../support/supervisor-harness.js";

const { sites, outcomes, start } = await compileSupervisor();

const CAR = {
  wheelbaseM: 2.7,
  maxCurvature: 1 / 5.5,
  steerRateRadps: 0.79,
  lateralAccelMps2: 3,
  lateralJerkMps3: 3.6,
  topSpeedMps: 10,
  maxPositionErrorM: 0.25,
  minEngageSpeedMps: 1,
  overrideTorqueNm: 3,
};
const CALM = {
  hasImage: true,
  elapsedUs: 10000,
  gear: Gear.Forward,
  feedbackTimeoutUs: 60000,
  isActuatorReady: true,
  hasTorque: true,
  fixState: FixState.Used,
  hasPose: true,
  hasHeading: true,
  positionErrorM: 0.03,
  speedMps: 2,
};

class Bench {
  constructor(private wasm) {
    this.run(0, { ...CAR, ...CALM });
  }

  run(ticks, changes = {}) {
    for (const [name, value] of Object.entries(changes)) this.wasm[`set_${name}`](value);
    for (let i = 0; i < ticks; i++) this.wasm.tick();
    return this;
  }

  is(state, reason) {
    expect([State[this.wasm.state()], Reason[this.wasm.reason()]]).toEqual([State[state], Reason[reason]]);
    return this;
  }

  isBlockedBy(reason) {
    expect([State[this.wasm.state()], Reason[this.wasm.blocker()]]).toEqual(["Standby", Reason[reason]]);
    return this;
  }

  commands(radians) {
    expect(this.wasm.commandRad()).toBeCloseTo(radians, 4);
    return this;
  }

  engage() {
    return this.run(2).is(State.Ready, Reason.AllClear).run(1, { isRequested: true }).staysEngaged(0);
  }

  watch() {
    return this.run(2, { isAssisting: true }).run(1, { isRequested: true }).is(State.Watching, Reason.Requested);
  }

  staysEngaged(ticks, changes = {}) {
    return this.run(ticks, changes).is(State.Engaged, Reason.Requested);
  }
}

// Each hazard: its reason, a situation just past its threshold, and one just short of it.
const STALE = { fixAgeUs: 1510000, fixState: FixState.Missing };
const FAULTS = [
  [Reason.NoImage, { hasImage: false }],
  [Reason.LateTick, { elapsedUs: 40001 }, { elapsedUs: 40000 }],
  [Reason.LateTick, { elapsedUs: -1 }, { elapsedUs: 0 }],
  [Reason.BusOff, { isBusOff: true }],
  [Reason.FeedbackCorrupt, { isFeedbackCorrupt: true }],
  [Reason.FeedbackLost, { feedbackAgeUs: 60001 }, { feedbackAgeUs: 60000 }],
  [Reason.RequestLost, { requestAgeUs: 250001 }, { requestAgeUs: 250000 }],
  ...[
    "wantedRad",
    "measuredRad",
    "expectedRad",
    "torqueNm",
    "zeroRad",
    "speedMps",
    "offsetM",
    "headingErrorRad",
    "positionErrorM",
  ].map((name) => [Reason.NotANumber, { [name]: NaN }]),
  [Reason.NotANumber, { wantedRad: Infinity }],
  [Reason.DriverOverride, { isOverridden: true }],
  [Reason.ActuatorFault, { isActuatorFaulted: true }],
  [Reason.ActuatorNotReady, { isActuatorReady: false }],
  [Reason.NotInForwardGear, { gear: Gear.Reverse }, { gear: Gear.Unknown }],
  [Reason.NotInForwardGear, { speedMps: -0.51 }, { speedMps: -0.49 }],
  [Reason.RouteEnd, { pathTrouble: Reason.RouteEnd }],
  [Reason.NoFix, { pathTrouble: Reason.NoPath, ...STALE }],
  [Reason.RouteEnd, { pathTrouble: Reason.RouteEnd, hasPath: true }],
  [Reason.RoadBlocked, { pathTrouble: Reason.RoadBlocked, hasPath: true, speedMps: 0.49 }],
  [Reason.OffPath, { pathTrouble: Reason.OffPath, hasPath: true, isManeuver: true }],
  [Reason.NoHeading, { hasPose: false }],
  [Reason.NoFix, { hasPose: false, ...STALE }],
  [Reason.NoRoll, { positionErrorM: 0.63, isRollLost: true }],
  [Reason.PoorFix, { positionErrorM: 0.63 }],
  [Reason.NoFix, { positionErrorM: 0.63, fixAgeUs: 510000 }],
  [Reason.PoorFix, { positionErrorM: 0.63, fixAgeUs: 510000, fixState: FixState.Poor }],
  [Reason.WrongHeading, { headingErrorRad: -1.21 }],
];
const WARNINGS = [
  [Reason.NoFix, STALE, { ...STALE, fixAgeUs: 1500000 }],
  [Reason.PositionJump, { ...STALE, fixState: FixState.Jumped }],
  [Reason.PoorFix, { positionErrorM: 0.62 }, { positionErrorM: 0.17 }],
  [Reason.NoRoll, { positionErrorM: 0.18 }, { positionErrorM: 0.17, isRollLost: true }],
  [Reason.NoHeading, { hasHeading: false }],
  [Reason.NoPath, { pathTrouble: Reason.NoPath, hasPath: true }],
  [Reason.WrongHeading, { headingErrorRad: -0.61 }, { headingErrorRad: -0.59 }],
  [Reason.TooFast, { speedErrorMps: 0.3 }, { speedMps: 12.9, speedErrorMps: 0.5 }],
  [Reason.OffPath, { offsetM: -1.34 }, { offsetM: -1.32 }],
  [Reason.TooFast, { speedMps: 12.6 }, { speedMps: 12.4 }],
];
const OBSTACLES = [
  [Reason.NoSteeringZero, { hasSteeringZero: false }],
  [Reason.PoorFix, { fixState: FixState.Settling }],
  [Reason.PoorFix, { fixAgeUs: 1100001 }, { fixAgeUs: 1100000 }],
  [Reason.OffPath, { offsetM: 0.93 }, { offsetM: 0.92 }],
  [Reason.WrongHeading, { headingErrorRad: 0.26 }, { headingErrorRad: 0.24 }],
  [Reason.TooSlow, { speedMps: 0.94 }, { speedMps: 0.96 }],
  [Reason.TooFast, { speedMps: 11.1 }, { speedMps: 10.9 }],
  [
    Reason.WheelTurned,
    { speedMps: 10, measuredRad: 0.1, expectedRad: 0.1 },
    { speedMps: 10, measuredRad: 0.09, expectedRad: 0.09 },
  ],
];
const titled = (kind, table, check) =>
  table.map((row, i) => [`${kind} ${i + 1}: ${Reason[row[0]]}`, (bench) => check(bench, ...row)]);

const CASES = [
  ...titled("fault", FAULTS, (bench, reason, past, short = {}) =>
    bench.engage().staysEngaged(3, short).run(1, past).is(State.Standby, reason).run(1).isBlockedBy(reason),
  ),
  ...titled("warning", WARNINGS, (bench, reason, past, short = {}) =>
    bench
      .engage()
      .staysEngaged(3, short)
      .run(300, past)
      .is(State.Handover, reason)
      .run(1)
      .is(State.Standby, reason)
      .run(200)
      .isBlockedBy(reason),
  ),
  ...titled("obstacle", OBSTACLES, (bench, reason, past, short = {}) =>
    bench
      .run(2, short)
      .is(State.Ready, Reason.AllClear)
      .run(1, { ...past, isRequested: true })
      .isBlockedBy(reason)
      .is(State.Standby, reason),
  ),
  [
    "a manoeuvre engages at rest, and may reverse",
    (bench) =>
      bench.run(0, { isManeuver: true, speedMps: 0 }).engage().staysEngaged(9, { gear: Gear.Reverse, speedMps: -1 }),
  ],
  [
    "assist mode watches a driver who steers, and engages for as long as it has a share",
    (bench) =>
      bench
        .watch()
        .run(9, { torqueNm: 9 })
        .is(State.Watching, Reason.Requested)
        .run(9, { torqueNm: 2.9, share: 0.01 })
        .is(State.Engaged, Reason.Assisting)
        .run(1, { share: 0 })
        .is(State.Watching, Reason.AllClear),
  ],
  [
    "a determined driver ends assist mode until it is switched on again",
    (bench) =>
      bench
        .watch()
        .run(1, { share: 1 })
        .run(2, { torqueNm: 3.1 })
        .is(State.Standby, Reason.DriverOverride)
        .run(500, { torqueNm: 0 })
        .is(State.Ready, Reason.AllClear),
  ],
  [
    "a warning ends watching without a handover",
    (bench) => bench.watch().run(1, STALE).is(State.Standby, Reason.NoFix),
  ],
  [
    "assist mode needs torque",
    (bench) => bench.run(2, { isAssisting: true, hasTorque: false }).isBlockedBy(Reason.NoTorqueSignal),
  ],
  ["a share means nothing outside assist mode", (bench) => bench.engage().staysEngaged(9, { share: 1 })],
  [
    "a switch that is on at power-up does nothing",
    (bench) => bench.run(500, { isRequested: true }).is(State.Ready, Reason.AllClear),
  ],
  [
    "a request made too early is not kept",
    (bench) =>
      bench
        .run(2, { speedMps: 0 })
        .run(2, { isRequested: true })
        .run(9, { speedMps: 2 })
        .is(State.Ready, Reason.AllClear),
  ],
  [
    "a switch first heard after a silence does nothing",
    (bench) =>
      bench
        .run(2, { requestAgeUs: 1e6 })
        .run(9, { requestAgeUs: 0, isRequested: true })
        .is(State.Ready, Reason.AllClear),
  ],
  [
    "it never engages again by itself, and not within a second on request",
    (bench) => {
      bench.engage().run(1, { isBusOff: true }).run(99, { isBusOff: false }).isBlockedBy(Reason.JustReleased);
      bench.run(500).is(State.Ready, Reason.AllClear).run(0, { isRequested: false }).engage();
    },
  ],
  [
    "switching off releases",
    (bench) => bench.engage().staysEngaged(400).run(1, { isRequested: false }).is(State.Standby, Reason.Cancelled),
  ],
  [
    "a handover goes on when its cause passes",
    (bench) =>
      bench
        .engage()
        .run(1, STALE)
        .run(299, { ...CALM, fixAgeUs: 0 })
        .is(State.Handover, Reason.NoFix)
        .run(1)
        .is(State.Standby, Reason.NoFix),
  ],
  [
    "a handover still steers",
    (bench) =>
      bench
        .engage()
        .run(2, { ...STALE, wantedRad: 0.1 })
        .commands(0.0158),
  ],
  [
    "two samples of torque are an override, and one is not",
    (bench) =>
      bench
        .engage()
        .staysEngaged(1, { torqueNm: -3.1 })
        .staysEngaged(9, { torqueNm: 2.9 })
        .staysEngaged(1, { torqueNm: 3.1 })
        .run(1)
        .is(State.Standby, Reason.DriverOverride),
  ],
  ["torque that is not valid is ignored", (bench) => bench.engage().staysEngaged(9, { hasTorque: false, torqueNm: 9 })],
  ...[1, -1].flatMap((side) => [
    [
      `without torque, wheels turned away are an override (${side})`,
      (bench) =>
        bench
          .engage()
          .staysEngaged(3, { hasTorque: false, measuredRad: side * 0.029 })
          .staysEngaged(1, { measuredRad: side * 0.04 })
          .run(1)
          .is(State.Standby, Reason.DriverOverride),
    ],
    [
      `without torque, wheels that trail a slow actuator's way are no override (${side})`,
      (bench) => {
        bench.engage().staysEngaged(1, { hasTorque: false, wantedRad: side * 0.1 });
        for (let tick = 0; tick < 60; tick++) {
          const angleAt = (lateTicks) => side * 0.005 * Math.min(Math.max(tick - lateTicks, 0), 20);
          bench.staysEngaged(1, { expectedRad: angleAt(0), measuredRad: angleAt(12) });
        }
      },
    ],
    [
      `at a walking pace, wheels on their way may be late, but not wheels that stand (${side})`,
      (bench) => {
        bench.engage();
        for (let tick = 1; tick <= 60; tick++)
          bench.staysEngaged(1, { expectedRad: side * 0.004 * tick, measuredRad: side * 0.002 * tick });
        bench.run(25).is(State.Standby, Reason.NotFollowing);
      },
    ],
  ]),
  ...[
    [2, 0.059, 0.061],
    [4, 0.029, 0.031],
    [4, 0.059, 0.061, { topSpeedMps: 4 }],
    [10, 0.011, 0.013],
    [10, 0.021, 0.023, { deadBandRad: 0.01 }],
  ].flatMap(([speedMps, short, past, changes]) =>
    [true, false].map((hasTorque) => [
      `at ${speedMps} m/s, wheels ${past} rad behind for 80 ms are not following (torque: ${hasTorque})`,
      (bench) =>
        bench
          .engage()
          .staysEngaged(99, { hasTorque, speedMps, expectedRad: short, ...changes })
          .staysEngaged(7, { expectedRad: past })
          .run(1)
          .is(State.Standby, Reason.NotFollowing),
    ]),
  ),
  [
    "wheels that stand 5° from the command are stuck, though a slow actuator would not be there yet",
    (bench) =>
      bench
        .engage()
        .staysEngaged(60, { wantedRad: 0.09, expectedRad: 0.03, measuredRad: 0.01, reportedRad: 0.01 })
        .staysEngaged(22, { wantedRad: 0.1 })
        .run(4)
        .is(State.Standby, Reason.NotFollowing),
  ],
  [
    "but not wheels that move",
    (bench) => {
      bench.engage();
      for (let tick = 1; tick <= 60; tick++)
        bench.staysEngaged(1, {
          wantedRad: 0.3,
          expectedRad: 0.02 + 0.001 * tick,
          measuredRad: 0.001 * tick,
          reportedRad: 0.001 * tick,
        });
    },
  ],
  [
    "with torque, wheels turned away are not following",
    (bench) => bench.engage().staysEngaged(7, { measuredRad: 0.1 }).run(1).is(State.Standby, Reason.NotFollowing),
  ],
  [
    "fast steering may lag more",
    (bench) => bench.engage().staysEngaged(20, { expectedRad: 0.08, expectedRateRadps: 0.5 }),
  ],
  [
    "the limits are centred on the sensor's zero",
    (bench) =>
      bench
        .run(2, { speedMps: 10, zeroRad: 0.05, measuredRad: 0.14, expectedRad: 0.14 })
        .engage()
        .run(300, { wantedRad: 1 })
        .commands(0.05 + Math.atan((3.6 * 2.7) / 100)),
  ],
  ["the rate is limited", (bench) => bench.engage().run(10, { wantedRad: -1e6 }).commands(-0.079)],
  [
    "the angle is limited to the lock",
    (bench) =>
      bench
        .engage()
        .run(200, { wantedRad: 1e6 })
        .commands(Math.atan(2.7 / 5.5)),
  ],
  [
    "jerk is limited",
    (bench) =>
      bench
        .engage()
        .run(1, { speedMps: 10, wantedRad: 1 })
        .commands((3.6 * 2.7 * 0.01) / 100),
  ],
  [
    "lateral acceleration is limited",
    (bench) =>
      bench
        .engage()
        .run(300, { speedMps: 10, wantedRad: 1 })
        .commands(Math.atan((3.6 * 2.7) / 100)),
  ],
  [
    "a long tick does not buy a larger step",
    (bench) => bench.engage().run(1, { elapsedUs: 30000, wantedRad: 1 }).commands(0.0079),
  ],
  [
    "released, it echoes the wheels, and never a NaN",
    (bench) =>
      bench.run(1, { measuredRad: 0.2, wantedRad: 0.4 }).commands(0.2).run(1, { measuredRad: NaN }).commands(0),
  ],
];

function passes(check, flipped?) {
  try {
    check(new Bench(start(flipped)));
    return true;
  } catch {
    return false;
  }
}

describe("the supervisor", () => {
  it.each(CASES)("%s", (_, check) => void check(new Bench(start())));

  it("has every condition taken both ways by those cases", () => {
    expect(CASES.every(([, check]) => passes(check))).toBe(true);
    expect(sites.length).toBeGreaterThan(50);
    expect(sites.filter((_, site) => outcomes[site].size < 2)).toEqual([]);
  });

  it("fails one of those cases when any comparison or condition is flipped", () => {
    console.log(`Flipping each of ${sites.length} comparisons and conditions.`);
    expect(sites.filter((_, site) => CASES.every(([, check]) => passes(check, site)))).toEqual([]);
  });
});
