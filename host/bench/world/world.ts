import { FrameFlag, Mailbox, Timing } from "../../../assembly/boundary/calls.js";
import { placed } from "../../base/geometry/plane.js";
import { placeMessages } from "../../formats/bus/placement.js";
import { type CanFrame, isMuted } from "../../formats/can/frame.js";
import type { Placement } from "../../formats/can/placement.js";
import { blankReports, type Reports, takeReport } from "../../formats/can/protocol.js";
import type { Route } from "../../formats/route/route.js";
import { Surroundings } from "../../formats/scene/surroundings.js";
import type { Vehicle } from "../../formats/vehicle/schema.js";
import type { PathPoint } from "../../planning/path/spans.js";
import type { Device } from "./actuators/device.js";
import { deviceFor } from "./actuators/index.js";
import { Body } from "./body.js";
import type { Conditions } from "./conditions.js";
import { Controls } from "./controls.js";
import { Driver } from "./driver.js";
import { type FaultKind, isActive } from "./faults.js";
import { Ground } from "./ground.js";
import { InertialSensor } from "./inertial-sensor.js";
import { ManualSteering } from "./manual-steering.js";
import { Motorist } from "./motorist.js";
import { ParkingDriver } from "./parking-driver.js";
import { OFF, Rack } from "./rack.js";
import { Random } from "./random.js";
import { Receiver } from "./receiver.js";
import { Sensor } from "./sensor.js";
import type { Arrival } from "./serial-line.js";
import { Suspension } from "./suspension.js";

export const TICK_S = Timing.TickUs / 1e6;
const SUBSTEPS = 2;

/** Everything around the ECU. It shares no code with the firmware, and talks to it only in NMEA bytes and CAN frames. */
export class World {
  tick = 0;
  readonly body: Body;
  readonly rack: Rack;
  readonly suspension: Suspension;
  readonly driver: Driver;
  /** What the ECU has said, as the driver's display shows it. */
  readonly ecu: Reports = blankReports();
  readonly surroundings: Surroundings | undefined;
  readonly placement: Placement;
  private readonly controls: Controls;
  private readonly sensor: Sensor | undefined;
  private readonly device: Device;
  private readonly ground: Ground;
  private readonly inertial: InertialSensor;
  private readonly receiver: Receiver;
  private readonly random: Random;

  /** The vehicle starts at rest at the beginning of `plan`, which the driver follows when steering by hand. */
  constructor(
    route: Route,
    private readonly vehicle: Vehicle,
    plan: readonly PathPoint[],
    isLap: boolean,
    private readonly conditions: Conditions,
    body?: Body,
  ) {
    const random = (this.random = new Random(conditions.seed));
    const [front, rear, delay] = [1, 2, 3].map(() => 1 + conditions.mismatch * random.sign());
    const steerRad = Math.atan(plan[0].curvature * vehicle.wheelbase_m);
    const goal = route.scene?.goal;
    this.placement = placeMessages(vehicle).placement;
    this.controls = new Controls(vehicle);
    this.device = deviceFor(vehicle, conditions.hasTorque);
    this.body =
      body ??
      new Body(
        vehicle,
        { ...plan[0], ...placed(plan[0], { x: 0, y: conditions.startOffsetM }) },
        conditions.frontStiffness ?? front,
        conditions.rearStiffness ?? rear,
      );
    this.rack = new Rack(
      vehicle,
      steerRad,
      { ...conditions, delayFactor: conditions.delayFactor ?? delay },
      this.device.timeoutS,
    );
    const manual = new ManualSteering(vehicle, plan, isLap);
    const motorist =
      conditions.motorist && new Motorist(conditions.motorist, manual, conditions.assists ?? false, conditions.seed);
    this.driver = new Driver(
      vehicle,
      manual,
      conditions.startOffsetM,
      goal && new ParkingDriver(goal, route.points[0]),
      motorist,
    );
    this.surroundings = route.scene && new Surroundings(route);
    const isSensorMeant =
      vehicle.obstacle_sensor === "required" || conditions.faults.some(({ kind }) => kind === "sensor-loss");
    if (route.scene ?? isSensorMeant) this.sensor = new Sensor(this.surroundings, TICK_S, conditions.seed);
    this.ground = new Ground(conditions, conditions.seed);
    this.ground.step(0, 0, this.body);
    this.suspension = new Suspension(conditions, this.ground.tilt);
    this.inertial = new InertialSensor(vehicle.receiver, conditions, this.body, this.suspension);
    this.receiver = new Receiver(vehicle, route.projection, conditions, this.body, this.suspension, this.inertial);
  }

  get timeS(): number {
    return this.tick * TICK_S;
  }

  has(fault: FaultKind): boolean {
    return isActive(this.conditions.faults, fault, this.timeS);
  }

  gnssBytes(): Arrival {
    return this.receiver.line.take(this.timeS, Mailbox.Bytes);
  }

  /** What reaches the ECU from the bus, and from its engage pin, on this tick. */
  canFrames(): CanFrame[] {
    const { rack, driver } = this;
    const readout = {
      angleRad: rack.measuredRad,
      rateRadps: rack.rateRadps,
      driverTorqueNm: driver.torqueNm,
      isEngaged: rack.isEngaged,
      isFaulted: this.has("actuator-fault"),
      speedMps: this.body.speedMps,
      gear: driver.gear,
      isControlOn: this.controls.isOn(this.tick, driver.isSwitchOn, this.ecu.State),
    };
    const controls = this.controls.send(this.tick, readout);
    const feedback = this.device.send(this.tick, readout);
    if (this.has("bus-off")) return [{ id: FrameFlag.Error | FrameFlag.BusOff, data: Buffer.alloc(8) }];
    const isCorrupt = this.has("can-corrupt");
    if (this.has("can-loss") || (isCorrupt && !this.device.hasChecksum)) feedback.length = 0;
    if (isCorrupt) for (const { data } of feedback) data[this.random.below(data.length)] ^= 1 << this.random.below(8);
    const requests = driver.send(this.tick);
    if (requests.length > 0 && this.vehicle.engage_switch === "pin") {
      requests.push({ id: FrameFlag.Error | FrameFlag.EngagePin, data: Buffer.of(Number(driver.isSwitchOn)) });
    }
    const attitude = this.has("roll-loss") ? [] : this.inertial.send(this.timeS);
    const scan = this.placement.place(this.sensor?.send(this.tick, this.body) ?? []);
    const others = [...feedback, ...attitude, ...(this.has("sensor-loss") ? [] : scan)];
    const wishes = this.placement.place([...requests, ...(driver.parking?.send(this.tick) ?? [])]);
    return this.has("request-loss") ? others : [...others, ...controls, ...wishes];
  }

  /** Hands over frames that the ECU has sent, and returns those that got onto the bus. */
  deliver(frames: readonly CanFrame[]): readonly CanFrame[] {
    if (this.has("bus-off")) return [];
    for (const frame of frames) {
      takeReport(this.ecu, frame, this.placement);
      const demand = isMuted(frame) ? undefined : this.device.receive(frame);
      if (demand) this.rack.take(this.has("actuator-fault") ? OFF : demand, this.timeS);
    }
    return frames;
  }

  /** Moves on by one tick. */
  advance(): void {
    const { body, rack, driver, ground, timeS } = this;
    if (this.tick % Math.round(1 / (TICK_S * this.conditions.fixRateHz)) === 0) this.receiver.measure(timeS);
    driver.act(timeS, TICK_S, body, this.ecu, rack);
    rack.isStuck = this.has("actuator-stuck");
    const seconds = TICK_S / SUBSTEPS;
    const accelMps2 = Math.min(
      driver.accelMps2,
      ((this.conditions.mostSpeedMps ?? Infinity) - Math.abs(body.speedMps)) / TICK_S,
    );
    for (let i = 0; i < SUBSTEPS; i++) {
      rack.step(timeS + i * seconds, seconds, driver.handRad);
      ground.step(timeS + i * seconds, seconds, body);
      body.pushMps2 = ground.pushMps2;
      body.step(rack.angleRad, accelMps2, seconds, driver.direction);
      this.suspension.step(ground.tilt, body.speedMps * body.yawRateRadps - ground.pushMps2, seconds);
    }
    this.receiver.track(TICK_S);
    this.tick++;
    if (this.has("driver-override")) driver.takeWheel(this.timeS, rack.angleRad);
  }
}
