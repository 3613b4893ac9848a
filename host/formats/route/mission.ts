// MAVLink missions, as Mission Planner and QGroundControl save them.
import { z } from "zod";
import { InputError } from "../../base/errors.js";
import { validate } from "../../base/files/structured.js";
import { numberIn, readTable } from "../../base/files/table.js";
import type { SourceLine, SourcePoint } from "./line.js";

interface Item {
  command: number;
  frame: number;
  /** The first two of its parameters. */
  params: number[];
  latitude: number;
  longitude: number;
  place: string;
}

/** MAV_CMD */
const COMMAND = { waypoint: 16, changeSpeed: 178, setReverse: 194 };
/** Waypoints of every kind, the loiters, landings and take-offs, placing a payload, and repositioning. */
const GOES_SOMEWHERE = [16, 17, 18, 19, 21, 22, 31, 36, 82, 84, 85, 94, 192];
/** What is lost of some commands. Any other that is not followed goes by its number. */
const LOST: Record<number, string | undefined> = {
  16: "the wait at a waypoint",
  17: "loitering",
  18: "loitering",
  19: "loitering",
  20: "the return to launch",
  31: "loitering",
  36: "the arc to a waypoint",
  93: "a delay",
  112: "a delay",
  177: "a jump",
  601: "a jump",
};
/** MAV_FRAME: those of latitude and longitude. */
const GLOBAL_FRAMES = [0, 3, 5, 6, 10, 11];
/** DO_CHANGE_SPEED: the kinds of speed up to this are over the ground or through the air, and this speed is the default. */
const GROUND_SPEED = 1;
const DEFAULT_SPEED = -2;
const MAX_PLACES = 5;

function lossIn({ command, params }: Item): string | undefined {
  if (command === COMMAND.changeSpeed || command === COMMAND.setReverse) return undefined;
  if (command === COMMAND.waypoint && !(params[0] > 0)) return undefined;
  return LOST[command] ?? (GOES_SOMEWHERE.includes(command) ? undefined : `command ${command}`);
}

function warningsOf(file: string, items: readonly Item[]): string[] {
  const places = new Map<string, string[]>();
  for (const item of items) {
    const loss = lossIn(item);
    if (loss && !places.get(loss)?.push(item.place)) places.set(loss, [item.place]);
  }
  return [...places].map(([loss, all]) => {
    const more = all.length > MAX_PLACES ? ` and ${all.length - MAX_PLACES} more` : "";
    return `${file}, ${all.slice(0, MAX_PLACES).join(", ")}${more}: ${loss} is left out, as a route has only places, speeds and directions.`;
  });
}

/** A position of 0, 0 means "here". A change of speed or direction holds from the position before it. */
function lineOf(file: string, items: readonly Item[]): SourceLine[] {
  const points: SourcePoint[] = [];
  const manner: Pick<SourcePoint, "speedMps" | "direction"> = {};
  for (const { command, frame, params, latitude, longitude, place } of items) {
    if (command === COMMAND.setReverse) manner.direction = params[0] > 0 ? -1 : undefined;
    if (command === COMMAND.changeSpeed && params[0] <= GROUND_SPEED && (params[1] > 0 || params[1] === DEFAULT_SPEED))
      manner.speedMps = params[1] > 0 ? params[1] : undefined;
    if (GOES_SOMEWHERE.includes(command) && (latitude !== 0 || longitude !== 0)) {
      if (!GLOBAL_FRAMES.includes(frame))
        throw new InputError(
          `${file}, ${place}: frame ${frame} is not one of latitude and longitude. Save the mission in a global frame.`,
        );
      points.push({ east: longitude, north: latitude, place });
    }
    Object.assign(points.at(-1) ?? {}, manner);
  }
  return [{ name: "the mission", isGeographic: true, points, warnings: warningsOf(file, items) }];
}

export function isWaypoints(text: string): boolean {
  return /^\s*"?QGC WPL/.test(text);
}

/** Item 0 is the home position, and no part of the way. */
export function waypointLines(file: string, text: string): SourceLine[] {
  const rows = readTable(file, text).filter(
    (row) => !/^(QGC|#)/.test(row.cells[0]) && numberIn(file, row, 0, "the index") > 0,
  );
  return lineOf(
    file,
    rows.map((row) => ({
      frame: numberIn(file, row, 2, "the frame"),
      command: numberIn(file, row, 3, "the command"),
      params: [4, 5].map((column) =>
        /^nan$/i.test(row.cells[column] ?? "") ? 0 : numberIn(file, row, column, "a parameter"),
      ),
      latitude: numberIn(file, row, 8, "the latitude"),
      longitude: numberIn(file, row, 9, "the longitude"),
      place: `line ${row.line}`,
    })),
  );
}

const simpleItem = z.looseObject({
  command: z.number().optional(),
  frame: z.number().default(3),
  params: z.array(z.number().nullable()).default([]),
  /** Older files keep the position apart from the parameters. */
  coordinate: z.array(z.number()).optional(),
});

const plan = z.looseObject({
  mission: z.looseObject({
    items: z.array(
      simpleItem.extend({ TransectStyleComplexItem: z.looseObject({ Items: z.array(simpleItem) }).optional() }),
    ),
  }),
});

export function isPlan(json: unknown): boolean {
  return json instanceof Object && "fileType" in json && json.fileType === "Plan";
}

/** A survey or a corridor scan gives the waypoints that were worked out for it. */
export function planLines(file: string, json: unknown): SourceLine[] {
  const items = validate(file, plan, json).mission.items.flatMap((item, index) =>
    (item.TransectStyleComplexItem?.Items ?? [item]).map(({ command, frame, params, coordinate }): Item => {
      const place = `item ${index + 1}`;
      if (command === undefined)
        throw new InputError(
          `${file}, ${place}: a pattern that holds no waypoints. Delete it, or draw it as waypoints.`,
        );
      const [latitude, longitude] = coordinate ?? params.slice(4);
      return {
        command,
        frame,
        params: [params[0] ?? 0, params[1] ?? 0],
        latitude: latitude ?? 0,
        longitude: longitude ?? 0,
        place,
      };
    }),
  );
  return lineOf(file, items);
}
