import { Basis } from "../../../assembly/base/spline/basis";
import { clothoidAhead, clothoidAside } from "../../../assembly/base/spline/clothoid";
import { Corner } from "../../../assembly/base/spline/corner";
import { Cubic, CurvePoint } from "../../../assembly/base/spline/cubic";

describe("a cubic", () => {
  it("has the curvature, its rate and the length of the parabola y = x^2", () => {
    const parabola = new Cubic();
    const at = new CurvePoint();
    parabola.x1 = 1;
    parabola.y2 = 1;
    parabola.evaluate(0.5, at);
    expect<f64>(at.curvature).toBeCloseTo(2 / Math.pow(2, 1.5), 5);
    expect<f64>(parabola.curvatureRate(at)).toBeCloseTo(-1.5, 5);
    expect<f64>(parabola.lengthBetween(0, 1)).toBeCloseTo(Math.sqrt(5) / 2 + Math.asinh(2) / 4, 3);
  });

  it("joins the next span of a B-spline with the same place, heading and curvature", () => {
    const first = new Cubic();
    const second = new Cubic();
    const end = new CurvePoint();
    const start = new CurvePoint();
    first.setX(0, 5, 9, 11);
    first.setY(0, 0, 3, 8);
    second.setX(5, 9, 11, 10);
    second.setY(0, 3, 8, 13);
    first.evaluate(1, end);
    second.evaluate(0, start);
    expect<f64>(end.x).toBeCloseTo((5.0 + 4 * 9 + 11) / 6, 5);
    expect<f64>(start.y).toBeCloseTo(end.y, 5);
    expect<f64>(start.tangentY).toBeCloseTo(end.tangentY, 5);
    expect<f64>(start.curvature).toBeCloseTo(end.curvature, 5);
  });
});

describe("the basis", () => {
  it("reproduces u^2 and its derivatives from the control values i^2 - 1/3", () => {
    let value: f64 = 0;
    let slope: f64 = 0;
    let bend: f64 = 0;
    for (let i = -1; i <= 2; i++) {
      const control = <f64>(i * i) - 1.0 / 3;
      value += control * Basis.value(i + 1, 0.3);
      slope += control * Basis.slope(i + 1, 0.3);
      bend += control * Basis.bend(i + 1, 0.3);
    }
    expect(value).toBeCloseTo(0.09, 5);
    expect(slope).toBeCloseTo(0.6, 5);
    expect(bend).toBeCloseTo(2, 5);
  });
});

describe("a clothoid", () => {
  it("reaches the tabulated Fresnel integrals C(1) and S(1) in a quarter turn", () => {
    expect<f64>(clothoidAhead(Mathf.PI / 2)).toBeCloseTo(0.7798934, 5);
    expect<f64>(clothoidAside(Mathf.PI / 2)).toBeCloseTo(0.4382591, 5);
  });
});

function cornerOf(entryM: f32, exitM: f32, roomM: f32 = 100): Corner {
  const corner = new Corner();
  corner.entry.apartM = entryM;
  corner.exit.apartM = exitM;
  corner.entry.roomM = roomM;
  corner.exit.roomM = roomM;
  return corner;
}

describe("Gim's corner", () => {
  it("matches double-precision solutions of 90 and 135 degrees", () => {
    const square = cornerOf(1.5, 3);
    const sharp = cornerOf(6, 4);
    expect(square.solve(Mathf.PI / 2, 1, 0) && sharp.solve(0.75 * Mathf.PI, 1, 0)).toBe(true);
    expect<f64>(square.entry.turnRad).toBeCloseTo(0.644603, 5);
    expect<f64>(square.curvature).toBeCloseTo(0.179263, 5);
    expect<f64>(sharp.entry.turnRad).toBeCloseTo(1.310196, 5);
    expect<f64>(sharp.curvature).toBeCloseTo(0.168588, 5);
    expect<f32>(square.arcShare).toBe(0);
  });

  it("adds just the arc that the curvature limit demands", () => {
    const corner = cornerOf(1.5, 3);
    expect(corner.solve(Mathf.PI / 2, 0.16, 0)).toBe(true);
    expect<f32>(corner.arcShare).toBeGreaterThan(0);
    expect<f64>(corner.curvature).toBeCloseTo(0.16, 3);
  });

  // A plain arc 2 m from both lines of a right angle has a radius of 6.83 m, and starts 4.83 m before the point's foot.
  it("adds an arc for want of room, and gives up where not even a plain arc fits", () => {
    const cramped = cornerOf(2, 2, 6);
    expect(cramped.solve(Mathf.PI / 2, 1, 0) && cramped.arcShare > 0).toBe(true);
    expect(cornerOf(2, 2, 4.8).solve(Mathf.PI / 2, 1, 0)).toBe(false);
    expect(cornerOf(2, 2).solve(Mathf.PI / 2, 0.146, 0)).toBe(false);
  });
});
