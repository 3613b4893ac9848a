// MAVLink missions, as Mission Planner and QGroundControl save them.
import { z } from "zod";
import { InputError } from "../../base/errors.js";
import { validate } from "../../base/files/structured.js";
import { numberIn, readTable } from "../../base/files/table.js";
import type { SourceLine, SourcePoint } from "./line.js";

interface Item {
  command: number;
  frame: number;
  latitude: number;
  longitude: number;
  place: string;
}

/** MAV_CMD: waypoint, the loiters, land, take-off, and spline waypoint. Jumps and returns are not followed. */
const GOES_SOMEWHERE = [16, 17, 18, 19, 21, 22, 31, 82];
/** MAV_FRAME: those of latitude and longitude. */
const GLOBAL_FRAMES = [0, 3, 5, 6, 10, 11];

/** A position of 0, 0 means "here". */
function lineOf(file: string, items: readonly Item[]): SourceLine[] {
  const points = items
    .filter(
      ({ command, latitude, longitude }) => GOES_SOMEWHERE.includes(command) && (latitude !== 0 || longitude !== 0),
    )
    .map(({ frame, latitude, longitude, place }): SourcePoint => {
      if (GLOBAL_FRAMES.includes(frame)) return { east: longitude, north: latitude, place };
      throw new InputError(
        `${file}, ${place}: frame ${frame} is not one of latitude and longitude. Save the mission in a global frame.`,
      );
    });
  return [{ name: "the mission", isGeographic: true, points }];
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
      return { command, frame, latitude: latitude ?? 0, longitude: longitude ?? 0, place };
    }),
  );
  return lineOf(file, items);
}
