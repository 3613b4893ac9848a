import { clampMagnitude, floorDivide, roundToInt } from "./base/math/scalar";
import { CanId, Reason, RollState, State } from "./boundary/status";
import { Outbox } from "./bus/can/frame";
import { seal, Sender, toSigned, toUnsigned } from "./bus/can/protection";
import { Of } from "./sense/pose/states";
import { Stages } from "./stages";

const CYCLE_TICKS: i32 = 50;

function toByte(value: f32, unit: f32): i32 {
  return roundToInt(clampMagnitude(value / unit, 127));
}

/** The ECU's reports, as steerline.dbc lays them out. They take turns, so that no tick sends more than two. */
@final
@unmanaged
export class Broadcast {
  lateTicks: i32 = 0;
  private readonly status: Sender = new Sender(CanId.Status);
  private readonly pose: Sender = new Sender(CanId.Pose);
  private readonly tracking: Sender = new Sender(CanId.Tracking);
  private readonly route: Sender = new Sender(CanId.Route);
  private readonly diagnostics: Sender = new Sender(CanId.Diagnostics);
  private readonly maneuver: Sender = new Sender(CanId.Maneuver);
  private readonly avoidance: Sender = new Sender(CanId.Avoidance);
  private readonly learnt: Sender = new Sender(CanId.Learnt);
  private readonly field: Sender = new Sender(CanId.Field);
  private turn: i32 = 0;
  private sentState: State = State.Standby;

  constructor(private readonly stages: Stages) {}

  tick(outbox: Outbox): void {
    const turn = this.turn;
    this.turn = (turn + 1) % CYCLE_TICKS;
    if (turn % 5 == 0 || this.stages.supervisor.state != this.sentState) this.sendStatus(outbox);
    if (turn % 10 == 1) this.sendField(outbox);
    if (turn % 10 == 2) this.sendLearnt(outbox);
    if (turn % 10 == 3) this.sendManeuver(outbox);
    if (turn % 10 == 4) this.sendAvoidance(outbox);
    if (turn % 10 == 6) this.sendPose(outbox);
    if (turn % 10 == 7) this.sendTracking(outbox);
    if (turn % 10 == 8) this.sendRoute(outbox);
    if (turn == 9) this.sendDiagnostics(outbox);
  }

  private sendStatus(outbox: Outbox): void {
    const stages = this.stages;
    const supervisor = stages.supervisor;
    const advisoryMps: f32 = supervisor.state == State.Handover ? 0 : stages.controller.advisoryMps;
    const frame = this.status.begin(outbox, supervisor.state);
    frame.data[2] = supervisor.reason;
    frame.data[3] = supervisor.isSteering && stages.heartbeat.isLost ? Reason.SensorLost : supervisor.blocker;
    frame.data.write<u16>(4, <u16>toUnsigned(advisoryMps, 0.01, 0xffff));
    frame.data.write<i16>(6, toSigned(stages.estimator.pose.speedMps, 0.01));
    seal(frame);
    this.sentState = supervisor.state;
  }

  private sendPose(outbox: Outbox): void {
    const estimator = this.stages.estimator;
    const frame = this.pose.begin(outbox, estimator.fixState | (estimator.hasHeading ? 8 : 0));
    frame.data.write<i16>(2, toSigned(estimator.pose.headingRad, 1e-4));
    frame.data.write<u16>(4, <u16>toUnsigned(estimator.errorM, 1e-3, 0xffff));
    frame.data[6] = min(this.stages.receiver.fix.quality, 0xff);
    frame.data[7] = this.stages.supervisor.releaseReason;
    seal(frame);
  }

  private sendTracking(outbox: Outbox): void {
    const stages = this.stages;
    const frame = this.tracking.begin(outbox, stages.controller.hasPath ? 1 : 0);
    frame.data.write<i16>(2, toSigned(stages.controller.hasPath ? stages.localPlanner.cursor.offsetM : 0, 1e-3));
    frame.data.write<i16>(4, toSigned(stages.inputs.headingErrorRad, 1e-4));
    frame.data.write<i16>(6, toSigned(stages.supervisor.commandRad, 1e-4));
    seal(frame);
  }

  private sendRoute(outbox: Outbox): void {
    const localPlanner = this.stages.localPlanner;
    const route = this.stages.route;
    let stationMm = 0;
    if (localPlanner.hasPath) {
      localPlanner.advisor.classify(localPlanner.cursor);
      stationMm = route.startMm + localPlanner.cursor.stationMm;
      if (route.isClosed) stationMm -= floorDivide(stationMm, route.lengthMm) * route.lengthMm;
    }
    const frame = this.route.begin(outbox, localPlanner.planner.state | (localPlanner.advisor.ahead << 2));
    frame.data.write<i32>(2, max(stationMm, 0) / 100);
    frame.data[5] = toUnsigned(localPlanner.advisor.aheadM, 1, 0xff);
    frame.data.write<u16>(6, <u16>toUnsigned(localPlanner.toStopM, 0.1, 0xffff));
    seal(frame);
  }

  private sendManeuver(outbox: Outbox): void {
    const sequencer = this.stages.sequencer;
    const legs = this.stages.controller.legs;
    const frame = this.maneuver.begin(outbox, legs.isUnderWay ? legs.phase : sequencer.phase);
    frame.data[2] = sequencer.planner.outcome;
    frame.data[3] = sequencer.wantedGear;
    if (sequencer.isUnderWay) {
      frame.data[4] = sequencer.publisher.leg;
      frame.data[5] = sequencer.publisher.legs;
      frame.data.write<u16>(6, <u16>toUnsigned(sequencer.leftM, 0.01, 0xffff));
    } else if (legs.isUnderWay) {
      frame.data[3] = legs.wantedGear;
      frame.data[4] = this.stages.route.leg + 1;
      frame.data[5] = this.stages.route.legs;
      frame.data.write<u16>(6, <u16>toUnsigned(legs.leftM, 0.01, 0xffff));
    }
    seal(frame);
  }

  private sendAvoidance(outbox: Outbox): void {
    const avoider = this.stages.localPlanner.avoider;
    const now = this.stages.inputs;
    const flags = (avoider.obstacles.isOverfull ? 4 : 0) | (now.isAssisting ? 8 : 0);
    const frame = this.avoidance.begin(outbox, avoider.state | flags);
    frame.data[2] = avoider.obstacles.count;
    frame.data[3] = toUnsigned(now.share, 0.005, 200);
    frame.data.write<u16>(4, <u16>toUnsigned(avoider.authority.curvature, 1e-4, 0xffff));
    frame.data[6] = avoider.taken;
    seal(frame);
  }

  private sendLearnt(outbox: Outbox): void {
    const estimator = this.stages.estimator;
    const antenna = estimator.antenna;
    const frame = this.learnt.begin(
      outbox,
      antenna.isLost ? RollState.Lost : antenna.isWanted ? RollState.Used : RollState.Unused,
    );
    frame.data[2] = toByte(estimator.learnt(Of.Zero), 0.00125);
    frame.data[3] = toByte(estimator.learnt(Of.Gain), 0.004);
    frame.data[4] = toByte(estimator.slip, 0.002);
    frame.data[5] = toUnsigned(estimator.learnt(Of.Play), 0.00025, 0xff);
    frame.data.write<i16>(6, toSigned(this.stages.attitude.roll.latestRad, 1e-4));
    seal(frame);
  }

  /** Only if the image has passes, or says where the implement is down. */
  private sendField(outbox: Outbox): void {
    const localPlanner = this.stages.localPlanner;
    const zones = localPlanner.zones;
    const pass = localPlanner.planner.pass;
    if (zones.switches == 0 && localPlanner.planner.lines.count == 0) return;
    const hasPass = localPlanner.hasPath && localPlanner.planner.isOnPass;
    const isSteering = localPlanner.hasPath && this.stages.supervisor.state == State.Engaged;
    const passFlags = hasPass ? 2 | (pass.place.sense < 0 ? 4 : 0) | (pass.isEased ? 8 : 0) : 0;
    const frame = this.field.begin(outbox, passFlags | (isSteering && (hasPass || zones.isWorking) ? 1 : 0));
    frame.data.write<i16>(2, <i16>(hasPass ? pass.place.pass : 0));
    frame.data.write<i16>(4, toSigned(pass.nudgeM, 1e-3));
    frame.data.write<u16>(6, <u16>toUnsigned(localPlanner.hasPath ? zones.toSwitchM : Infinity, 0.01, 0xffff));
    seal(frame);
  }

  /** The counts wrap at 256. */
  private sendDiagnostics(outbox: Outbox): void {
    const stages = this.stages;
    const frame = this.diagnostics.begin(outbox, stages.image.state);
    frame.data[2] = stages.receiver.parser.framer.badChecksums;
    frame.data[3] = stages.receiver.parser.malformed;
    frame.data[4] = stages.estimator.poorFixes;
    frame.data[5] = stages.estimator.jumps;
    const sensorFrames = stages.detection.badFrames + stages.heartbeat.scans.badFrames;
    frame.data[6] = stages.actuator.feedback.badFrames + stages.driver.badFrames + sensorFrames;
    frame.data[7] = this.lateTicks;
    seal(frame);
  }
}
