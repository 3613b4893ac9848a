import { FrameFlag } from "../../../assembly/boundary/calls.js";
import { Image } from "../../../assembly/boundary/image.js";
import { CanId } from "../../../assembly/boundary/status.js";
import { layoutOf } from "../../formats/actuator/layout.js";
import { isSent } from "../../formats/actuator/message.js";
import { controlsOf, type Wired } from "../../formats/bus/controls.js";
import { placeMessages } from "../../formats/bus/placement.js";
import { extendedId, ID_BITS } from "../../formats/can/frame.js";
import type { Placement } from "../../formats/can/placement.js";
import type { Vehicle } from "../../formats/vehicle/schema.js";

export type Filter = [id: number, mask: number];

const FLAGS = FrameFlag.Extended | FrameFlag.Remote;
const KEYA_HEARTBEAT = extendedId(0x07000001);
/** SSI2 and ARI are among the four groups from this one. */
const INERTIAL_GROUPS = 0xf028;
/** Machine information, requests and address claims, to any address. */
const ISOBUS_FORMATS = [0xac, 0xea, 0xee];

const exactly = (id: number): Filter => [id, ID_BITS | FLAGS];
/** A J1939 parameter group at any priority and from any source, in which only the `mask` bits count. */
const group = (number: number, mask = 0x3ffff): Filter => [extendedId(number << 8), (mask << 8) | FLAGS];

/** One filter serves neighbouring identifiers: two of an aligned pair, or three of an aligned four. */
function ownFilters(placement: Placement, ...usualIds: CanId[]): Filter[] {
  const ids = usualIds.map((usualId) => placement.idOf(usualId)).filter((id) => id !== undefined);
  const free = ids.length === 3 ? 3 : 1;
  if (ids.length > 1 && ids.every((id) => (id & ~free) === (ids[0] & ~free)))
    return [[ids[0] & ~free, (ID_BITS - free) | FLAGS]];
  return ids.length === 3 ? [...ownFilters(placement, ...usualIds.slice(0, 2)), exactly(ids[2])] : ids.map(exactly);
}

function actuatorFilters({ actuator }: Wired, placement: Placement): Filter[] {
  switch (actuator.protocol) {
    case "dbc":
      return layoutOf(actuator).flatMap((layout) => (isSent(layout) ? [] : [exactly(layout.id)]));
    case "isobus":
      // The last two are the tractor's speeds: wheel-based with ground-based, and machine selected.
      return [...ISOBUS_FORMATS.map((format) => group(format << 8, 0x3ff00)), group(0xfe48, 0x3fffe), group(0xf022)];
    case "keya":
      return [exactly(KEYA_HEARTBEAT)];
    default:
      return ownFilters(placement, CanId.SteerFeedback);
  }
}

/** A board has only so many. The two that are most alike become one, which lets a few more frames through. */
function fewEnough(filters: Filter[]): Filter[] {
  if (filters.length <= Image.MaxFilters.valueOf()) return filters;
  const pairs = filters.flatMap((one, index) =>
    filters.slice(0, index).map((other) => {
      const mask = (one[1] & other[1] & ~(one[0] ^ other[0])) >>> 0;
      return { one, other, mask, bits: mask.toString(2).replaceAll("0", "").length };
    }),
  );
  // Identifiers of 11 and of 29 bits stay apart.
  const [{ one, other, mask }] = pairs.filter((pair) => pair.mask & FrameFlag.Extended).sort((a, b) => b.bits - a.bits);
  return fewEnough([...filters.filter((filter) => filter !== one && filter !== other), [one[0] & mask, mask]]);
}

/** The frames that the firmware has a use for. */
export function filtersFor(vehicle: Wired & Pick<Vehicle, "receiver">, hasPasses = false): Filter[] {
  const { placement } = placeMessages(vehicle);
  return fewEnough([
    ...ownFilters(placement, CanId.DriverRequest),
    ...ownFilters(placement, CanId.GoalX, CanId.GoalY),
    ...ownFilters(placement, CanId.ObstaclePlace, CanId.ObstacleShape, CanId.ObstacleScan),
    ...(hasPasses ? ownFilters(placement, CanId.Nudge) : []),
    ...actuatorFilters(vehicle, placement),
    ...controlsOf(vehicle).map(({ id }) => exactly(id)),
    ...(vehicle.receiver.antenna_z_m === undefined ? [] : [group(INERTIAL_GROUPS, 0x3fffc)]),
  ]);
}
