import { Records } from "../../base/memory/records";
import { wrapped } from "../chain/precise-state";
import { Spot } from "./world";

@final
@unmanaged
export class Leg {
  /** Counted on from the first leg's, so that it holds the whole turning so far. */
  headingRad: f64 = 0;
  lengthM: f64 = 0;
}

/** The lane's spine. Leg i runs from vertex i; every vertex but the ends is a turn. */
@final
@unmanaged
export class Spine {
  readonly last: i32;
  private readonly vertices: Records<Spot>;
  private readonly legs: Records<Leg>;

  constructor(table: usize, count: i32) {
    this.last = count - 1;
    this.vertices = new Records<Spot>(count, table);
    this.legs = new Records<Leg>(count);
  }

  /** Call once the host has filled in the vertices. */
  measure(): void {
    let headingRad: f64 = 0;
    for (let i = 0; i < this.last; i++) {
      const dx = this.vertex(i + 1).x - this.vertex(i).x;
      const dy = this.vertex(i + 1).y - this.vertex(i).y;
      headingRad += wrapped(Math.atan2(dy, dx) - headingRad);
      this.leg(i).headingRad = headingRad;
      this.leg(i).lengthM = Math.hypot(dx, dy);
    }
  }

  /** Indices beyond an end give that end's. */
  vertex(index: i32): Spot {
    return this.vertices.at(max(min(index, this.last), 0));
  }

  leg(index: i32): Leg {
    return this.legs.at(max(min(index, this.last - 1), 0));
  }

  turnRad(vertex: i32): f64 {
    return this.leg(vertex).headingRad - this.leg(vertex - 1).headingRad;
  }

  /** From a vertex to where an arc of unit radius meets its legs. It is capped, as a hairpin's runs off to infinity. */
  setback(vertex: i32): f64 {
    return min(Math.tan(abs(this.turnRad(vertex)) / 2), 8);
  }

  /** Positive to the left of a leg's line. */
  leftOf(leg: i32, x: f64, y: f64): f64 {
    const headingRad = this.leg(leg).headingRad;
    return (y - this.vertex(leg).y) * Math.cos(headingRad) - (x - this.vertex(leg).x) * Math.sin(headingRad);
  }
}
