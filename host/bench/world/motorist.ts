import { State } from "../../../assembly/boundary/status.js";
import { clamp } from "../../base/numbers.js";
import type { Reports } from "../../formats/can/protocol.js";
import type { Body } from "./body.js";
import type { MotoristKind } from "./conditions.js";
import type { ManualSteering } from "./manual-steering.js";
import type { Rack } from "./rack.js";
import { Random } from "./random.js";

/**
 * Each kind's grip, in Nm per radian between the wheels and where they want them, and the most that they push with; the
 * lateral acceleration that they correct with; and how far they wander.
 */
export const MOTORISTS = {
  attentive: { gripNmPerRad: 20, mostNm: 2.5, correctsMps2: 3, wanderM: 0.06 },
  inattentive: { gripNmPerRad: 20, mostNm: 1.5, correctsMps2: 0.6, wanderM: 0.1 },
  determined: { gripNmPerRad: 200, mostNm: 8, correctsMps2: 3, wanderM: 0.06 },
} satisfies Record<MotoristKind, object>;

export type { MotoristKind };

const WANDER_S = 4;
const RETRY_S = 0.3;

/** A person who steers by hand all the way, and switches assist mode on once if they are to have it. */
export class Motorist {
  isSwitchOn = false;
  torqueNm = 0;
  /** Where they turn the wheel. While the actuator has it, they only push. */
  handRad: number | undefined;
  private readonly random: Random;
  private hasSwitched = false;
  private switchedS = 0;
  private aimM = 0;
  private besideM = 0;

  constructor(
    private readonly kind: MotoristKind,
    private readonly manual: ManualSteering,
    readonly wantsAssist: boolean,
    seed: number,
  ) {
    this.random = new Random(seed, 4);
  }

  /** Returns the speed that they want. */
  act(timeS: number, seconds: number, body: Body, ecu: Reports, rack: Rack): number {
    const { gripNmPerRad, mostNm, correctsMps2, wanderM } = MOTORISTS[this.kind];
    this.aimM += this.random.normal(wanderM * Math.sqrt((2 * seconds) / WANDER_S)) - (this.aimM * seconds) / WANDER_S;
    this.besideM += (this.aimM - this.besideM) * seconds;
    const wantedRad = this.manual.steer(body, this.besideM, correctsMps2);
    this.torqueNm = clamp(gripNmPerRad * (wantedRad - rack.angleRad), -mostNm, mostNm);
    this.handRad = rack.isEngaged ? undefined : wantedRad;

    this.hasSwitched ||= ecu.State > State.Ready;
    const isWaiting = this.wantsAssist && !this.hasSwitched && timeS - this.switchedS > RETRY_S;
    if (isWaiting && (this.isSwitchOn || ecu.State === State.Ready))
      [this.isSwitchOn, this.switchedS] = [!this.isSwitchOn, timeS];
    return this.manual.speedMps(body.speedMps);
  }
}
