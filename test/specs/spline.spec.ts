import { Basis } from "../../assembly/spline/basis";
import { Cubic, CurvePoint } from "../../assembly/spline/cubic";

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
    const basis = new Basis();
    let value: f64 = 0;
    let slope: f64 = 0;
    let bend: f64 = 0;
    basis.evaluate(0.3);
    for (let i = -1; i <= 2; i++) {
      const control = <f64>(i * i) - 1.0 / 3;
      value += control * basis.value[i + 1];
      slope += control * basis.slope[i + 1];
      bend += control * basis.bend[i + 1];
    }
    expect(value).toBeCloseTo(0.09, 5);
    expect(slope).toBeCloseTo(0.6, 5);
    expect(bend).toBeCloseTo(2, 5);
  });
});
