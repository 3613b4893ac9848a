// The library. docs/library.md describes it; anything that is not exported here may change.
export { FixState, Gear, Reason, State } from "../assembly/boundary/status.js";
export type { Summary } from "./bench/assess.js";
export type { Sample } from "./bench/drive.js";
export { parseFault, type Fault } from "./bench/faults.js";
export { runBench, type BenchOptions, type BenchResult } from "./bench/run.js";
export type { CanFrame } from "./can/frame.js";
export { encodeMessage, type Reports } from "./can/protocol.js";
export { InputError, TargetError } from "./errors.js";
export { Rig } from "./firmware/rig.js";
export { prepare, type Prepared } from "./path/prepare.js";
export { readRoute, type ReadOptions } from "./route/read.js";
export type { Route } from "./route/route.js";
export { readScene, type Scene } from "./scene/read.js";
export { readVehicle } from "./vehicle/read.js";
export type { Vehicle } from "./vehicle/schema.js";
