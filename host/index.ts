// The library. docs/library.md describes it; anything that is not exported here may change.
export { FixState, Gear, Reason, State } from "../assembly/boundary/status.js";
export type { Summary } from "./bench/assess.js";
export { conditionsFrom, type ConditionsInput, readConditions } from "./bench/conditions-file.js";
export type { Sample } from "./bench/drive.js";
export { parseFault, type Fault } from "./bench/world/faults.js";
export { runBench, type BenchOptions, type BenchResult } from "./bench/run.js";
export type { CanFrame } from "./formats/can/frame.js";
export { decodeMessage, encodeMessage, type Decoded, type Reports } from "./formats/can/protocol.js";
export { InputError, TargetError } from "./base/errors.js";
export { Rig, type RigReports } from "./ecu/rig.js";
export { prepare, type Prepared, type PrepareOptions } from "./planning/path/prepare.js";
export type { Follow } from "./formats/route/follow.js";
export type { RoutePoint } from "./formats/route/objects.js";
export { readRoute, routeFrom, type ReadOptions } from "./formats/route/read.js";
export type { Route } from "./formats/route/route.js";
export { readScene, sceneFrom, type Scene } from "./formats/scene/read.js";
export { readVehicle, vehicleFrom } from "./formats/vehicle/read.js";
export type { Vehicle, VehicleInput } from "./formats/vehicle/schema.js";
