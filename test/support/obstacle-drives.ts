// Seeded drives among obstacles that appear, cross and stop, and the judge of whether a collision could have been avoided.
import { CanId } from "../../assembly/boundary/status.js";
import { wrapAngle } from "../../host/base/numbers.js";
import { packageFile } from "../../host/base/package-files.js";
import { Drive } from "../../host/bench/drive.js";
import { driveInLockStep } from "../../host/bench/lock-step.js";
import { DEFAULT_CONDITIONS } from "../../host/bench/world/conditions.js";
import { Random } from "../../host/bench/world/random.js";
import { Ecu } from "../../host/ecu/ecu.js";
import { routeFrom } from "../../host/formats/route/read.js";
import { readScene, sceneFrom } from "../../host/formats/scene/read.js";
import { readVehicle } from "../../host/formats/vehicle/read.js";
import { prepare } from "../../host/planning/path/prepare.js";
import { routeOf } from "./bench.js";
import { shapeOf, touches } from "./exhaustive.js";

/** From a report to the brake, in the drive that a collision is compared with. */
const REACTION_S = 0.15;
const DEG = Math.PI / 180;
const car = readVehicle();

const bends = (halfWidthM) =>
  routeOf(
    Array.from({ length: 45 }, (_, i) => [4 * i, 14 * (1 - Math.cos(i / 7))]),
    halfWidthM,
  );
const straight = (lengthM, halfWidthM) =>
  routeOf(
    [0, lengthM].map((x) => [x, 0]),
    halfWidthM,
  );
const parking = (scene) => prepare({ ...straight(30, 3), scene }, car);
const example = (name) => readScene(packageFile("examples", "scenes", `${name}.json`));
const rowsOf = (rows) => routeFrom(rows.map(([x_m, y_m, direction]) => ({ x_m, y_m, direction })));

export const SETTINGS = {
  wide: () => prepare(straight(170, 5.25), car),
  bends: () => prepare(bends(4.5), car),
  narrow: () => prepare(bends(1.75), car),
  taught: () => {
    const rows = prepare(bends(2.5), car).path.map(({ x, y, heading, curvature }) => ({
      x_m: x,
      y_m: y,
      heading_rad: heading,
      curvature_per_m: curvature,
    }));
    return prepare(routeFrom(rows), car, { follow: "path" });
  },
  reversing: () =>
    prepare(
      rowsOf([
        [0, 0, 1],
        [30, 0, -1],
        [5, 0, 1],
        [25, 0, 1],
      ]),
      car,
    ),
  bay: () => parking(example("bay-parking")),
  kerbside: () => parking(example("parallel-parking")),
  yard: () => parking(sceneFrom({ goal: { x_m: 18, y_m: 9, heading_deg: 20 } })),
};
const IN_TURN = ["wide", "bends", "bay", "wide", "bends", "yard", "narrow", "taught", "kerbside", "reversing"];

/**
 * Drives among `obstacles`, as a scene file has them, on top of any that were packed. The planner gets so many `slices`
 * between ticks once it steers. From `brakeS` on, the driver stands on the brake. Also gives when each obstacle was first reported.
 */
export async function driveAmong(
  prepared,
  obstacles,
  { slices = 10, brakeS = Infinity, endS = 150, ...conditions } = {},
) {
  const { vehicle, path, image } = prepared;
  const scene = { name: "", obstacles: [], ...prepared.route.scene, movers: sceneFrom({ obstacles }).movers };
  const route = { ...prepared.route, scene };
  const drive = new Drive({ route, vehicle, plan: path, conditions: { ...DEFAULT_CONDITIONS, ...conditions } });
  const { world } = drive;
  const [ecu, reportedS] = [new Ecu(image), new Map()];
  const step = (given) => {
    for (const { id, data } of given.frames)
      if (id === CanId.ObstacleShape && !reportedS.has(data[2])) reportedS.set(data[2], world.timeS);
    if (world.timeS >= brakeS) world.driver.restsUntilS = Infinity;
    if (world.timeS >= endS) drive.ending = "stalled";
    return ecu.step(world.driver.phase === "starting" ? given : { ...given, slices });
  };
  await driveInLockStep(drive, { step });
  const keyOf = (index) => world.surroundings.moverAt(index, scene.movers[index].fromS).key;
  return { drive, reportedS: scene.movers.map((_, index) => reportedS.get(keyOf(index)) ?? Infinity) };
}

/** The first sample at which the body touches one of the obstacles that were given to `driveAmong`. */
export function contactWith({ samples, world }, index) {
  return samples.find(({ timeS, x, y, heading, roomM }) => {
    const box = roomM < 0.1 && world.surroundings.moverAt(index, timeS);
    if (!box) return false;
    const shape = {
      x_m: box.x,
      y_m: box.y,
      length_m: box.lengthM,
      width_m: box.widthM,
      heading_deg: box.heading / DEG,
    };
    return touches([shapeOf(shape)], x, y, heading, 0);
  });
}

const clearDrives = new Map();

async function clearDriveIn(setting) {
  if (!clearDrives.has(setting)) {
    const prepared = SETTINGS[setting]();
    const { samples } = (await driveAmong(prepared, [])).drive;
    const isWanted = ({ isEngaged, speedMps, leg }) =>
      isEngaged && speedMps !== 0 && (leg > 0 || !prepared.route.scene);
    clearDrives.set(setting, { prepared, samples: samples.filter(isWanted) });
  }
  return clearDrives.get(setting);
}

/** Obstacles are aimed at where the vehicle is at some moment of a drive without them, and appear shortly before. */
function aimedAt(samples, random, isRoad) {
  const between = (low, high) => low + (high - low) * random.uniform();
  const at = samples[Math.floor(between(0.2, 0.85) * samples.length)];
  const placed = (aheadM, leftM, turnDeg = 0) => ({
    x_m: at.x + aheadM * Math.cos(at.heading) - leftM * Math.sin(at.heading),
    y_m: at.y + aheadM * Math.sin(at.heading) + leftM * Math.cos(at.heading),
    heading_deg: wrapAngle(at.heading) / DEG + turnDeg,
  });
  const leadM = at.speedMps > 0 ? 3.6 : -0.9;
  const from_s = Math.max(at.timeS - between(0.5, 7), 0.01);
  const [person, vehicle] = [
    { length_m: 0.6, width_m: 0.6 },
    { length_m: 4.5, width_m: 1.8 },
  ];
  const appearing = (aheadM, leftM, startS) => ({
    ...placed(leadM + aheadM, leftM, between(-15, 15)),
    ...(isRoad && random.below(3) > 0 ? vehicle : person),
    from_s: startS,
    until_s: at.timeS + between(6, 14),
  });
  const crossing = (stops) => {
    const [side, speed_mps] = [random.sign(), between(0.8, isRoad ? 4 : 1.6)];
    const arrivalS = Math.max(at.timeS + between(-1.5, 1.5), from_s + 0.3);
    return {
      ...placed(leadM, -side * speed_mps * (arrivalS - from_s), side * 90),
      ...person,
      speed_mps,
      from_s,
      until_s: arrivalS + between(8, 14),
      ...(stops && { stop_s: Math.max(arrivalS + between(-1.5, 0.7), from_s) }),
    };
  };
  const kinds = {
    appears: () => [appearing(0, between(-1.2, 1.2), from_s)],
    crosses: () => [crossing(false)],
    "crosses and stops": () => [crossing(true)],
    "appears in a detour": () => [
      appearing(0, between(-0.8, 0.8), from_s),
      appearing(between(-12, 12), random.sign() * between(1.8, 3.5), from_s + between(0, 1.5) ** 2),
    ],
    "drives ahead and stops": () => {
      const start = samples.findLast(({ timeS }) => timeS <= Math.max(from_s, samples[0].timeS));
      const stop = { stop_s: start.timeS + between(1, 8), braking_mps2: between(1.5, 6) };
      return [
        {
          ...appearing(0, between(-0.5, 0.5), start.timeS),
          ...placed(leadM, 0),
          ...vehicle,
          speed_mps: between(2, 8),
          ...stop,
          until_s: stop.stop_s + 12,
        },
      ];
    },
  };
  const kind = Object.keys(kinds)[random.below(isRoad ? 5 : 3)];
  return { kind, obstacles: kinds[kind](), fromS: from_s };
}

export async function randomCase(seed) {
  const random = new Random(seed, 11);
  const setting = IN_TURN[seed % IN_TURN.length];
  const { prepared, samples } = await clearDriveIn(setting);
  const isRoad = !prepared.route.scene && setting !== "reversing";
  const events = Array.from({ length: 1 + random.below(2) }, () => aimedAt(samples, random, isRoad));
  const loss = { kind: "sensor-loss", atS: Math.max(events[0].fromS + 8 * random.uniform() - 2, 1) };
  const faults = [[], [], [], [loss], [{ ...loss, durationS: 0.1 + 3 * random.uniform() }]][random.below(5)];
  return {
    setting,
    prepared,
    kinds: events.map(({ kind }) => kind),
    obstacles: events.flatMap(({ obstacles }) => obstacles),
    options: { seed, faults, slices: [1, 3, 10, 10][random.below(4)] },
  };
}

/** Each collision of a case. It was avoidable if the same drive has none with braking from that obstacle's first report. */
export async function judge({ prepared, obstacles, options }) {
  const { drive, reportedS } = await driveAmong(prepared, obstacles, options);
  const collisions = [];
  for (const index of obstacles.keys()) {
    const contact = contactWith(drive, index);
    if (!contact) continue;
    const braked = await driveAmong(prepared, obstacles, {
      ...options,
      brakeS: reportedS[index] + REACTION_S,
      endS: contact.timeS + 15,
    });
    collisions.push({
      index,
      ...contact,
      reportedS: reportedS[index],
      wasAvoidable: !contactWith(braked.drive, index),
    });
  }
  return { drive, collisions };
}
