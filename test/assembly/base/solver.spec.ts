import { Floats, Triangle } from "../../../assembly/base/memory/floats";
import { Cholesky } from "../../../assembly/base/qp/cholesky";
import { Problem } from "../../../assembly/base/qp/problem";
import { Solver } from "../../../assembly/base/qp/solver";
import { QpStatus } from "../../../assembly/boundary/calls";

const SIZE = 8;

/** The point nearest to (1, 2, ..., 8) whose neighbouring values differ by at most a half: a ramp about 4.5. */
function ramp(): Solver {
  const problem = new Problem(SIZE, 1024);
  for (let i = 0; i < SIZE; i++) {
    problem.hessian.line(i)[i] = 1;
    problem.gradient[i] = -(<f32>i) - 1;
    if (i == 0) continue;
    const row = problem.rows.add(i - 1, 2, -0.5, 0.5);
    row.values[0] = -1;
    row.values[1] = 1;
  }
  const solver = new Solver(problem);
  solver.startCold();
  return solver;
}

describe("the QP solver", () => {
  it("finds an optimum that is known in advance", () => {
    const solver = ramp();
    expect(solver.advance(1000000)).toBe(QpStatus.Optimal);
    for (let i = 0; i < SIZE; i++) expect<f64>(solver.x[i]).toBeCloseTo(2.75 + 0.5 * <f64>i, 5);
  });

  it("gives the same bits however finely it is sliced", () => {
    const whole = ramp();
    const sliced = ramp();
    let slices = 1;
    whole.advance(1000000);
    while (sliced.advance(1) == QpStatus.Running) slices++;
    expect(slices).toBeGreaterThan(2 * SIZE);
    for (let i = 0; i < SIZE; i++) expect(sliced.x[i]).toBe(whole.x[i]);
  });

  it("stops at its limit of iterations", () => {
    const solver = ramp();
    solver.maxIterations = 3;
    expect(solver.advance(1000000)).toBe(QpStatus.OutOfIterations);
  });

  it("takes fewer iterations from a warm start", () => {
    // Cold, it first takes x <= -9, which is violated most, and must drop that for x + y <= -10 and x - y <= -10.
    const problem = new Problem(2, 256);
    problem.hessian.line(0)[0] = 1;
    problem.hessian.line(1)[1] = 1;
    problem.addBound(0, -Infinity, -9);
    for (let sign = -1; sign <= 1; sign += 2) {
      const row = problem.rows.add(0, 2, -Infinity, -10);
      row.values[0] = 1;
      row.values[1] = <f32>sign;
    }
    const solver = new Solver(problem);
    solver.startCold();
    solver.advance(1000000);
    expect(solver.iterations).toBe(4);
    problem.gradient[1] = 0.5;
    solver.startWarm();
    expect(solver.advance(1000000)).toBe(QpStatus.Optimal);
    expect(solver.iterations).toBe(2);
    expect<f64>(solver.x[0]).toBeCloseTo(-10, 5);
    expect<f64>(solver.x[1]).toBeCloseTo(0, 5);
  });
});

describe("the Cholesky factor", () => {
  it("solves for x = (1, 2, ..., 8) with any band, in H's own memory", () => {
    for (let band = 0; band < SIZE; band++) {
      const hessian = new Triangle(SIZE);
      const x = new Floats(SIZE);
      for (let i = 0; i < SIZE; i++) {
        for (let j = max(i - band, 0); j < min(i + band + 1, SIZE); j++) {
          const entry: f32 = i == j ? 9 : 1 / <f32>(i + j + 1);
          if (j <= i) hessian.line(i)[j] = entry;
          x[i] += entry * <f32>(j + 1);
        }
      }
      const cholesky = new Cholesky(hessian);
      cholesky.reset(SIZE);
      for (let i = 0; i < SIZE; i++) cholesky.factorLine(hessian, i, 0);
      cholesky.solve(x, 0);
      cholesky.solveTransposed(x);
      expect(cholesky.band).toBe(band);
      for (let i = 0; i < SIZE; i++) expect<f64>(x[i]).toBeCloseTo(<f64>(i + 1), 4);
    }
  });
});
