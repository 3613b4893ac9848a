import { FOREVER_US, older } from "./base/math/age";
import { usToSeconds } from "./base/math/units";
import { Bytes } from "./base/memory/bytes";
import { Detections } from "./boundary/avoid";
import { FrameFlag, Slice, Timing } from "./boundary/calls";
import { ImageState } from "./boundary/image";
import { CanId, Gear } from "./boundary/status";
import { Broadcast } from "./broadcast";
import { RESTART_US } from "./bus/actuator/feedback";
import { CanFrame, Outbox } from "./bus/can/frame";
import { nudgeIn } from "./bus/can/nudge";
import { openBusSection } from "./bus/can/section";
import { isInertial, takeInertial } from "./sense/attitude/j1939";
import { Stages } from "./stages";

/** How long a report of bus-off keeps the ECU from engaging. */
const BUS_OFF_US: i32 = 500000;
/** Of the obstacle sensor's, at the start of every slice. */
const SENSOR_FRAMES_PER_SLICE: i32 = 8;
/** The estimator lets a burst of them go by. Behind a longer one, its work would only pile up. */
const BUSY_BURST_US: i32 = 40000;

/**
 * The data's way from receiver to actuator:
 *
 *     NMEA -> fix -> pose -> place on the path -> tracker -> supervisor -> CAN
 */
@final
@unmanaged
export class Firmware {
  readonly stages: Stages;
  private readonly broadcast: Broadcast;
  private readonly outbox: Outbox;
  private hasTicked: bool = false;
  private lastTickUs: i32 = 0;
  private busOffAgeUs: i32 = FOREVER_US;

  constructor(
    imageBytes: i32,
    private readonly mailbox: Bytes,
  ) {
    const stages = new Stages(imageBytes);
    this.stages = stages;
    this.broadcast = new Broadcast(stages);
    this.outbox = new Outbox(mailbox);
  }

  receiveGnss(count: i32, timeUs: i32): void {
    this.stages.receiver.receive(this.mailbox, count, timeUs);
  }

  receiveCan(count: i32): void {
    for (let i = 0; i < count && this.hasImage; i++) {
      const frame = CanFrame.at(this.mailbox, i);
      if (frame.id == (FrameFlag.Error | FrameFlag.EngagePin)) this.stages.driver.receivePin(frame);
      else if (frame.id == (FrameFlag.Error | FrameFlag.LinkNudge)) this.nudge(frame);
      else if (frame.id & FrameFlag.Error) this.busOffAgeUs = frame.id & FrameFlag.BusOff ? 0 : this.busOffAgeUs;
      else if (isInertial(frame.id, frame.length))
        takeInertial(this.stages.attitude, frame.id, frame.data, this.lastTickUs + Timing.TickUs);
      else this.dispatch(frame);
    }
  }

  /** Returns the number of frames to send. */
  tick(timeUs: i32): i32 {
    const stages = this.stages;
    const supervisor = stages.supervisor;
    const gapUs = this.hasTicked ? timeUs - this.lastTickUs : Timing.TickUs;
    // A clock that has run backwards has as good as stood still for ever.
    const elapsedUs = <u32>gapUs > <u32>FOREVER_US ? FOREVER_US : gapUs;
    this.hasTicked = true;
    this.lastTickUs = timeUs;
    this.outbox.count = 0;

    stages.inputs.hasImage = this.hasImage;
    stages.inputs.elapsedUs = elapsedUs;
    if (this.hasImage) {
      this.listen();
      this.locate(timeUs, elapsedUs);
      if (stages.actuator.needsZero) this.learnZero(elapsedUs);
      stages.controller.tick(elapsedUs, stages.actuator.holdS);
    }
    const stateBefore = supervisor.state;
    supervisor.tick();
    const isBusOff = stages.inputs.isBusOff;
    if (this.hasImage)
      stages.actuator.command(this.outbox, elapsedUs, supervisor.commandRad, supervisor.isSteering, isBusOff);

    if (elapsedUs > 2 * Timing.TickUs) this.broadcast.lateTicks++;
    const firstReport = this.outbox.count;
    this.broadcast.tick(this.outbox);
    stages.placement.place(this.outbox, firstReport, supervisor.state != stateBefore);
    stages.receiver.elapse(elapsedUs);
    stages.attitude.elapse(elapsedUs);
    stages.driver.elapse(elapsedUs, supervisor.isActive);
    this.busOffAgeUs = older(this.busOffAgeUs, elapsedUs);
    return this.outbox.count;
  }

  /** Returns `Slice` flags. */
  plan(): i32 {
    const stages = this.stages;
    if (stages.image.state == ImageState.Checking) {
      this.checkImage();
      return Slice.Worked;
    }
    for (let i = 0; i < SENSOR_FRAMES_PER_SLICE && stages.sensorFrames.count > 0; i++) this.sight();
    const flags = this.hasImage ? stages.controller.plan(this.mailbox) : 0;
    return stages.sensorFrames.count > 0 ? flags | Slice.Worked : flags;
  }

  /** Returns the number of frames. */
  will(): i32 {
    this.outbox.count = 0;
    if (this.hasImage) this.stages.actuator.writeWill(this.outbox, this.stages.supervisor.commandRad);
    return this.outbox.count;
  }

  private get hasImage(): bool {
    return this.stages.image.state == ImageState.Good;
  }

  private dispatch(frame: CanFrame): void {
    const stages = this.stages;
    const id = stages.placement.usualIdOf(frame.id);
    const isGoal = id == CanId.GoalX || id == CanId.GoalY;
    if (isGoal || id == CanId.DriverRequest || id == CanId.ObstaclePlace || id == CanId.ObstacleShape) {
      frame.id = id;
      if (id == CanId.DriverRequest) stages.driver.receiveRequest(frame);
      else if (isGoal) stages.sequencer.goal.receive(frame);
      else this.queueSighting(frame);
    } else if (id == CanId.Nudge && stages.localPlanner.planner.lines.count > 0) {
      this.nudge(frame);
    } else {
      stages.driver.receive(frame);
      stages.actuator.receive(frame);
      // Last, since an image of format 2 may have given this identifier to its actuator.
      frame.id = id;
      if (id == CanId.ObstacleScan) stages.heartbeat.receive(frame);
    }
  }

  private nudge(frame: CanFrame): void {
    const passes = this.stages.localPlanner.passes;
    frame.id = CanId.Nudge;
    passes.askedNudgeM = nudgeIn(frame, passes.askedNudgeM);
  }

  /** A scan can be many frames at once, so they are read between ticks, unless there is no more room. */
  private queueSighting(frame: CanFrame): void {
    const queue = this.stages.sensorFrames;
    if (queue.isFull) this.sight();
    queue.push(frame, this.lastTickUs + Timing.TickUs);
    if (queue.burstUs < BUSY_BURST_US) this.stages.estimator.isBusy = true;
  }

  /** Without a heading there is no telling where a report puts an obstacle. */
  private sight(): void {
    const stages = this.stages;
    const localPlanner = stages.localPlanner;
    const waitedUs = min(max(this.lastTickUs - stages.sensorFrames.oldestUs, 0), <i32>Detections.LifeUs);
    if (!stages.detection.receive(stages.sensorFrames.pop())) return;
    stages.detection.ageS += usToSeconds(waitedUs);
    stages.heartbeat.hearReport();

    if (stages.ego.hasHeading) localPlanner.avoider.obstacles.sight(stages.detection, stages.ego, localPlanner.hasPath);
  }

  private checkImage(): void {
    const stages = this.stages;
    stages.image.advance();
    if (!this.hasImage) return;
    stages.geodesy.open();
    const flash = stages.flash;
    const isSound =
      stages.calibration.open() &&
      stages.localPlanner.openField() &&
      stages.actuator.open(flash) &&
      openBusSection(flash, stages.placement, stages.driver);
    if (!isSound) stages.image.state = ImageState.BadSetting;
  }

  /** What the bus has said since the last tick. */
  private listen(): void {
    const now = this.stages.inputs;
    const driver = this.stages.driver;
    const actuator = this.stages.actuator;
    const feedback = actuator.feedback;
    actuator.measure();
    now.isBusOff = this.busOffAgeUs < BUS_OFF_US;
    now.isRequested = driver.isRequested;
    // The mode cannot change under the driver's hands, and a manoeuvre has none.
    if (!this.stages.supervisor.isActive) now.isAssisting = driver.wantsAssist && !now.isManeuver;
    now.requestAgeUs = driver.requestAgeUs;
    now.gear = driver.gear;
    now.hasGearSignal = now.gear != Gear.Unknown || driver.tractor.isFresh;
    now.feedbackAgeUs = feedback.ageUs;
    now.feedbackTimeoutUs = actuator.timeoutUs;
    now.isFeedbackCorrupt = feedback.isCorrupt;
    now.isActuatorFaulted = feedback.isFaulted;
    now.isActuatorReady = actuator.isReady;
    now.isOverridden = feedback.isOverridden;
    now.hasTorque = feedback.hasTorque;
    now.torqueNm = feedback.torqueNm;
    now.hasSteeringZero = !actuator.needsZero || this.stages.steeringZero.isKnown;
    now.measuredRad = actuator.angleRad;
    now.reportedRad = actuator.reportedRad;
    now.deadBandRad = this.stages.calibration.deadBandRad;
    now.expectedRad = actuator.model.angleRad;
    now.expectedRateRadps = actuator.model.rateRadps;
  }

  private learnZero(elapsedUs: i32): void {
    const actuator = this.stages.actuator;
    const zero = this.stages.steeringZero;
    if (actuator.feedback.ageUs > RESTART_US) zero.forget();
    else zero.tick(usToSeconds(elapsedUs), actuator.angleRad, this.stages.estimator);
    actuator.zeroRad = zero.zeroRad;
  }

  private locate(timeUs: i32, elapsedUs: i32): void {
    const now = this.stages.inputs;
    const estimator = this.stages.estimator;
    estimator.gear = now.gear;
    estimator.isSteering = this.stages.supervisor.isSteering;
    estimator.knowsSteering = this.stages.actuator.knowsAngle && now.hasSteeringZero;
    const tractor = this.stages.driver.tractor;
    estimator.wheelSpeedMps = tractor.isFresh ? tractor.speedMps : NaN;
    estimator.tick(timeUs, elapsedUs, now.measuredRad);
    // Without a pose, only a tractor can tell how fast it goes.
    if (!estimator.isRunning) estimator.pose.speedMps = tractor.isFresh ? tractor.speedMps : 0;
    now.fixState = estimator.fixState;
    now.fixAgeUs = estimator.fixAgeUs;
    now.hasHeading = estimator.hasHeading;
    now.hasPose = estimator.isRunning;
    now.positionErrorM = estimator.driftM;
    now.isRollLost = estimator.antenna.isLost;
    now.zeroRad = estimator.provenZeroRad;
    now.speedMps = estimator.pose.speedMps;
    now.speedErrorMps = estimator.speedErrorMps;
    const ego = this.stages.ego;
    ego.hasPosition = estimator.hasPosition;
    ego.hasHeading = estimator.hasHeading;
    ego.isSteering = estimator.isSteering;
    ego.curvature = estimator.curvature;
    ego.slip = estimator.slip;
  }
}
