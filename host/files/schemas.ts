import { z } from "zod";
import { sceneSchema } from "../scene/read.js";
import { suiteSchema } from "../suite/file.js";
import { vehicleSchema } from "../vehicle/schema.js";

/** As JSON Schema, for editors. Rules that tie one key to another are left to the readers. */
export function publishedSchemas(): Record<string, object> {
  const schemas = Object.entries({ vehicle: vehicleSchema, scene: sceneSchema, suite: suiteSchema });
  return Object.fromEntries(
    schemas.map(([name, schema]) => [
      name,
      { title: `A Steerline ${name} file`, ...z.toJSONSchema(schema, { io: "input", target: "draft-7" }) },
    ]),
  );
}
