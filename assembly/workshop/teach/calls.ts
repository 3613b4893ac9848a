// The `teach` calls of boundary/chain.ts.
import { openArena, sealArena } from "../../base/memory/arena";
import { Bytes } from "../../base/memory/bytes";
import { MAILBOX } from "../../base/memory/mailbox";
import { Landmark, TeachRequest, TeachTable } from "../../boundary/chain";
import { Vehicle } from "../../image/vehicle";
import { offerChain } from "../chain/calls";
import { Chain } from "../chain/chain";
import { Refiner } from "./refiner";
import { Sketch } from "./sketch";
import { Track } from "./track";

/** The track's scale is the turning radius; or for sparse or noisy fixes, this many of their steps or of the tolerance. */
const SPACINGS: f64 = 1.5;
const TOLERANCES: f64 = 8;
/** In that scale. */
const SAMPLE_STEP: f64 = 0.1;
/** In samples, and in the fixes' usual spacing: the filter's reach. */
const LEAST_REACH: f64 = 3;
const REACH_PER_SPACING: f64 = 1.2;

let track = changetype<Track>(0);
let sketch = changetype<Sketch>(0);
let refiner = changetype<Refiner>(0);

export function teachStart(fixes: i32): usize {
  openArena();
  const vehicle = new Vehicle();
  if (!vehicle.load(MAILBOX.from(4 * TeachRequest.Settings))) return 0;
  const toleranceM: f64 = MAILBOX.read<f32>(4 * TeachRequest.ToleranceM);
  const lengthM: f64 = MAILBOX.read<f32>(4 * TeachRequest.LengthM);
  const scaleM = max(1 / <f64>vehicle.maxCurvature, max((SPACINGS * lengthM) / fixes, TOLERANCES * toleranceM));
  const stepM = SAMPLE_STEP * scaleM;
  const steps = 4 + <i32>(lengthM / stepM);
  const reach = <i32>max(LEAST_REACH, (REACH_PER_SPACING * lengthM) / fixes / stepM);
  const table = new Bytes(8 * TeachTable.Fix * fixes);
  const chain = new Chain(steps / 2 + 8);
  track = new Track(table.address, fixes, lengthM, steps, reach, scaleM);
  sketch = new Sketch(track, toleranceM, vehicle.maxCurvature);
  refiner = new Refiner(vehicle, track, sketch, chain, toleranceM, MAILBOX.read<f32>(4 * TeachRequest.AimM));
  offerChain(chain);
  sealArena();
  return table.address;
}

export function teachRun(): void {
  track.filter();
  sketch.draw();
  refiner.run();
}

export function teachLandmark(kind: Landmark, index: i32): bool {
  const straights = sketch.straights;
  if (index >= (kind == Landmark.Apex ? sketch.apexes.length : straights.count)) return false;
  const line = straights.at(index);
  const sample = track.sample(
    kind == Landmark.Apex ? sketch.apexes.at(index) : kind == Landmark.StraightStart ? line.first : line.last,
  );
  MAILBOX.write<f64>(0, sample.x);
  MAILBOX.write<f64>(8, sample.y);
  return true;
}

export function teachCurvature(nominalM: f64): f64 {
  return track.sample(<i32>Math.round(nominalM / track.stepM)).curvature;
}
