// The `turns` calls of boundary/chain.ts.
import { openArena, sealArena } from "../../base/memory/arena";
import { Bytes } from "../../base/memory/bytes";
import { MAILBOX } from "../../base/memory/mailbox";
import { TurnsOutcome, TurnsRequest, TurnsResult, TurnsTable } from "../../boundary/chain";
import { Vehicle } from "../../image/vehicle";
import { offerChain } from "../chain/calls";
import { TurnPlanner } from "./planner";
import { Spine } from "./spine";
import { World } from "./world";

let planner = changetype<TurnPlanner>(0);

export function turnsStart(vertices: i32, edges: i32, marks: i32): usize {
  openArena();
  const vehicle = new Vehicle();
  const table = new Bytes(8 * (vertices * TurnsTable.Vertex + edges * TurnsTable.Edge + marks * TurnsTable.Mark));
  const world = new World(vehicle, table.from(8 * vertices * TurnsTable.Vertex).address, edges, marks);
  world.marginM = MAILBOX.read<f32>(4 * TurnsRequest.MarginM);
  const radiusM = MAILBOX.read<f32>(4 * TurnsRequest.RadiusM);
  const sharpness = MAILBOX.read<f32>(4 * TurnsRequest.Sharpness);
  planner = new TurnPlanner(vehicle, new Spine(table.address, vertices), world, radiusM, sharpness);
  offerChain(planner.chain);
  sealArena();
  return vehicle.load(MAILBOX.from(4 * TurnsRequest.Settings)) ? table.address : 0;
}

export function turnsPlan(): TurnsOutcome {
  const outcome = planner.plan();
  MAILBOX.write<i32>(4 * TurnsResult.Vertex, planner.search.failedVertex);
  MAILBOX.write<i32>(4 * TurnsResult.Obstacle, planner.search.blocker);
  MAILBOX.write<i32>(4 * TurnsResult.Merged, planner.merged);
  MAILBOX.write<i32>(4 * TurnsResult.Swings, planner.swings);
  return outcome;
}

export function turnsCentres(vertex: i32): bool {
  return planner.search.beginCentres(vertex);
}

export function turnsNextCentre(): bool {
  if (!planner.search.nextCentre()) return false;
  MAILBOX.write<f64>(0, planner.search.candidates.x);
  MAILBOX.write<f64>(8, planner.search.candidates.y);
  return true;
}
