import { z } from "zod";
import { QpRow } from "../../../assembly/boundary/calls.js";
import { InputError } from "../../base/errors.js";
import { readText } from "../../base/files/input.js";
import { parseJson, validate } from "../../base/files/structured.js";

/** Beyond this, products overflow single precision. */
const MAX_MAGNITUDE = 1e18;
const entry = z.number().min(-MAX_MAGNITUDE).max(MAX_MAGNITUDE);
const bounds = z.array(z.number().nullable()).nullish();

const schema = z.object({
  H: z.array(z.array(entry)).min(1),
  f: z.array(entry),
  A: z.array(z.array(entry)).nullish(),
  lower: bounds,
  upper: bounds,
  xLower: bounds,
  xUpper: bounds,
  constant: z.number().nullish(),
});

/** Minimise x'Hx/2 + f'x + constant, with lower <= Ax <= upper and xLower <= x <= xUpper. Null is no bound. */
export type Qp = z.infer<typeof schema>;

/** As assembly/base/qp/loader.ts takes it. */
export interface PackedQp {
  variables: number;
  rowBytes: number;
  values: Float32Array;
}

export function readQp(file: string): Qp {
  const qp = validate(file, schema, parseJson(file, readText(file)));
  const [n, m] = [qp.H.length, qp.A?.length ?? 0];
  const sizes: [string, unknown[] | null | undefined, number][] = [
    ...qp.H.map((row, index): [string, number[], number] => [`H.${index}`, row, n]),
    ...(qp.A ?? []).map((row, index): [string, number[], number] => [`A.${index}`, row, n]),
    ["f", qp.f, n],
    ["lower", qp.lower, m],
    ["upper", qp.upper, m],
    ["xLower", qp.xLower, n],
    ["xUpper", qp.xUpper, n],
  ];
  for (const [name, values, size] of sizes) {
    if (values && values.length !== size) {
      throw new InputError(
        `${file}: ${name} has ${values.length} values, but H and A call for ${size}. Make the sizes agree.`,
      );
    }
  }
  return qp;
}

export function objectiveAt({ H, f, constant }: Qp, x: readonly number[]): number {
  return H.reduce(
    (sum, row, i) => sum + x[i] * (f[i] + row.reduce((dot, h, j) => dot + h * x[j], 0) / 2),
    constant ?? 0,
  );
}

export function packQp(qp: Qp): PackedQp {
  // Only H's symmetric part counts in the objective.
  const values = qp.H.flatMap((row, i) => row.slice(0, i + 1).map((h, j) => (h + qp.H[j][i]) / 2)).concat(qp.f);
  let rowBytes = 0;
  const addRow = (
    lower: number | null | undefined,
    upper: number | null | undefined,
    first: number,
    a: number[],
  ): void => {
    if ((lower ?? upper ?? null) === null) return;
    values.push(lower ?? -Infinity, upper ?? Infinity, first, a.length, ...a);
    rowBytes += QpRow.HeaderBytes + 4 * a.length;
  };
  qp.f.forEach((_, i) => addRow(qp.xLower?.[i], qp.xUpper?.[i], i, [1]));
  qp.A?.forEach((row, i) => {
    const first = Math.max(row.findIndex(Boolean), 0);
    addRow(qp.lower?.[i], qp.upper?.[i], first, row.slice(first, Math.max(row.findLastIndex(Boolean), first) + 1));
  });
  return { variables: qp.f.length, rowBytes, values: Float32Array.from(values) };
}
