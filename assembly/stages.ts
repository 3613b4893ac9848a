import { Actuator } from "./actuator/actuator";
import { Sightings } from "./boundary/avoid";
import { Driver } from "./can/driver";
import { Sighting } from "./can/sighting";
import { Guidance } from "./guidance";
import { Pilot } from "./maneuver/pilot";
import { Receiver } from "./nmea/receiver";
import { Navigator } from "./navigator";
import { Ego } from "./pose/ego";
import { Estimator } from "./pose/estimator";
import { Flash } from "./route/flash";
import { Geodesy } from "./route/geodesy";
import { ImageCheck } from "./route/image-check";
import { Route } from "./route/route";
import { Scene } from "./route/scene";
import { Vehicle } from "./route/vehicle";
import { Situation } from "./supervisor/situation";
import { Supervisor } from "./supervisor/supervisor";
import { Tracker } from "./tracker/tracker";

/** Every part of the firmware, wired together. This is all the memory that it ever uses. */
@final
@unmanaged
export class Stages {
  readonly flash: Flash;
  readonly route: Route;
  readonly image: ImageCheck;
  readonly geodesy: Geodesy;
  readonly receiver: Receiver;
  readonly driver: Driver;
  readonly sighting: Sighting = new Sighting();
  readonly estimator: Estimator;
  readonly ego: Ego;
  readonly navigator: Navigator;
  readonly pilot: Pilot;
  readonly guidance: Guidance;
  readonly situation: Situation;
  readonly supervisor: Supervisor;
  readonly actuator: Actuator;

  constructor(imageBytes: i32) {
    const vehicle = new Vehicle();
    const flash = new Flash(imageBytes);
    const route = new Route(flash);
    const geodesy = new Geodesy(flash);
    const receiver = new Receiver();
    const estimator = new Estimator(vehicle, receiver, geodesy);
    const ego = new Ego(estimator.pose);
    const navigator = new Navigator(vehicle, route, ego, Sightings.Held, true);
    const actuator = new Actuator(vehicle);
    const situation = new Situation();
    // A manoeuvre sets the route aside, so its search can have the memory of the route planner's rows.
    const scratch = navigator.planner.corridor.descent.step.scratch;
    const pilot = new Pilot(vehicle, estimator, situation, new Scene(flash), navigator.path, navigator.cursor, scratch);
    const tracker = new Tracker(vehicle, estimator, actuator.response, navigator.path);
    this.flash = flash;
    this.route = route;
    this.image = new ImageCheck(flash, route, vehicle);
    this.geodesy = geodesy;
    this.receiver = receiver;
    this.driver = new Driver(vehicle);
    this.estimator = estimator;
    this.ego = ego;
    this.navigator = navigator;
    this.pilot = pilot;
    this.guidance = new Guidance(vehicle, ego, navigator, pilot, tracker, situation);
    this.situation = situation;
    this.supervisor = new Supervisor(vehicle, situation);
    this.actuator = actuator;
  }
}
