import { clothoidAhead, clothoidAside } from "../../base/spline/clothoid";
import { Chain } from "../chain/chain";

/**
 * Turns an arc into clothoid, arc, clothoid about the same centre, between the same two lines (Fraichard and Scheuer
 * 2004). The eased arc lies a little inside, so the search works with a radius that much larger.
 */
@final
@unmanaged
export class Easing {
  /** The radius to search with, and the straight that each arc uses up on either side. */
  readonly searchRadiusM: f64;
  readonly leadM: f64;
  private readonly rampM: f64;

  /** With a sharpness of 0, arcs are left as they are. */
  constructor(
    private readonly radiusM: f64,
    sharpness: f64,
  ) {
    const rampM = sharpness > 0 ? min(1 / (radiusM * sharpness), 2 * radiusM) : 0;
    const rampRad = rampM / (2 * radiusM);
    this.rampM = rampM;
    this.leadM = rampM * clothoidAhead(<f32>rampRad) - radiusM * Math.sin(rampRad);
    this.searchRadiusM = rampM * clothoidAside(<f32>rampRad) + radiusM * Math.cos(rampRad);
  }

  /** How much of each straight a turn uses up. */
  leadOf(turnRad: f64): f64 {
    const halfRad = abs(turnRad) / 2;
    if (!this.isSlight(turnRad)) return this.leadM;
    const tangent = Math.tan(halfRad);
    const perMetre = clothoidAhead(<f32>halfRad) + clothoidAside(<f32>halfRad) * tangent;
    return this.slightRampM(turnRad) * perMetre - this.searchRadiusM * tangent;
  }

  add(turnRad: f64, chain: Chain): void {
    if (turnRad == 0) return;
    const rampM = this.isSlight(turnRad) ? this.slightRampM(turnRad) : this.rampM;
    const curvature = this.isSlight(turnRad) ? turnRad / rampM : Math.sign(turnRad) / this.radiusM;
    chain.add(rampM, 0, curvature);
    chain.add(turnRad / curvature - rampM, curvature, curvature);
    chain.add(rampM, curvature, 0);
  }

  /** Too slight to reach the full curvature. */
  private isSlight(turnRad: f64): bool {
    return abs(turnRad) * this.radiusM < this.rampM;
  }

  private slightRampM(turnRad: f64): f64 {
    return sqrt(abs(turnRad) * this.radiusM * this.rampM);
  }
}
