// What vehicle, scene and suite files may hold, from their published JSON Schemas.
import type { Checkout } from "./checkout.js";
import type { Fact } from "./facts.js";

interface Schema {
  type?: string;
  const?: unknown;
  enum?: unknown[];
  minimum?: number;
  maximum?: number;
  properties?: Record<string, Schema>;
  required?: string[];
  items?: Schema | Schema[];
  anyOf?: Schema[];
  oneOf?: Schema[];
}

function factsOf(path: string, schema: Schema): Fact[] {
  const { type, minimum = -Infinity, maximum = Infinity, properties = {}, required = [], items = [] } = schema;
  const values = schema.enum ?? (schema.const === undefined ? undefined : [schema.const]);
  const kinds = type === "number" || type === "integer" ? [`from ${minimum} to ${maximum}`] : type ? [type] : [];
  return [
    ...(values?.map((value) => `may be ${JSON.stringify(value)}`) ?? kinds).map((fact): Fact => [path, fact]),
    ...(schema.anyOf ?? schema.oneOf ?? []).flatMap((choice) => factsOf(path, choice)),
    ...[items].flat().flatMap((item) => factsOf(`${path}[]`, item)),
    ...Object.entries(properties).flatMap(([key, inner]) => [
      ...factsOf(`${path}.${key}`, inner),
      ...(required.includes(key) ? [] : [[`${path}.${key}`, "optional"] as const]),
    ]),
  ];
}

export function schemaFacts(checkout: Checkout): Fact[] {
  return ["vehicle", "scene", "suite"].flatMap((name) =>
    factsOf(`key ${name}`, JSON.parse(checkout.text(`schemas/${name}.schema.json`)) as Schema),
  );
}
