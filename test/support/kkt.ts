// Judges a QP's answer in double precision, with multipliers found by an independent solver.
import quadprog from "quadprog";

const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
const fromOne = (values) => [undefined, ...values];

/** Minimises x'Hx/2 + f'x with normals[i] . x >= bounds[i]. Undefined if quadprog finds no answer. */
export function referenceSolve(H, f, normals, bounds) {
  const columns = normals.length > 0 ? normals : [f.map(() => 0)];
  const A = fromOne(f.map((_, i) => fromOne(columns.map((normal) => normal[i]))));
  const { solution, message } = quadprog.solveQP(
    fromOne(H.map(fromOne)),
    fromOne(f.map((v) => -v)),
    A,
    fromOne(normals.length > 0 ? bounds : [-1]),
  );
  return message ? undefined : solution.slice(1);
}

/** Every constraint as normal . x >= bound. */
export function halfSpaces(qp) {
  const unit = (i) => qp.f.map((_, j) => Number(i === j));
  const rows = [
    ...(qp.A ?? []).map((a, i) => [a, qp.lower?.[i], qp.upper?.[i]]),
    ...qp.f.map((_, i) => [unit(i), qp.xLower?.[i], qp.xUpper?.[i]]),
  ];
  return rows.flatMap(([a, lower, upper]) => [
    ...(typeof lower === "number" ? [{ normal: a, bound: lower }] : []),
    ...(typeof upper === "number" ? [{ normal: a.map((v) => -v), bound: -upper }] : []),
  ]);
}

/** Infeasibility and stationarity, each relative to the size of its terms. */
export function kktResiduals(qp, x) {
  const spaces = halfSpaces(qp).filter(({ normal }) => largest(normal) > 0);
  const slackOf = ({ normal, bound }) =>
    (dot(normal, x) - bound) / (Math.abs(bound) + largest(normal) * largest(x) + 1e-30);
  const active = spaces
    .filter((space) => slackOf(space) < 1e-5)
    .map(({ normal }) => normal.map((v) => v / Math.hypot(...normal)));
  const gradient = qp.H.map((row, i) => dot(row, x) + qp.f[i]);
  const gram = active.map((a, i) => active.map((b, j) => dot(a, b) + (i === j ? 1e-12 : 0)));
  const identity = active.map((_, i) => active.map((__, j) => Number(i === j)));
  const multipliers =
    active.length > 0
      ? referenceSolve(
          gram,
          active.map((a) => -dot(a, gradient)),
          identity,
          active.map(() => 0),
        )
      : [];
  const residual = gradient.map((value, i) => value - active.reduce((sum, a, k) => sum + a[i] * multipliers[k], 0));
  const scale = largest(qp.H.map((row, i) => dot(row.map(Math.abs), x.map(Math.abs)) + Math.abs(qp.f[i]))) + 1e-30;
  return {
    infeasibility: Math.max(0, ...spaces.map((space) => -slackOf(space))),
    stationarity: largest(residual) / scale,
  };
}
