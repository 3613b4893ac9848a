import { greater } from "../base/math/scalar";
import { mmToMetres } from "../base/math/units";
import { Vehicle } from "../image/vehicle";
import { Cursor } from "../plan/path/cursor";
import { Path } from "../plan/path/path";
import { Join } from "./tracker/join";

/**
 * Whether the body stays in the lane along a join that has begun at the cursor. Each span knows how far the body could
 * move to either side anywhere on it, and is held against the join at both its ends.
 */
export function staysInLane(join: Join, vehicle: Vehicle, path: Path, cursor: Cursor): bool {
  let aheadM: f32 = 0;
  for (let number = cursor.spanNumber; number < path.end && join.isActive; number++) {
    const span = path.span(number);
    const lengthM = number == cursor.spanNumber ? cursor.toSpanEndM : span.lengthM;
    for (let end = 0; end <= 1; end++) {
      join.look(aheadM + <f32>end * lengthM);
      const noseM = join.at.y + vehicle.noseM * join.at.headingRad;
      const tailM = join.at.y - vehicle.tailM * join.at.headingRad;
      if (greater(noseM, tailM) > mmToMetres(span.leftRoomMm)) return false;
      if (greater(-noseM, -tailM) > mmToMetres(span.rightRoomMm)) return false;
    }
    aheadM += lengthM;
  }
  return true;
}
