import { describe, expect, it } from "vitest";
import { Method, Outcome } from "../../../assembly/boundary/maneuver.js";
import { Random } from "../../../host/bench/world/random.js";
import { readVehicle } from "../../../host/formats/vehicle/read.js";
import { planManeuver } from "../../../host/planning/maneuver/plan.js";
import { momentsOf, pathOf } from "../../../host/planning/maneuver/sample.js";
import { readJson } from "../../support/files.js";
import { roomAmongPolygons } from "../../support/judge.js";
import { describeWith, shared } from "../../support/needs.js";
import { reedsSheppLength } from "../../support/reeds-shepp.js";

const DEG = Math.PI / 180;
const car = readVehicle("car");
const LOCK = Math.atan(2.7 / 5.5);
const pose = (x, y, heading = 0, steerRad = 0) => ({ x, y, heading, steerRad });
const apart = (a, b) => Math.abs(Math.atan2(Math.sin(a - b), Math.cos(a - b)));
const box = (x0, y0, x1, y1) => [pose(x0, y0), pose(x1, y0), pose(x1, y1), pose(x0, y1)];
const plan = (request) => planManeuver({ vehicle: car, from: pose(0, 0), ...request }, "ecu");
const lengthOf = (maneuver) => pathOf(maneuver).at(-1).s;
const PAPER = {
  vehicle: { ...car, wheelbase_m: 2 },
  maxSteerRad: 89.99 * DEG,
  durationS: 100,
  to: pose(10, 10, 0, 30 * DEG),
};

function goalWithin(random, radiusM) {
  const [r, bearing] = [radiusM * Math.sqrt(random.uniform()), 2 * Math.PI * random.uniform()];
  return pose(r * Math.cos(bearing), r * Math.sin(bearing), 2 * Math.PI * random.uniform());
}

/** Minh's eq 1 or 2, driven by nothing but the speed and the steering rate, with the midpoint rule. */
function integrate(maneuver, drive, steps = 200000) {
  const { from, vehicle } = maneuver.request;
  const dt = maneuver.durationS / steps;
  const state = { ...from, peakSteer: 0, peakRate: 0 };
  for (let i = 0; i < steps; i++) {
    const { rearSpeedMps, frontSpeedMps, steerRateRadps } = maneuver.at((i + 0.5) * dt);
    const steer = state.steerRad + (steerRateRadps * dt) / 2;
    const speed = drive === "rear" ? rearSpeedMps : frontSpeedMps * Math.cos(steer);
    const turn = (speed * Math.tan(steer) * dt) / vehicle.wheelbase_m;
    state.x += speed * dt * Math.cos(state.heading + turn / 2);
    state.y += speed * dt * Math.sin(state.heading + turn / 2);
    state.heading += turn;
    state.steerRad += steerRateRadps * dt;
    state.peakSteer = Math.max(state.peakSteer, Math.abs(state.steerRad));
    state.peakRate = Math.max(state.peakRate, Math.abs(steerRateRadps));
  }
  return state;
}

describeWith(["shared"], "the 13 reference manoeuvres", () => {
  it("are matched to 1 mm and 0.05°", () => {
    const { cases, r } = readJson(shared("maneuvers", "minh-reference.json"));
    let [worstM, worstRad] = [0, 0];
    for (const { name, start, goal, k, samples, max_abs_phi_deg, length_m } of cases) {
      const method = k !== null ? Method.Symmetric : name.startsWith("flatness") ? Method.Flatness : Method.Polynomial;
      const maneuver = plan({ ...PAPER, from: pose(...start), to: pose(...goal), method, reachM: k ?? 0 });
      expect(Outcome[maneuver.outcome], name).toBe("Planned");
      for (const [t, x, y, theta, phi, v1, v2] of samples) {
        const at = maneuver.at(t);
        worstM = Math.max(worstM, Math.hypot(at.x - x, at.y - y));
        worstRad = Math.max(worstRad, apart(at.heading, theta), Math.abs(at.steerRad - phi));
        expect(at.rearSpeedMps / r, name).toBeCloseTo(v1, 4);
        expect(at.steerRateRadps, name).toBeCloseTo(v2, 4);
      }
      expect(Math.max(...momentsOf(maneuver).map((at) => Math.abs(at.steerRad))) / DEG, name).toBeCloseTo(
        max_abs_phi_deg,
        1,
      );
      expect(Math.abs(lengthOf(maneuver) - length_m), name).toBeLessThan(0.001);
    }
    console.log(`${cases.length} cases: within ${(1000 * worstM).toFixed(3)} mm and ${(worstRad / DEG).toFixed(4)}°`);
    expect([cases.length, worstM < 0.001, worstRad < 0.05 * DEG]).toEqual([13, true, true]);
  });
});

describe("Minh's generators", () => {
  it("give the paper's 41.5736° as the polynomial's signed maximum over 200 samples", () => {
    const steering = momentsOf(plan({ ...PAPER, method: Method.Polynomial }), 199).map((at) => at.steerRad / DEG);
    expect(Math.max(...steering)).toBeCloseTo(41.5736, 3);
  });

  it("move the goal out until the steering fits", () => {
    const request = { ...PAPER, method: Method.Flatness, maxSteerRad: 45 * DEG };
    expect(plan(request).outcome).toBe(Outcome.SteeringAngle);
    expect(plan({ ...request, stretch: 1.1 }).at(100).x).toBeCloseTo(10 * 1.1 ** 12, 3);
  });

  it.each([Method.Flatness, Method.Polynomial])(
    "use a frame of their own where the map's is not valid (%i)",
    (method) => {
      const [north, west] = [pose(-5, 20, 100 * DEG), pose(-20, -5, 190 * DEG)].map((to, i) =>
        plan({ from: pose(0, 0, (i + 1) * 90 * DEG), to, method }),
      );
      expect([north.outcome, west.outcome]).toEqual([Outcome.Planned, Outcome.Planned]);
      const [a, b] = [north, west].map((maneuver) => maneuver.at(maneuver.durationS / 3));
      expect(Math.hypot(b.x + a.y, b.y - a.x)).toBeLessThan(1e-3);
    },
  );

  it("refuse a cusp, and a request that no frame holds", () => {
    expect(plan({ ...PAPER, to: pose(10, 0), method: Method.Symmetric, reachM: -10 }).outcome).toBe(Outcome.Cusp);
    expect(plan({ to: pose(0, 12, Math.PI), method: Method.Polynomial }).outcome).toBe(Outcome.NoFrame);
  });
});

describe("auto", () => {
  it("gives controls that drive the bicycle to within 1 cm and 0.2° of the goal, inside the limits", () => {
    const random = new Random(1);
    let [worstM, worstRad] = [0, 0];
    for (let i = 0; i < 40; i++) {
      const [from, to] = [goalWithin(random, 5), goalWithin(random, i % 4 < 2 ? 30 : 8)].map((pose) => ({
        ...pose,
        steerRad: LOCK * (2 * random.uniform() - 1),
      }));
      const end = integrate(plan({ from, to }), i % 2 ? "rear" : "front");
      worstM = Math.max(worstM, Math.hypot(end.x - to.x, end.y - to.y));
      worstRad = Math.max(worstRad, apart(end.heading, to.heading), Math.abs(end.steerRad - to.steerRad));
      expect([end.peakSteer <= LOCK, end.peakRate <= 0.79]).toEqual([true, true]);
    }
    console.log(`Integrated: within ${(1000 * worstM).toFixed(1)} mm and ${(worstRad / DEG).toFixed(3)}°`);
    expect([worstM < 0.01, worstRad < 0.2 * DEG]).toEqual([true, true]);
  });

  it("solves 1,000 random goals within 30 m, at a median within 1.3 times the Reeds-Shepp length", () => {
    const [random, wins] = [new Random(2), []];
    const ratios = Array.from({ length: 1000 }, () => {
      const to = goalWithin(random, 30);
      const maneuver = plan({ to });
      const [moments, end] = [momentsOf(maneuver, 1000), maneuver.at(maneuver.durationS)];
      expect([
        maneuver.outcome,
        Math.hypot(end.x - to.x, end.y - to.y) < 0.002,
        apart(end.heading, to.heading) < 1e-3,
      ]).toEqual([Outcome.Planned, true, true]);
      const lengthM = moments.reduce((sum, at) => sum + (Math.abs(at.rearSpeedMps) * maneuver.durationS) / 1000, 0);
      return lengthM / reedsSheppLength(to, 5.5, wins);
    }).sort((a, b) => a - b);
    console.log(
      `Against Reeds-Shepp: ${[0, 500, 950, 999].map((i) => ratios[i].toFixed(3)).join(", ")} (least, median, 95%, worst)`,
    );
    expect(wins.filter((count) => count > 0)).toHaveLength(8);
    expect(ratios[0]).toBeGreaterThan(0.999);
    expect(ratios[500]).toBeLessThan(1.3);
  });

  it.each(["car", "tractor", "shuttle", "rover"])("solves goals close by and on the axes for the %s", (name) => {
    const vehicle = readVehicle(name);
    const offsets = [-3, -0.3, -0.02, 0, 0.02, 0.3, 3];
    for (const to of offsets.flatMap((x) =>
      offsets.flatMap((y) => [0, 1, 90, 180].map((deg) => pose(x, y, deg * DEG))),
    )) {
      const maneuver = plan({ vehicle, to });
      const end = maneuver.at(maneuver.durationS);
      expect([to, Outcome[maneuver.outcome], Math.hypot(end.x - to.x, end.y - to.y) < 0.002]).toEqual([
        to,
        "Planned",
        true,
      ]);
    }
  });

  it("takes one sweep where that will do, and does not depend on the map's orientation", () => {
    expect(plan({ to: pose(30, 3) }).method).not.toBe(Method.Turns);
    expect(pathOf(plan({ to: pose(0, 14, Math.PI) })).every(({ direction }) => direction === 1)).toBe(true);
    const turned = (angle) =>
      plan({ from: pose(0, 0, angle), to: pose(-4 * Math.sin(angle), 4 * Math.cos(angle), angle + 2) });
    for (const angle of [1, 2.5, -2]) expect(lengthOf(turned(angle))).toBeCloseTo(lengthOf(turned(0)), 2);
  });

  it("turns the wheels on the spot when that is all there is to do", () => {
    const maneuver = plan({ to: pose(0, 0, 0, 0.3) });
    expect(integrate(maneuver, "rear", 1000)).toMatchObject({ x: 0, y: 0, steerRad: expect.closeTo(0.3, 4) });
  });
});

describe("auto among obstacles", () => {
  const kerbside = (slotM) => [
    box(-4.5, -3.8, 0, -2),
    box(slotM, -3.8, slotM + 4.5, -2),
    box(-20, -4.5, 30, -4.1),
    box(-20, 3, 30, 3.3),
  ];
  const bay = (aisleM) => [
    box(-8, -6.5, -1.5, -2),
    box(1.5, -6.5, 8, -2),
    box(-20, -7.3, 20, -7),
    box(-20, aisleM - 2, 20, aisleM - 1.7),
  ];
  const road = (widthM) => [box(-40, -2, 40, -1.7), box(-40, widthM - 1.7, 40, widthM - 1.4)];

  it.each([
    ...[7.5, 7, 6.5].map((slotM) => [
      `a kerbside slot of ${slotM} m`,
      kerbside(slotM),
      pose(-6, 0),
      pose(slotM / 2 - 1.35, -2.9),
    ]),
    ...[7, 6, 5].map((aisleM) => [
      `a bay off a ${aisleM} m aisle, backwards`,
      bay(aisleM),
      pose(-8, 0),
      pose(0, -5.6, 90 * DEG),
    ]),
    ...[7, 6].map((aisleM) => [
      `a bay off a ${aisleM} m aisle, forwards`,
      bay(aisleM),
      pose(-8, 0),
      pose(0, -2.9, -90 * DEG),
    ]),
    ...[10, 8, 7, 6.5].map((widthM) => [
      `a turn in a ${widthM} m road`,
      road(widthM),
      pose(0, 0),
      pose(0, widthM - 3.4, Math.PI),
    ]),
    ["a way round a wall", [box(12, -10, 13, 10)], pose(0, 0), pose(25, 0)],
  ])("finds %s, with the ECU's memory", (name, obstacles, from, to) => {
    const maneuver = plan({ from, to, obstacles });
    expect(Outcome[maneuver.outcome]).toBe("Planned");
    const path = pathOf(maneuver);
    const legs = path.filter((row, i) => row.direction !== path[i - 1]?.direction).length;
    console.log(
      `${name}: ${legs} legs, ${path.at(-1).s.toFixed(1)} m, ${maneuver.nodes} nodes, ${maneuver.slices} slices`,
    );
    expect(roomAmongPolygons(obstacles, path)).toBeGreaterThan(0.149);
    expect(Math.hypot(path.at(-1).x - to.x, path.at(-1).y - to.y)).toBeLessThan(0.005);
  });

  it("never touches anything in random yards", () => {
    const random = new Random(3);
    const tally = {};
    for (let i = 0; i < 100; i++) {
      const obstacles = Array.from({ length: 10 }, () => goalWithin(random, 22)).map(({ x, y, heading }) =>
        [0, 2.1, 4.2].map((turn) => pose(x + 2 * Math.cos(heading + turn), y + 2 * Math.sin(heading + turn))),
      );
      const to = goalWithin(random, 20);
      const maneuver = plan({ to, obstacles });
      tally[Outcome[maneuver.outcome]] = (tally[Outcome[maneuver.outcome]] ?? 0) + 1;
      if (maneuver.outcome === Outcome.Planned)
        expect(roomAmongPolygons(obstacles, pathOf(maneuver))).toBeGreaterThan(0.009);
      else if (maneuver.outcome !== Outcome.Obstacle)
        expect(roomAmongPolygons(obstacles, [pose(0, 0), to])).toBeLessThan(0.05);
    }
    console.log(`Random yards: ${JSON.stringify(tally)}`);
    expect(tally.Planned).toBeGreaterThan(40);
  });

  it.each([
    [Outcome.Obstacle, { obstacles: kerbside(4.7), to: pose(1, -2.9) }],
    [Outcome.GoalBlocked, { obstacles: [box(10, -10, 40, 10)], to: pose(20, 0) }],
    [Outcome.StartBlocked, { obstacles: [box(1, -0.1, 1.2, 0.1)], to: pose(20, 0) }],
    [Outcome.SteeringAngle, { to: pose(20, 0, 0, 0.5) }],
    [Outcome.TooFar, { to: pose(2000, 0) }],
    [Outcome.TooManyEdges, { obstacles: Array.from({ length: 17 }, (_, i) => box(i, 5, i + 0.5, 6)), to: pose(20, 0) }],
  ])("says what was in the way (%i)", (outcome, request) =>
    expect(Outcome[plan(request).outcome]).toBe(Outcome[outcome]),
  );
});
