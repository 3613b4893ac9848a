// What `pack` does with a route, and `cover` and then `pack` with a field.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { serialize } from "node:v8";
import { InputError } from "../../base/errors.js";
import { minOf } from "../../base/numbers.js";
import { unpack } from "../../ecu/image/unpack.js";
import { contentsOf } from "../../formats/field/contents.js";
import { readField } from "../../formats/field/read.js";
import { pathCsv } from "../../formats/path/csv.js";
import { figuresOf } from "../../formats/path/figures.js";
import type { RoutePoint } from "../../formats/route/objects.js";
import { readRoute, routeFrom } from "../../formats/route/read.js";
import { type Route, withLaneWidth } from "../../formats/route/route.js";
import type { Vehicle } from "../../formats/vehicle/schema.js";
import { planCover } from "../../planning/cover/plan.js";
import { tightMarginWarnings } from "../../planning/methods/corridor.js";
import type { Tile } from "../../planning/overlay.js";
import { prepare, type Prepared } from "../../planning/path/prepare.js";
import { mapOf, placeOn } from "../../report/compose.js";
import { coverReport } from "../../report/cover.js";
import type { PlanOptions } from "../actions.js";
import { passLinesOf } from "../live/site.js";
import type { Drawing } from "../messages.js";
import type { Upload } from "../sources/source.js";

const AB_NAME = "The AB line";

export interface PlanRequest {
  /** A file or a field's folder; or the ends of a line. */
  from: string | RoutePoint[];
  options: PlanOptions;
  vehicle: Vehicle;
  /** A folder to write in. */
  scratch: string;
}

export interface Planned {
  /** With `use` settled. */
  options: PlanOptions;
  verdict: string;
  tiles: Tile[];
  warnings: string[];
  drawing?: Drawing;
  /** Unless it is refused. */
  upload?: Upload;
}

type Outcome = Omit<Planned, "options">;

function widthOf({ width }: PlanOptions): number {
  if (width === undefined) throw new InputError("Give the implement's working width, and plan again.");
  return width;
}

function tilesOf({ route, path, image }: Prepared): Tile[] {
  const { lengthM, maxCurvaturePerM } = figuresOf(path);
  const [lines, widthM] = [route.passes?.lines ?? [], route.passes?.widthM];
  const last: Tile =
    widthM === undefined
      ? { label: "Least margin", value: `${(100 * minOf(path, ({ marginM }) => marginM)).toFixed(0)} cm` }
      : { label: `Passes of ${widthM} m`, value: `${lines[0].firstPass} to ${lines[lines.length - 1].lastPass}` };
  return [
    { label: "Length", value: `${lengthM.toFixed(0)} m` },
    {
      label: "Tightest radius",
      value: maxCurvaturePerM > 1e-4 ? `${(1 / maxCurvaturePerM).toFixed(1)} m` : "straight",
    },
    last,
    { label: "Image", value: `${Math.ceil(image.length / 1024)} KiB` },
  ];
}

function packed(given: Route, vehicle: Vehicle, options: PlanOptions): Outcome {
  const follow = options.use === "legs" ? "legs" : undefined;
  const prepared = prepare(given, vehicle, { follow, passes: options.use === "passes" ? widthOf(options) : undefined });
  const { route, path, image, blockage, warnings } = prepared;
  const events = blockage ? [{ text: "no feasible path here", isAlarm: true, place: placeOn(route, blockage) }] : [];
  const map = { ...mapOf(route.passes ? withLaneWidth(route, 0) : route, vehicle, path, []), events };
  if (blockage) return { verdict: blockage.message, tiles: [], warnings, drawing: { map } };
  const madeUp = `${route.name} is in metres, so it has been put at a made-up place. For a real vehicle, give its origin.`;
  return {
    verdict: "The whole route can be driven.",
    tiles: tilesOf(prepared),
    warnings: [
      ...warnings,
      ...tightMarginWarnings(prepared),
      ...(route.isGeographic || route.hasOrigin ? [] : [madeUp]),
    ],
    drawing: { map, passes: passLinesOf(unpack(image)) },
    upload: { image, bench: serialize(prepared) },
  };
}

function covered(file: string, vehicle: Vehicle, options: PlanOptions, scratch: string): Outcome {
  const { line, mayReverse, origin } = options;
  const field = readField(file, options);
  const cover = planCover(field, vehicle, { widthM: widthOf(options), line, mayReverse });
  if (!("path" in cover)) return { verdict: cover.message, tiles: [], warnings: [] };
  const pathFile = join(scratch, "cover.csv");
  writeFileSync(pathFile, pathCsv(cover.path, field));
  const route = { ...readRoute(pathFile, field.isGeographic ? {} : { origin }), name: file };
  const outcome = packed(route, vehicle, {});
  if (!outcome.upload) return outcome;
  const { verdict, tiles, lane, lines, webs, areas, obstacles, goal } = coverReport(cover);
  const map = { lane, lines, webs, areas, obstacles, goal, events: [] };
  return { ...outcome, verdict, tiles, warnings: [...cover.warnings, ...outcome.warnings], drawing: { map } };
}

function hasBoundary(file: string): boolean {
  try {
    return contentsOf(file)?.fields.some(({ outside }) => outside.length > 0) ?? false;
  } catch (error) {
    // It may still be a route, whose reader has its own say.
    if (error instanceof InputError) return false;
    throw error;
  }
}

export function plan({ from, options: given, vehicle: usual, scratch }: PlanRequest): Planned {
  const options = { ...given, use: given.use ?? (typeof from === "string" && hasBoundary(from) ? "cover" : "route") };
  const vehicle = { ...usual, top_speed_mps: options.speed ?? usual.top_speed_mps };
  try {
    if (typeof from !== "string")
      return { options, ...packed(routeFrom(from, { ...options, name: AB_NAME }), vehicle, options) };
    const isCover = options.use === "cover";
    return {
      options,
      ...(isCover ? covered(from, vehicle, options, scratch) : packed(readRoute(from, options), vehicle, options)),
    };
  } catch (error) {
    if (error instanceof InputError) return { options, verdict: error.message, tiles: [], warnings: [] };
    throw error;
  }
}
