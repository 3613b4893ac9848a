// Decides where the ECU's own messages go on a vehicle's bus, and keeps them off what its DBC files give to others.
import { CanId } from "../../../assembly/boundary/status.js";
import { InputError } from "../../base/errors.js";
import { layoutOf } from "../actuator/layout.js";
import { type Message, readDbc } from "../can/dbc.js";
import { extendedId, formatId, ID_BITS, MAX_STANDARD_ID } from "../can/frame.js";
import { type Place, Placement } from "../can/placement.js";
import { isReport, OWN_MESSAGES } from "../can/protocol.js";
import type { Route } from "../route/route.js";
import type { Vehicle } from "../vehicle/schema.js";
import { controlsOf, dbcFilesOf, type Wired } from "./controls.js";
import type { PlaceSettings } from "./schema.js";

/** A message to the ECU that clashes is listened for at this plus its usual identifier, the least urgent that there are. */
const SPARE_IDS = 0x1ffff000;
/** 29-bit reports differ in J1939's group number, and keep one source address. */
const LONG_STEP = 0x100;
const FIELD_MESSAGES: readonly number[] = [CanId.Field, CanId.Nudge];
const DEFAULT_ACTUATOR: readonly number[] = [CanId.SteerCommand, CanId.SteerFeedback];

type Sensing = Wired & Pick<Vehicle, "obstacle_sensor">;

const isHeartbeat = ({ id }: Message): boolean => id === (CanId.ObstacleScan as number);

class Placer {
  readonly places = new Map<number, Place>();
  /** By the message's usual identifier. */
  readonly warnings = new Map<number, string>();
  /** What others have on each identifier, in words. */
  private readonly taken = new Map<number, string>();
  private readonly ours = new Map<number, string>();

  constructor(
    private readonly vehicle: Sensing,
    private readonly source: string,
  ) {
    const { actuator } = vehicle;
    const used = [...(actuator.protocol === "dbc" ? layoutOf(actuator, source) : []), ...controlsOf(vehicle, source)];
    for (const file of dbcFilesOf(vehicle)) {
      for (const { id, name, sender } of readDbc(file)) {
        // A DBC file of the whole bus lists our own messages too.
        const isOurs = OWN_MESSAGES.some((own) => own.name === name) && !used.some((layout) => layout.id === id);
        if (!isOurs) this.taken.set(id, `${name}${sender ? `, from ${sender},` : ""} in ${file}`);
      }
    }
  }

  add(message: Message): void {
    const { actuator, bus } = this.vehicle;
    if (DEFAULT_ACTUATOR.includes(message.id) && (actuator.protocol ?? "steerline") !== "steerline") return;
    const isLearnt = message.id === (CanId.Learnt as number);
    // A file that says nothing of its bus may be older than this report, and sends only what it always did.
    if (isLearnt && bus === undefined) return;
    const own = bus?.messages?.[message.name] ?? (isHeartbeat(message) ? this.heartbeatSettings() : undefined);
    const key = own === undefined && isReport(message) ? "bus.reports" : `bus.messages.${message.name}`;
    const settings = this.settingsOf(message, own);
    const place = settings === "off" ? this.switchOff(message, key) : this.placeFor(message, settings, key);
    const isChosen = settings !== "off" && (settings.id !== undefined || settings.extended !== undefined);
    if (place.every > 0 && this.taken.has(place.id) && !isChosen) this.giveWay(message, place);
    const other = place.every > 0 && (this.taken.get(place.id) ?? this.ours.get(place.id));
    if (other) this.refuse(key, `${formatId(place.id)} for ${message.name} is ${other} too. Choose a free identifier`);
    if (place.every > 0) this.ours.set(place.id, message.name);
    if (place.id !== message.id || place.every !== 1 || isLearnt) this.places.set(message.id, place);
  }

  /** The heartbeat is off with the obstacles' reports, and gives way to any of ours that has been put in its place. */
  private heartbeatSettings(): PlaceSettings | undefined {
    if (this.vehicle.bus?.messages?.OBSTACLE_PLACE === "off") return "off";
    return this.ours.has(CanId.ObstacleScan) ? { id: SPARE_IDS + CanId.ObstacleScan } : undefined;
  }

  /** A report's own keys come before those for all reports, whose identifier is the first report's. */
  private settingsOf(message: Message, own: PlaceSettings | undefined): PlaceSettings {
    const all = isReport(message) ? this.vehicle.bus?.reports : undefined;
    if (own === "off" || all === undefined || all === "off") return own ?? all ?? {};
    if (own?.id !== undefined) return { period_ms: all.period_ms, ...own };
    if (all.id === undefined) return { ...all, ...own };
    const extended = all.extended ?? all.id > MAX_STANDARD_ID;
    return { ...all, id: all.id + (extended ? LONG_STEP : 1) * (message.id - CanId.Status), extended, ...own };
  }

  private switchOff({ id, name }: Message, key: string): Place {
    if (DEFAULT_ACTUATOR.includes(id)) this.refuse(key, `the actuator needs ${name}, so it cannot be off`);
    if (id === (CanId.DriverRequest as number) && !this.hasOtherSwitch)
      this.refuse(key, "nothing else would engage. Give bus.engage, or engage_switch: pin");
    const isObstacle = id === (CanId.ObstaclePlace as number) || id === (CanId.ObstacleShape as number);
    if (isObstacle && this.vehicle.obstacle_sensor === "required")
      this.refuse(key, `obstacle_sensor is required, so ${name} cannot be off`);
    return { id, every: 0 };
  }

  private placeFor(message: Message, settings: Exclude<PlaceSettings, "off">, key: string): Place {
    const { id = message.id, extended = id > MAX_STANDARD_ID, period_ms = 0 } = settings;
    if (id > (extended ? ID_BITS : MAX_STANDARD_ID))
      this.refuse(key, `0x${id.toString(16)} for ${message.name} has over ${extended ? 29 : 11} bits`);
    return { id: extended ? extendedId(id) : id, every: Math.max(Math.ceil(period_ms / (message.periodMs ?? 10)), 1) };
  }

  /** The actuator's own two cannot give way, as the actuator would not follow. */
  private giveWay({ id, name }: Message, place: Place): void {
    if (DEFAULT_ACTUATOR.includes(id)) return;
    const isSent = isReport({ id });
    const isNeedless = id === (CanId.DriverRequest as number) && this.hasOtherSwitch && this.vehicle.bus?.gear;
    const clash = `${name}'s identifier ${formatId(id)} is ${this.taken.get(id)}`;
    if (isSent || isNeedless) place.every = 0;
    else place.id = extendedId(SPARE_IDS + id);
    if (isNeedless) return;
    const outcome = isSent ? "the ECU does not send it" : `the ECU listens for it at ${formatId(place.id)} (29 bits)`;
    const instead = id === (CanId.DriverRequest as number) ? ", or give bus.engage and bus.gear" : "";
    this.warnings.set(
      id,
      `${clash}, so ${outcome}. In the vehicle file, move it with bus.messages.${name}: {id: ...}, or set that to off${instead}.`,
    );
  }

  private get hasOtherSwitch(): boolean {
    return this.vehicle.engage_switch === "pin" || this.vehicle.bus?.engage !== undefined;
  }

  private refuse(key: string, problem: string): never {
    throw new InputError(`${this.source}: ${key}: ${problem}.`);
  }
}

/**
 * The places of the ECU's own messages, and a warning for each that had to give way. A clash at an identifier that the
 * vehicle file chose is an error. `source` is that file, for messages. Only a `route` for field work has a use for its messages.
 */
export function placeMessages(
  vehicle: Sensing,
  source = "the vehicle",
  route?: Route,
): { placement: Placement; warnings: string[] } {
  const placer = new Placer(vehicle, source);
  for (const message of OWN_MESSAGES.toSorted((a, b) => Number(isHeartbeat(a)) - Number(isHeartbeat(b))))
    placer.add(message);
  const isUsed = (id: number): boolean => {
    const hasWorking = id === (CanId.Field as number) && route?.points.some(({ isWorking }) => isWorking);
    return !FIELD_MESSAGES.includes(id) || route?.passes !== undefined || hasWorking === true;
  };
  const warnings = [...placer.warnings].flatMap(([id, warning]) => (isUsed(id) ? warning : []));
  return { placement: new Placement(placer.places), warnings };
}
