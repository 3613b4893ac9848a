import geodesic from "geographiclib-geodesic";
import { RAD_PER_DEG } from "../numbers.js";
import type { PlanePoint } from "./plane.js";

const earth = geodesic.Geodesic.WGS84;

export interface Position {
  latDeg: number;
  lonDeg: number;
}

/**
 * Ties a plane, in metres east and north, to the WGS 84 ellipsoid. It is the azimuthal equidistant projection, whose
 * scale is true to 4 cm per kilometre at 100 km from its centre.
 */
export class Projection {
  /** `centre` on the Earth lies at `origin` in the plane. */
  constructor(
    readonly centre: Position,
    readonly origin: PlanePoint = { x: 0, y: 0 },
  ) {}

  toPlane({ latDeg, lonDeg }: Position): PlanePoint {
    const { s12 = 0, azi1 = 0 } = earth.Inverse(this.centre.latDeg, this.centre.lonDeg, latDeg, lonDeg);
    return {
      x: this.origin.x + s12 * Math.sin(azi1 * RAD_PER_DEG),
      y: this.origin.y + s12 * Math.cos(azi1 * RAD_PER_DEG),
    };
  }

  /** `convergenceDeg` is what to add to a bearing in the plane to make it a bearing from true north. */
  toEarth({ x, y }: PlanePoint): Position & { convergenceDeg: number } {
    const [east, north] = [x - this.origin.x, y - this.origin.y];
    const azimuth = Math.atan2(east, north) / RAD_PER_DEG;
    const end = earth.Direct(this.centre.latDeg, this.centre.lonDeg, azimuth, Math.hypot(east, north));
    return { latDeg: end.lat2 ?? NaN, lonDeg: end.lon2 ?? NaN, convergenceDeg: (end.azi2 ?? NaN) - azimuth };
  }
}
