import { Landmark, TeachLimit, TeachRequest, TeachTable } from "../../../assembly/boundary/chain.js";
import { InputError } from "../../base/errors.js";
import { placed, type PlanePoint } from "../../base/geometry/plane.js";
import { maxOf } from "../../base/numbers.js";
import { openWorkshop, type Workshop } from "../../base/wasm/workshop.js";
import { settingsOf } from "../../ecu/image/settings.js";
import { Follower } from "../../formats/route/follower.js";
import { stationsOf } from "../../formats/route/route.js";
import type { Vehicle } from "../../formats/vehicle/schema.js";
import { type Chain, readChain } from "../path/chain.js";
import { type Fix, type Spot, STANDSTILL_FIXES } from "./fixes.js";

/** A fix, or the mean of a standstill, beside the fitted path. */
export interface Measured extends Fix {
  stationM: number;
  /** From the track that the path gives the antenna, positive to the left. */
  offsetM: number;
  filteredCurvature: number;
}

export interface Fitted extends Chain {
  measured: Measured[];
  /** What the paper's method found. */
  straights: [PlanePoint, PlanePoint][];
  apexes: PlanePoint[];
}

/** Shares of the tolerance. The first whose segments are few enough is kept, as a closer fit steers more like the driver. */
const AIMS = [0.4, 0.65, 0.95];
const FIXES_PER_SEGMENT = 10;

function landmarks({ calls, mailbox }: Workshop, origin: PlanePoint, kind: Landmark): PlanePoint[] {
  const found: PlanePoint[] = [];
  while (calls.teachLandmark(kind, found.length))
    found.push({ x: origin.x + mailbox.readDoubleLE(0), y: origin.y + mailbox.readDoubleLE(8) });
  return found;
}

function fitOnce(
  points: readonly (Fix & { nominalM: number })[],
  vehicle: Vehicle,
  toleranceM: number,
  aim: number,
): Fitted {
  const workshop = openWorkshop();
  const { calls, mailbox, memory } = workshop;
  const [origin] = points;
  const request: Record<Exclude<TeachRequest, TeachRequest.Settings>, number> = {
    [TeachRequest.ToleranceM]: toleranceM,
    [TeachRequest.AimM]: aim * toleranceM,
    [TeachRequest.LengthM]: points[points.length - 1].nominalM,
  };
  mailbox.set(new Uint8Array(Float32Array.of(...Object.values(request), ...settingsOf(vehicle, "body")).buffer));
  const address = calls.teachStart(points.length);
  if (!address) throw new RangeError("The firmware refused the vehicle's settings.");
  const table = new Float64Array(memory.buffer, address);
  points.forEach(({ x, y, nominalM }, index) =>
    table.set([x - origin.x, y - origin.y, nominalM], index * TeachTable.Fix),
  );
  calls.teachRun();

  const chain = readChain(workshop, origin);
  const antenna = { x: vehicle.receiver.antenna_x_m, y: vehicle.receiver.antenna_y_m };
  const track = new Follower(
    chain.rows.map((row) => placed(row, antenna)),
    false,
  );
  const rows = new Follower(chain.rows, false);
  const ends = landmarks(workshop, origin, Landmark.StraightEnd);
  const measured = points.map((point, index) => {
    const stationM = table[index * TeachTable.Fix + TeachTable.StationM];
    const { offsetM } = track.locate(point, track.stations[rows.at(stationM).index], 2);
    return { ...point, stationM, offsetM, filteredCurvature: calls.teachCurvature(point.nominalM) };
  });
  const straights = landmarks(workshop, origin, Landmark.StraightStart).map(
    (start, index): [PlanePoint, PlanePoint] => [start, ends[index]],
  );
  return { ...chain, measured, straights, apexes: landmarks(workshop, origin, Landmark.Apex) };
}

/** Gim 2014 and the refinement, in the workshop. The offsets are measured here, apart from the fit. */
export function fitStretch(file: string, spots: readonly Spot[], vehicle: Vehicle, toleranceM: number): Fitted {
  const stations = stationsOf(spots);
  const points = spots.flatMap(({ x, y, fixes }, index) =>
    (fixes.length >= STANDSTILL_FIXES ? [{ ...fixes[0], x, y }] : fixes).map((fix) => ({
      ...fix,
      nominalM: stations[index],
    })),
  );
  const mostM = TeachLimit.Length * vehicle.min_radius_m;
  if (points.length > TeachLimit.Fixes.valueOf() || stations[spots.length - 1] > mostM)
    throw new InputError(
      `${file}: a stretch may have ${TeachLimit.Fixes} fixes in motion, over ${mostM / 1000} km. Split the recording.`,
    );
  const worstM = ({ measured }: Fitted): number =>
    Math.max(
      maxOf(measured, ({ offsetM }) => Math.abs(offsetM)),
      toleranceM,
    );
  let best = fitOnce(points, vehicle, toleranceM, AIMS[0]);
  for (const aim of AIMS.slice(1)) {
    if (best.segments.length * FIXES_PER_SEGMENT <= points.length) break;
    const looser = fitOnce(points, vehicle, toleranceM, aim);
    if (worstM(looser) <= worstM(best)) best = looser;
  }
  return best;
}
