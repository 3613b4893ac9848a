// Forgives what a person types into a settings file, wherever its schema leaves no doubt of the meaning.
import { z } from "zod";
import { InputError, quoted } from "../errors.js";

interface Shape {
  type?: string | string[];
  const?: unknown;
  enum?: unknown[];
  properties?: Record<string, Shape>;
  additionalProperties?: Shape | boolean;
  items?: Shape;
  prefixItems?: Shape[];
  anyOf?: Shape[];
  oneOf?: Shape[];
  allOf?: Shape[];
}

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$|^0x[\da-f]+$/i;

function alternativesOf(shape: Shape): Shape[] {
  return [shape, ...[shape.anyOf, shape.oneOf, shape.allOf].flatMap((shapes) => shapes?.flatMap(alternativesOf) ?? [])];
}

function mendText(text: string, shapes: readonly Shape[]): unknown {
  const choicesOf = (shape: Shape): unknown[] => shape.enum ?? ("const" in shape ? [shape.const] : []);
  const takes = (type: string, shape: Shape): boolean => [shape.type].flat().includes(type);
  const [choices, plain] = [shapes.flatMap(choicesOf), text.trim().toLowerCase()];
  if (choices.includes(text)) return text;
  const choice = choices.find((value) => typeof value === "string" && value.toLowerCase() === plain);
  if (choice !== undefined) return choice;
  if (shapes.some((shape) => takes("string", shape) && choicesOf(shape).length === 0)) return text;
  if (NUMBER.test(plain) && shapes.some((shape) => takes("number", shape) || takes("integer", shape)))
    return Number(plain);
  return /^(true|false)$/.test(plain) && shapes.some((shape) => takes("boolean", shape)) ? plain === "true" : text;
}

function mend(file: string, data: unknown, given: readonly (Shape | boolean | undefined)[]): unknown {
  const shapes = given.flatMap((shape) => (typeof shape === "object" ? alternativesOf(shape) : []));
  if (shapes.length === 0) return data;
  if (typeof data === "string") return mendText(data, shapes);
  if (Array.isArray(data))
    return data.map((item, index) =>
      mend(
        file,
        item,
        shapes.map((shape) => shape.prefixItems?.[index] ?? shape.items),
      ),
    );
  if (data === null || typeof data !== "object") return data;
  const known = shapes.flatMap((shape) => Object.keys(shape.properties ?? {}));
  const entries = new Map<string, unknown>();
  for (const [typed, value] of Object.entries(data)) {
    const key = known.find((name) => name.toLowerCase() === typed.trim().toLowerCase()) ?? typed;
    if (entries.has(key))
      throw new InputError(`${file}: ${quoted(key)} is given twice, in different letter case. Delete one.`);
    entries.set(
      key,
      mend(
        file,
        value,
        shapes.map((shape) => shape.properties?.[key] ?? shape.additionalProperties),
      ),
    );
  }
  return Object.fromEntries(entries);
}

/** The data with numbers out of their quotes, and with keys and choices in the schema's own letter case. */
export function leniently(file: string, schema: z.ZodType, data: unknown): unknown {
  if (schema.safeParse(data).success) return data;
  return mend(file, data, [z.toJSONSchema(schema, { io: "input", unrepresentable: "any" }) as Shape]);
}
