// What each of the ECU's reasons means to the person at the wheel, and what to do about it.
import { ImageState } from "../../../assembly/boundary/image.js";
import { Reason } from "../../../assembly/boundary/status.js";

export interface Explanation {
  what: string;
  cure: string;
}

type Words = [what: string, cure: string];

const REASONS: Record<Reason, Words> = {
  [Reason.None]: ["Nothing is in the way.", "Switch on to engage."],
  [Reason.PowerOn]: ["The ECU has just started.", "Wait a moment."],
  [Reason.AllClear]: ["Nothing is in the way.", "Switch on to engage. If the switch is on, switch it off first."],
  [Reason.Requested]: ["The switch was turned on.", "Switch off, or take the wheel, to steer by hand."],
  [Reason.Cancelled]: ["The switch was turned off.", "Switch on to engage again."],
  [Reason.NoImage]: ["The ECU has no usable route.", "Upload one."],
  [Reason.LateTick]: [
    "The controller did not get its turn in time.",
    "On Linux, give the program a real-time priority. Otherwise check the board's supply and crystal.",
  ],
  [Reason.BusOff]: [
    "The CAN controller has left the bus.",
    "Check the CAN wiring, the 120 Ω at each end, and can_bitrate.",
  ],
  [Reason.NotANumber]: [
    "A calculation gave no usable number.",
    "Restart the board. If it happens again, record a drive and report it.",
  ],
  [Reason.FeedbackLost]: [
    "The actuator is not heard.",
    "Check its power and its CAN wiring, and that the vehicle file names its protocol.",
  ],
  [Reason.FeedbackCorrupt]: [
    "The actuator's frames arrive damaged.",
    "Look for a second node with its identifier, and check the checksum in the vehicle file.",
  ],
  [Reason.ActuatorFault]: [
    "The actuator reports a fault.",
    "Clear it as the actuator's manual says, which is often by switching it off and on.",
  ],
  [Reason.NotFollowing]: [
    "The wheels did not follow the command.",
    "Check that the actuator is coupled and free to turn, and steer_rate_radps, dead_time_s and lag_s.",
  ],
  [Reason.DriverOverride]: [
    "The driver has taken the wheel.",
    "Let go of it, then switch off and on. If nobody touched it, raise the override limit in the vehicle file.",
  ],
  [Reason.RequestLost]: [
    "The engage switch is not heard.",
    "Check what sends it on the bus. A switch on the board's pin needs engage_switch: pin.",
  ],
  [Reason.NotInForwardGear]: ["The vehicle is in reverse, or rolling back.", "Drive forwards."],
  [Reason.NoFix]: [
    "No position comes from the receiver.",
    "Check the antenna's view of the sky, the receiver's cable and its baud rate.",
  ],
  [Reason.PoorFix]: [
    "The position is not good enough.",
    "Wait for RTK fixed. Check that corrections arrive, and move away from trees and buildings.",
  ],
  [Reason.PositionJump]: [
    "The position jumped.",
    "Steer by hand until it settles. Check that the vehicle is where the map has it, and that the base station has not changed.",
  ],
  [Reason.NoHeading]: ["The ECU does not know which way the vehicle faces.", "Drive forwards a few metres by hand."],
  [Reason.NoPath]: ["There is no path here.", "Drive to the route. If you are on it, wait a moment for the planner."],
  [Reason.OffPath]: ["The vehicle is too far from the path.", "Steer nearer to it by hand."],
  [Reason.WrongHeading]: ["The vehicle does not face along the path.", "Line up with it by hand."],
  [Reason.TooSlow]: ["The vehicle is too slow to engage.", "Roll a little faster."],
  [Reason.TooFast]: ["The vehicle is over its top speed.", "Slow down to the advised speed."],
  [Reason.WheelTurned]: ["The wheels are turned too far for this speed.", "Straighten them, or slow down."],
  [Reason.RouteEnd]: ["The route ends here.", "Drive back onto it, or upload another."],
  [Reason.RoadBlocked]: ["No path goes on from here.", "Clear the way, or drive past this place by hand."],
  [Reason.ActuatorNotReady]: [
    "The actuator is not ready to steer.",
    "Turn on its master switch, and take it out of any road or transport mode.",
  ],
  [Reason.JustReleased]: ["The ECU has just let go.", "Wait a second."],
  [Reason.GoalReached]: ["The vehicle is at its goal.", "Give another goal, or withdraw this one."],
  [Reason.GoalRefused]: [
    "There is no manoeuvre to the goal.",
    "Move the goal or make more room, and check that the ECU is told the gear.",
  ],
  [Reason.WrongWay]: ["The vehicle moved the wrong way.", "Stop, and take the gear that the ECU asks for."],
  [Reason.NoTorqueSignal]: ["Assist mode needs an actuator that reports the driver's torque.", "Turn assist mode off."],
  [Reason.Assisting]: [
    "The ECU has taken a share of the steering.",
    "Steer with it, or hold the wheel firmly to override it.",
  ],
  [Reason.NoSteeringZero]: [
    "The ECU does not yet know where straight ahead is.",
    "Drive a few metres straight by hand.",
  ],
  [Reason.NoRoll]: [
    "The roll sensor is silent, so the antenna's lean is unknown.",
    "Check its cable, and that the receiver or the bus still sends roll.",
  ],
  [Reason.SensorLost]: [
    "The obstacle sensor is silent, or says that it cannot see.",
    "Stop, and check its power, its cable and its window.",
  ],
};

const IMAGES: Record<ImageState, Words> = {
  [ImageState.Checking]: ["The ECU is checking its route.", "Wait a moment."],
  [ImageState.Good]: ["The ECU has just checked its route.", "Wait a moment."],
  [ImageState.Missing]: ["The ECU has no route.", "Upload one."],
  [ImageState.NewerFormat]: ["The route is too new for this firmware.", "Flash the board with this version."],
  [ImageState.Corrupt]: ["The route in the ECU's flash is damaged.", "Upload it again."],
  [ImageState.BadSetting]: [
    "The firmware cannot use one of the route's settings.",
    "Flash the board with this version, and upload again.",
  ],
};

/** Another version's firmware may give a reason that is not known here. */
export function explainReason(reason: Reason, image?: ImageState): Explanation {
  const known = (reason === Reason.NoImage && image !== undefined ? IMAGES[image] : REASONS[reason]) as
    Words | undefined;
  const [what, cure] = known ?? [
    `The ECU gives reason ${reason}.`,
    "Use the version of Steerline that flashed the board.",
  ];
  return { what, cure };
}

const QUALITIES = ["none", "single", "DGPS", "PPS", "RTK fixed", "RTK float"];

/** Of GGA's quality. */
export function fixQualityName(quality: number): string {
  return QUALITIES[quality] ?? "none";
}
