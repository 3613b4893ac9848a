import { basename } from "node:path";
import { deserialize } from "node:v8";
import { FrameFlag } from "../../../assembly/boundary/calls.js";
import { InputError, quoted } from "../../base/errors.js";
import { Projection } from "../../base/geometry/projection.js";
import { conditionsPresets, readConditions } from "../../bench/conditions-file.js";
import { StepSource } from "../../bench/lock-step.js";
import type { Conditions } from "../../bench/world/conditions.js";
import { FAULT_KINDS, type FaultKind } from "../../bench/world/faults.js";
import { TICK_S } from "../../bench/world/world.js";
import { moduleCrc } from "../../ecu/boards/build.js";
import { Ecu, MAX_STEP_FRAMES } from "../../ecu/ecu.js";
import type { CanFrame } from "../../formats/can/frame.js";
import { encodeMessage } from "../../formats/can/protocol.js";
import type { Prepared } from "../../planning/path/prepare.js";
import type { DemoAction } from "../actions.js";
import type { DemoControls } from "../messages.js";
import { Simulation } from "./simulation.js";
import type { Observer, Source, Tick, Upload } from "./source.js";

const TICK_MS = 1000 * TICK_S;
/** Time that a busy or sleeping computer has lost beyond this is not made up. */
const CATCH_UP_MS = 500;
const USUAL = "default";

/** The ECU module in this process, steering the bench's vehicle by the wall clock. */
export class Demo implements Source {
  readonly moduleCrc = moduleCrc();
  private readonly allConditions = new Map<string, Partial<Conditions>>([[USUAL, {}]]);
  private observer!: Observer;
  private simulation!: Simulation;
  private steps!: StepSource;
  private ecu!: Ecu;
  private startS = 0;
  private begins: Tick["begins"];
  private nudgeFrame: CanFrame | undefined;
  private timer: NodeJS.Timeout | undefined;

  /** `conditions` is a preset or a file. Unless it `keepsTime`, it moves only when `tick` is called. */
  constructor(
    private prepared: Prepared,
    private conditions = USUAL,
    private readonly keepsTime = true,
  ) {
    for (const name of new Set([...conditionsPresets(), conditions]))
      if (name !== USUAL) this.allConditions.set(name, readConditions(name));
    this.startOver();
  }

  get title(): string {
    return `Demo: ${basename(this.prepared.route.name)}`;
  }

  get controls(): DemoControls {
    const { world, speedMps } = this.simulation;
    const usesRoll = this.prepared.vehicle.receiver.antenna_z_m !== undefined;
    return {
      isSwitchOn: world.driver.isSwitchOn,
      speedMps,
      topSpeedMps: this.prepared.vehicle.top_speed_mps,
      conditions: this.conditions,
      allConditions: [...this.allConditions.keys()],
      faults: Object.entries(FAULT_KINDS).map(([kind, what]) => ({
        kind,
        what: kind === "roll-loss" && !usesRoll ? `${what}, though this vehicle makes no use of it` : what,
        isOn: world.has(kind as FaultKind),
      })),
    };
  }

  start(observer: Observer): void {
    this.observer = observer;
    observer.onImage(this.prepared.image);
    let dueMs = performance.now();
    const catchUp = (): void => {
      const nowMs = performance.now();
      for (dueMs = Math.max(dueMs, nowMs - CATCH_UP_MS); dueMs <= nowMs; dueMs += TICK_MS) this.tick();
    };
    if (this.keepsTime) this.timer = setInterval(catchUp, TICK_MS);
  }

  tick(): void {
    if (this.simulation.isOver) this.startOver();
    const { simulation, begins, nudgeFrame } = this;
    const step = this.steps.next();
    if (step) {
      if (nudgeFrame) step.frames = [nudgeFrame, ...step.frames].slice(0, MAX_STEP_FRAMES);
      const { slices, spans, sent } = this.ecu.step(step);
      simulation.world.deliver(sent);
      this.begins = this.nudgeFrame = undefined;
      const timeS = simulation.world.timeS - this.startS;
      this.observer.onTick({ timeS, record: { ...step, slices, sent }, spans, begins, truth: () => simulation.truth });
    }
    simulation.advance();
  }

  act(action: DemoAction): void {
    const { simulation } = this;
    switch (action.type) {
      case "switch":
        return simulation.setSwitch(action.isOn);
      case "speed":
        simulation.speedMps = Math.min(action.speedMps, this.prepared.vehicle.top_speed_mps);
        return;
      case "fault":
        return simulation.setFault(action.kind, action.isOn);
      case "obstacle":
        return simulation.toggleObstacle(action.at && { x: action.at[0], y: action.at[1] });
      case "clear":
        return simulation.clearObstacles();
      case "conditions":
        if (!this.allConditions.has(action.name))
          throw new InputError(`There are no conditions called ${quoted(action.name)}.`);
        this.conditions = action.name;
        return this.startOver();
      case "restart":
        return this.startOver();
    }
  }

  /** The vehicle is put at the start of the new route. */
  upload({ bench }: Upload): Promise<void> {
    const prepared = deserialize(bench) as Prepared;
    const { centre, origin } = prepared.route.projection;
    prepared.route.projection = new Projection(centre, origin);
    this.startOver(prepared);
    this.observer.onImage(prepared.image);
    return Promise.resolve();
  }

  restart(): Promise<void> {
    this.startFirmware();
    return Promise.resolve();
  }

  nudge(leftM: number): Promise<void> {
    this.nudgeFrame = {
      ...encodeMessage("FIELD_NUDGE", 0, { Nudge: leftM }),
      id: FrameFlag.Error | FrameFlag.LinkNudge,
    };
    return Promise.resolve();
  }

  close(): Promise<void> {
    clearInterval(this.timer);
    return Promise.resolve();
  }

  private startOver(prepared = this.prepared): void {
    this.simulation = new Simulation(prepared, this.allConditions.get(this.conditions));
    [this.prepared, this.steps] = [prepared, new StepSource(this.simulation.world)];
    this.startFirmware();
  }

  private startFirmware(): void {
    [this.ecu, this.startS, this.begins] = [new Ecu(this.prepared.image), this.simulation.world.timeS, "started"];
  }
}
