// A release's plan.yaml: which of its inputs are read, packed and run.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "yaml";

export interface ImagePlan {
  route: string;
  vehicle: string;
  scene?: string;
  closed?: boolean;
  laneWidth?: number;
  follow?: string;
}

export interface Plan {
  origin: { latDeg: number; lonDeg: number };
  vehicles: string[];
  scenes: string[];
  suites: string[];
  taught: Record<string, string>;
  images: Record<string, ImagePlan>;
  commands: string[];
}

export function readPlan(folder: string): Plan {
  return parse(readFileSync(join(folder, "plan.yaml"), "utf8")) as Plan;
}

/** What a reader gave, as JSON holds it: without the folder of the inputs, and without a number's last digits. */
export function asStored(value: unknown, inputs: string): unknown {
  return JSON.parse(JSON.stringify(value), (_, item: unknown) => {
    if (typeof item === "number") return Number(item.toFixed(9)) + 0;
    return typeof item === "string" && item.startsWith(inputs) ? item.slice(inputs.length + 1) : item;
  });
}
