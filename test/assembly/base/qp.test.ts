import { describe, expect, it } from "vitest";
import { QpStatus } from "../../../assembly/boundary/calls.js";
import { Random } from "../../../host/bench/world/random.js";
import { nodeTarget } from "../../../host/ecu/targets/node.js";
import { packQp, readQp } from "../../../host/formats/qp/problem.js";
import { readJson } from "../../support/files.js";
import { halfSpaces, kktResiduals, referenceSolve } from "../../support/kkt.js";
import { describeWith, shared, sharedFiles } from "../../support/needs.js";

const target = nodeTarget(new Uint8Array());
const solve = (qp) => target.solve(packQp(qp));
const list = (n, make) => Array.from({ length: n }, (_, i) => make(i));
const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
const errorOf = (x, exact) =>
  Math.max(...x.map((value, i) => Math.abs(value - exact[i]))) / Math.max(...exact.map(Math.abs));

function expectKkt(qp, x) {
  const { infeasibility, stationarity } = kktResiduals(qp, x);
  expect(infeasibility).toBeLessThan(2e-6);
  expect(stationarity).toBeLessThan(1e-5);
}

/** A QP built around its optimum, with equalities, repeated rows and rows that only just hold. */
function knownOptimum(random, n, condition) {
  const x = list(n, () => random.normal(1));
  const v = list(n, () => random.normal(1));
  const mirror = list(n, (i) => list(n, (j) => Number(i === j) - (2 * v[i] * v[j]) / dot(v, v)));
  const H = list(n, (i) =>
    list(n, (j) => mirror.reduce((sum, row, k) => sum + row[i] * row[j] * condition ** (-k / (n - 1)), 0)),
  );
  const qp = { H, f: H.map((row) => -dot(row, x)), A: [], lower: [], upper: [] };
  for (let i = 0, active = 0; i < 3 * n; i++) {
    const scale = 10 ** (4 * random.uniform() - 2);
    const a =
      i > 0 && random.below(8) === 0
        ? qp.A[random.below(i)].map((value) => 2 * value)
        : list(n, () => random.normal(scale));
    const kind = active < n - 1 ? random.below(7) : 6;
    const [value, room] = [dot(a, x), Math.hypot(...a) * (0.05 + random.uniform())];
    const multiplier = [1, -1, random.sign(), 0][kind] * (random.uniform() / Math.hypot(...a)) || 0;
    qp.A.push(a);
    qp.lower.push([value, null, value, value][kind] ?? (kind === 1 ? null : value - room));
    qp.upper.push(kind === 1 || kind === 2 ? value : kind === 0 ? null : value + room);
    qp.f = qp.f.map((entry, j) => entry + multiplier * a[j]);
    if (kind < 4) active++;
  }
  return { qp, x };
}

describe("the solver", () => {
  it("finds 1,000 optima that are known in advance", async () => {
    const random = new Random(1);
    for (let i = 0; i < 1000; i++) {
      const { qp, x } = knownOptimum(random, 2 + random.below(20), 10 ** random.below(4));
      const answer = await solve(qp);
      expect(answer.status, `problem ${i}`).toBe(QpStatus.Optimal);
      expect(errorOf(answer.x, x), `problem ${i}`).toBeLessThan(1e-3);
    }
  });

  it("never calls a wrong answer optimal, however bad the conditioning", async () => {
    const random = new Random(2);
    const statuses = new Set();
    for (let i = 0; i < 1000; i++) {
      const { qp, x } = knownOptimum(random, 4 + random.below(12), 10 ** (4 + random.below(9)));
      const answer = await solve(qp);
      statuses.add(answer.status);
      if (answer.status === QpStatus.Optimal) expect(errorOf(answer.x, x), `problem ${i}`).toBeLessThan(2e-2);
    }
    expect(statuses).toEqual(new Set([QpStatus.Optimal, QpStatus.IllConditioned]));
  });

  it("agrees with quadprog on which random problems are feasible", async () => {
    const random = new Random(3);
    const statuses = new Set();
    for (let i = 0; i < 500; i++) {
      const n = 2 + random.below(6);
      const A = list(2 * n, () => list(n, () => random.normal(1)));
      const qp = {
        H: list(n, (r) => list(n, (c) => Number(r === c))),
        f: list(n, () => random.normal(1)),
        A,
        lower: A.map(() => random.normal(1) + 0.3),
      };
      const spaces = halfSpaces(qp);
      const reference = referenceSolve(
        qp.H,
        qp.f,
        spaces.map(({ normal }) => normal),
        spaces.map(({ bound }) => bound),
      );
      const answer = await solve(qp);
      statuses.add(answer.status);
      expect(answer.status, `problem ${i}`).toBe(reference ? QpStatus.Optimal : QpStatus.Infeasible);
      if (reference) expectKkt(qp, answer.x);
    }
    expect(statuses.size).toBe(2);
  });

  const hilbert = list(9, (i) => list(9, (j) => 1 / (i + j + 1)));
  it.each([
    [
      "an indefinite Hessian",
      {
        H: [
          [1, 2],
          [2, 1],
        ],
        f: [0, 0],
      },
      QpStatus.NotConvex,
    ],
    [
      "one with a zero diagonal",
      {
        H: [
          [0, 1],
          [1, 0],
        ],
        f: [0, 0],
      },
      QpStatus.NotConvex,
    ],
    [
      "a singular one",
      {
        H: [
          [1, 1],
          [1, 1],
        ],
        f: [1, 0],
      },
      QpStatus.IllConditioned,
    ],
    [
      "a Hilbert matrix",
      {
        H: hilbert,
        f: hilbert.map(
          (row) =>
            -dot(
              row,
              row.map(() => 1),
            ),
        ),
      },
      QpStatus.IllConditioned,
    ],
    ["crossed bounds", { H: [[1]], f: [0], xLower: [2], xUpper: [1] }, QpStatus.Infeasible],
    ["an empty row that cannot hold", { H: [[1]], f: [0], A: [[0]], lower: [1] }, QpStatus.Infeasible],
    [
      "clashing equalities",
      {
        H: [
          [1, 0],
          [0, 1],
        ],
        f: [0, 0],
        A: [
          [1, 1],
          [2, 2],
        ],
        lower: [1, 3],
        upper: [1, 3],
      },
      QpStatus.Infeasible,
    ],
    ["an optimum at the origin", { H: [[1]], f: [1], xLower: [0] }, QpStatus.Optimal],
  ])("tells %s", async (_, qp, status) => expect((await solve(qp)).status).toBe(status));

  it("takes a problem too large for the ECU's page to the workshop module", async () => {
    const { qp, x } = knownOptimum(new Random(4), 120, 100);
    expect(errorOf((await solve(qp)).x, x)).toBeLessThan(1e-3);
  });
});

describeWith(["shared"], "the published and the corridor QPs", () => {
  const files = ["qp", "corridor-qp"].flatMap((folder) =>
    sharedFiles(folder, ".json").map((name) => `${folder}/${name}`),
  );
  it.each(files)("%s is right to single precision", async (file) => {
    const qp = readQp(shared(file));
    const { status, x } = await solve(qp);
    const reference = readJson(shared(file));
    expect(status).toBe(QpStatus.Optimal);
    expectKkt(qp, x);
    expect(errorOf(x, reference.x)).toBeLessThan(Math.max(1e-4, 1e-7 * (reference.condH ?? 0)));
  });
});
