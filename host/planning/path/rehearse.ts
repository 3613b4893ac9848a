import { Detection, GraphNode, Need, NodeKind, Rehearsed } from "../../../assembly/boundary/avoid.js";
import { SpanRecord } from "../../../assembly/boundary/calls.js";
import type { PlanePoint, Pose } from "../../base/geometry/plane.js";
import { lerp } from "../../base/numbers.js";
import { openWorkshop, startOn, type Workshop } from "../../base/wasm/workshop.js";
import { knotSpacingM } from "../../ecu/image/settings.js";
import { Surroundings } from "../../formats/scene/surroundings.js";
import type { Prepared } from "./prepare.js";
import { crossesLapLine, type PathPoint, samplePath, supersede } from "./spans.js";

/** The visibility graphs of a rehearsal's detours, on the map. */
export interface Graphs {
  nodes: (PlanePoint & { kind: NodeKind })[];
  edges: PlanePoint[][];
  chosen: PlanePoint[][];
}

export interface Rehearsal {
  path: PathPoint[];
  /** If not, the path ends behind an obstacle, or is empty. */
  isFinished: boolean;
  detours: number;
  /** At the start, if the path began at a pose: the curvature that was needed, and the share that assist mode would take. */
  need: { curvaturePerM: number; share: number };
  graphs: Graphs;
}

export interface RehearsalOptions {
  /** Where the path begins. Without it, that is the start of the route. */
  start?: Pose;
  drawsGraphs?: boolean;
}

/** A little beyond the planning window. */
const SIGHT_KNOTS = 36;
const MAX_DRAWN_EDGES = 4000;

function addGraph({ calls, mailbox }: Workshop, origin: PlanePoint, stepM: number, graphs: Graphs): void {
  const nodes: number[][] = [];
  while (calls.rehearseNode(nodes.length))
    nodes.push(Array.from({ length: GraphNode.Next + 1 }, (_, i) => mailbox.readFloatLE(4 * i)));
  const pointAt = (a: number[], b: number[], share: number): PlanePoint => {
    calls.rehearsePoint(
      lerp(a[GraphNode.AlongM], b[GraphNode.AlongM], share),
      lerp(a[GraphNode.OffsetM], b[GraphNode.OffsetM], share),
    );
    return { x: origin.x + mailbox.readDoubleLE(0), y: origin.y + mailbox.readDoubleLE(8) };
  };
  const edge = (a: number[], b: number[]): PlanePoint[] => {
    const steps = Math.ceil((b[GraphNode.AlongM] - a[GraphNode.AlongM]) / stepM) || 1;
    return Array.from({ length: steps + 1 }, (_, step) => pointAt(a, b, step / steps));
  };
  nodes.forEach((node, from) => {
    graphs.nodes.push({ ...pointAt(node, node, 0), kind: node[GraphNode.Kind] });
    if (node[GraphNode.Next] >= 0) graphs.chosen.push(edge(node, nodes[node[GraphNode.Next]]));
    if (graphs.edges.length < MAX_DRAWN_EDGES)
      graphs.edges.push(...nodes.filter((_, to) => calls.rehearseEdge(from, to)).map((other) => edge(node, other)));
  });
}

/** Runs the ECU's local planner along a route among its scene's obstacles, with a vehicle always on its path. */
export function rehearse(
  { route, vehicle, image }: Pick<Prepared, "route" | "vehicle" | "image">,
  { start, drawsGraphs }: RehearsalOptions = {},
): Rehearsal {
  const workshop = openWorkshop(image);
  const { calls, mailbox } = workshop;
  const [origin, second] = route.points;
  const { x, y, heading } = start ?? { ...origin, heading: Math.atan2(second.y - origin.y, second.x - origin.x) };
  const surroundings = new Surroundings(route);
  const sight = (): void => {
    const place = { x: origin.x + mailbox.readDoubleLE(0), y: origin.y + mailbox.readDoubleLE(8) };
    for (const box of surroundings.within(SIGHT_KNOTS * knotSpacingM(vehicle), place, mailbox.readDoubleLE(16))) {
      const values: Record<Detection, number> = [
        box.x - origin.x,
        box.y - origin.y,
        box.heading,
        box.lengthM,
        box.widthM,
        box.speedMps,
      ];
      Object.values(values).forEach((value, index) => mailbox.writeDoubleLE(value, 8 * index));
      calls.rehearseSight(box.key);
    }
  };
  [x - origin.x, y - origin.y, heading].forEach((value, index) => mailbox.writeFloatLE(value, 4 * index));
  startOn(calls.rehearseStart(image.length, Number(start !== undefined)));

  const spans: Buffer[] = [];
  const result: Rehearsal = {
    path: [],
    isFinished: false,
    detours: 0,
    need: { curvaturePerM: 0, share: 0 },
    graphs: { nodes: [], edges: [], chosen: [] },
  };
  for (let event = calls.rehearseNext(); event !== Rehearsed.Stopped; event = calls.rehearseNext()) {
    const lapEnd = route.isClosed && event === Rehearsed.Moved ? spans.filter(crossesLapLine).at(1) : undefined;
    result.isFinished =
      event === Rehearsed.Finished ||
      (lapEnd !== undefined && mailbox.readInt32LE(24) > lapEnd.readInt32LE(SpanRecord.Sequence));
    if (result.isFinished) break;
    if (event === Rehearsed.Published) supersede(spans, Buffer.from(mailbox.subarray(0, SpanRecord.Bytes)));
    if (event === Rehearsed.Moved) sight();
    if (event !== Rehearsed.Revised) continue;
    result.need = {
      curvaturePerM: mailbox.readFloatLE(4 * Need.Curvature),
      share: mailbox.readFloatLE(4 * Need.Share),
    };
    if (drawsGraphs && (!start || result.detours === 0))
      addGraph(workshop, origin, knotSpacingM(vehicle), result.graphs);
    result.detours++;
  }
  if (!start || result.detours > 0) result.path = samplePath(spans, origin, route.isClosed ? 1 : undefined);
  return result;
}
