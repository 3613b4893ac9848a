import { WORKSPACE_BYTES } from "./base/capacity";
import { Workspace } from "./base/memory/workspace";
import { Detections } from "./boundary/avoid";
import { Actuator } from "./bus/actuator/actuator";
import { Detection } from "./bus/can/detection";
import { Driver } from "./bus/can/driver";
import { FrameQueue } from "./bus/can/frame-queue";
import { Heartbeat } from "./bus/can/heartbeat";
import { Placement } from "./bus/can/placement";
import { hasBusSection } from "./bus/can/section";
import { LateralController } from "./control/lateral-controller";
import { ManeuverSequencer } from "./control/maneuver-sequencer";
import { SupervisorInputs } from "./control/supervisor/inputs";
import { Supervisor } from "./control/supervisor/supervisor";
import { Tracker } from "./control/tracker/tracker";
import { Calibration } from "./image/calibration";
import { Flash } from "./image/flash";
import { Geodesy } from "./image/geodesy";
import { ImageCheck } from "./image/image-check";
import { Route } from "./image/route";
import { Vehicle } from "./image/vehicle";
import { LocalPlanner } from "./plan/local-planner";
import { Scene } from "./plan/maneuver/scene";
import { Attitude } from "./sense/attitude/attitude";
import { Receiver } from "./sense/nmea/receiver";
import { Ego } from "./sense/pose/ego";
import { Estimator } from "./sense/pose/estimator";
import { SteeringZero } from "./sense/pose/steering-zero";

/** Every part of the firmware, wired together. This is all the memory that it ever uses. */
@final
@unmanaged
export class Stages {
  readonly flash: Flash;
  readonly route: Route;
  readonly image: ImageCheck;
  readonly geodesy: Geodesy;
  readonly calibration: Calibration;
  readonly attitude: Attitude;
  readonly receiver: Receiver;
  readonly placement: Placement;
  readonly driver: Driver;
  readonly detection: Detection = new Detection();
  readonly sensorFrames: FrameQueue = new FrameQueue();
  readonly heartbeat: Heartbeat;
  readonly estimator: Estimator;
  readonly steeringZero: SteeringZero;
  readonly ego: Ego;
  readonly localPlanner: LocalPlanner;
  readonly sequencer: ManeuverSequencer;
  readonly controller: LateralController;
  readonly inputs: SupervisorInputs;
  readonly supervisor: Supervisor;
  readonly actuator: Actuator;

  constructor(imageBytes: i32) {
    const vehicle = new Vehicle();
    const flash = new Flash(imageBytes);
    const route = new Route(flash);
    const geodesy = new Geodesy(flash);
    const calibration = new Calibration(flash);
    const attitude = new Attitude(vehicle, calibration);
    const receiver = new Receiver(vehicle, attitude);
    const estimator = new Estimator(vehicle, calibration, receiver, attitude, geodesy);
    const ego = new Ego(estimator.pose);
    const workspace = new Workspace(WORKSPACE_BYTES);
    const localPlanner = new LocalPlanner(vehicle, route, ego, Detections.Held, workspace);
    const actuator = new Actuator(vehicle, calibration);
    const heartbeat = new Heartbeat(vehicle);
    const inputs = new SupervisorInputs();
    const sequencer = new ManeuverSequencer(
      vehicle,
      estimator,
      inputs,
      new Scene(flash),
      localPlanner.path,
      localPlanner.cursor,
      localPlanner.avoider,
      workspace,
    );
    const tracker = new Tracker(vehicle, calibration, estimator, actuator.model, localPlanner.path);
    this.flash = flash;
    this.route = route;
    this.image = new ImageCheck(flash, route, vehicle);
    this.geodesy = geodesy;
    this.calibration = calibration;
    this.attitude = attitude;
    this.receiver = receiver;
    this.placement = new Placement(hasBusSection(flash));
    this.driver = new Driver(vehicle);
    this.heartbeat = heartbeat;
    this.estimator = estimator;
    this.steeringZero = new SteeringZero(vehicle);
    this.ego = ego;
    this.localPlanner = localPlanner;
    this.sequencer = sequencer;
    this.controller = new LateralController(vehicle, ego, localPlanner, sequencer, tracker, heartbeat, inputs);
    this.inputs = inputs;
    this.supervisor = new Supervisor(vehicle, inputs);
    this.actuator = actuator;
  }
}
