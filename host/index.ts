// The library. docs/library.md describes it; anything that is not exported here may change.
export { FixState, Gear, Reason, State } from "../assembly/boundary/status.js";
export type { Summary } from "./bench/assess.js";
export type { Sample } from "./bench/drive.js";
export { parseFault, type Fault } from "./bench/world/faults.js";
export { runBench, type BenchOptions, type BenchResult } from "./bench/run.js";
export type { CanFrame } from "./formats/can/frame.js";
export { encodeMessage, type Reports } from "./formats/can/protocol.js";
export { InputError, TargetError } from "./base/errors.js";
export { Rig } from "./ecu/rig.js";
export { prepare, type Prepared } from "./planning/path/prepare.js";
export { readRoute, type ReadOptions } from "./formats/route/read.js";
export type { Route } from "./formats/route/route.js";
export { readScene, type Scene } from "./formats/scene/read.js";
export { readVehicle } from "./formats/vehicle/read.js";
export type { Vehicle } from "./formats/vehicle/schema.js";
