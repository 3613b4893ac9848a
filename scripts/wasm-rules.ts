/** Instructions that the firmware may not use. */
const FORBIDDEN: [RegExp, string][] = [
  [/\bf64\.\w+|\w+\.\w+_f64\w*/, "is double precision"],
  [/\bf32\.(min|max|floor|ceil|trunc|nearest)\b/, "needs a library call on a Cortex-M4"],
  [/\bi64\.(div|rem|trunc)_\w+|\bf32\.convert_i64\w*/, "needs a library call on a Cortex-M4"],
  [/\bmemory\.grow\b/, "grows memory"],
  [/\bcall_indirect\b/, "hides the call graph"],
];

/** Each function of a module in text form, by name. */
export function functionsIn(wat: string): Map<string, string> {
  const bodies = wat.split(/^ \(func /m).slice(1);
  return new Map(bodies.map((body) => [body.slice(0, body.search(/\s/)), body]));
}

/** Every function that one can lead to. It is among them itself only if it recurses. */
export function reachableFrom(functions: Map<string, string>, name: string): Set<string> {
  const reached = new Set<string>();
  const pending = [name];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    for (const [, callee] of functions.get(next)?.matchAll(/\bcall (\S+)/g) ?? []) {
      if (!reached.has(callee)) pending.push(callee);
      reached.add(callee);
    }
  }
  return reached;
}

export function findViolations(wat: string): string[] {
  const functions = functionsIn(wat);
  return [...functions].flatMap(([name, body]) => [
    ...FORBIDDEN.flatMap(
      ([pattern, why]) =>
        pattern
          .exec(body)
          ?.slice(0, 1)
          .map((found) => `${name}: ${found} ${why}`) ?? [],
    ),
    ...(reachableFrom(functions, name).has(name) ? [`${name} recurses`] : []),
  ]);
}
