import { parse, YAMLError } from "yaml";
import { z } from "zod";
import { InputError, messageOf, quoted } from "../errors.js";
import { MAX_SETTINGS_BYTES, readText } from "./input.js";

const MAX_YAML_CHARS = 1 << 18;

export function parseJson(file: string, text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const position = /position (\d+)/.exec(messageOf(error));
    const place = position ? `, line ${text.slice(0, Number(position[1])).split("\n").length}` : "";
    const cause = messageOf(error).replace(/ in JSON at .*|, \.*".*/s, "");
    throw new InputError(`${file}${place}: not valid JSON (${cause}). Mend the file or export it again.`);
  }
}

export function parseYaml(file: string): unknown {
  const text = readText(file, MAX_SETTINGS_BYTES);
  // The YAML parser also finds repeated keys, but is too slow for a large scene.
  if (text.length > MAX_YAML_CHARS && /^\s*\{/.test(text)) return parseJson(file, text);
  if (text.length > 8 * MAX_YAML_CHARS)
    throw new InputError(`${file}: larger than the limit of 2 MB for YAML. Save it as JSON.`);
  try {
    return parse(text, { prettyErrors: true, logLevel: "error" });
  } catch (error) {
    const line = error instanceof YAMLError && error.linePos ? `, line ${error.linePos[0].line}` : "";
    throw new InputError(`${file}${line}: not valid YAML or JSON (${messageOf(error).replace(/ at line .*/s, "")}).`);
  }
}

/** The `version` key of a file format that has had only one. */
export const firstVersion = z.literal(1, "this Steerline reads only version 1").default(1);

export function between(low: number, high: number): z.ZodNumber {
  const error = `must be a number from ${low} to ${high}`;
  return z
    .number({ error: (issue) => (issue.input === undefined ? "is missing" : error) })
    .min(low, error)
    .max(high, error);
}

export function wholeBetween(low: number, high: number): z.ZodNumber {
  return between(low, high).int("must be a whole number");
}

function describeIssue(issue: z.core.$ZodIssue): string {
  const place = issue.path.join(".");
  if (issue.code === "unrecognized_keys") {
    const keys = issue.keys.map((key) => quoted(place ? `${place}.${key}` : key));
    return `unknown key ${keys.join(", ")}; check its spelling`;
  }
  const problem = issue.message.replace(/^Invalid input: expected .*, received undefined$/, "is missing");
  return `${place || "the top level"}: ${problem}`;
}

/** Checks data against a schema. An error names each offending key. */
export function validate<T>(file: string, schema: z.ZodType<T>, data: unknown): T {
  const result = schema.safeParse(data);
  if (result.success) return result.data;
  const issues = result.error.issues.toSorted(
    (a, b) => +(b.code === "unrecognized_keys") - +(a.code === "unrecognized_keys"),
  );
  throw new InputError(`${file}: ${issues.slice(0, 5).map(describeIssue).join(". ")}.`);
}
