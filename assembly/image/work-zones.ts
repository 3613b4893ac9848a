import { floorDivide } from "../base/math/scalar";
import { mmToMetres } from "../base/math/units";
import { WorkSwitch } from "../boundary/field";
import { Header } from "../boundary/image";
import { Flash } from "./flash";

const SEARCH_STEPS: i32 = 32;
/** A vehicle that stands on a switch must not flutter the implement, so it takes this much to go back over one. */
const HYSTERESIS_MM: i32 = 80;

/** Where along the route the implement is down. It reads the image only when the vehicle leaves a zone. */
@final
@unmanaged
export class WorkZones {
  switches: i32 = 0;
  isWorking: bool = false;
  private stationMm: i32 = 0;
  private fromMm: i32 = 0;
  private toMm: i32 = i32.MIN_VALUE;
  /** 0 unless the route is a lap. */
  private lapMm: i32 = 0;

  constructor(private readonly flash: Flash) {}

  /** Call once the image has been checked. */
  open(): void {
    this.switches = this.flash.word(Header.Version) > 2 ? this.flash.word(Header.WorkSwitchCount) : 0;
    this.lapMm = this.flash.word(Header.IsClosed) != 0 ? this.flash.word(Header.LengthMm) : 0;
  }

  /** To where the implement next goes up or down. */
  get toSwitchM(): f32 {
    return this.switches == 0 || this.toMm == i32.MAX_VALUE ? Infinity : mmToMetres(this.toMm - this.stationMm);
  }

  /** On a lap, the station may count on from one to the next. */
  moveTo(totalMm: i32): void {
    const stationMm = this.lapMm > 0 ? totalMm - floorDivide(totalMm, this.lapMm) * this.lapMm : totalMm;
    this.stationMm = stationMm;
    if (this.switches == 0 || (stationMm + HYSTERESIS_MM >= this.fromMm && stationMm < this.toMm)) return;
    const tableAt = this.flash.word(Header.WorkSwitchesAt);
    let passed = 0;
    this.fromMm = i32.MIN_VALUE;
    this.toMm = i32.MAX_VALUE;
    for (let step = 0, high = this.switches; step < SEARCH_STEPS && passed < high; step++) {
      const middle = (passed + high) >> 1;
      const switchMm = this.flash.word(tableAt + middle * WorkSwitch.Bytes);
      if (switchMm <= stationMm) {
        passed = middle + 1;
        this.fromMm = switchMm;
      } else {
        high = middle;
        this.toMm = switchMm;
      }
    }
    this.isWorking = (passed & 1) == 1;
  }
}
