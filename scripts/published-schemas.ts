import { z } from "zod";
import { conditionsSchema } from "../host/bench/conditions-file.js";
import { suiteSchema } from "../host/bench/suite/file.js";
import { sceneSchema } from "../host/formats/scene/read.js";
import { vehicleSchema } from "../host/formats/vehicle/schema.js";

/** As JSON Schema, for editors. Rules that tie one key to another are left to the readers. */
export function publishedSchemas(): Record<string, object> {
  const schemas = Object.entries({
    vehicle: vehicleSchema,
    scene: sceneSchema,
    suite: suiteSchema,
    conditions: conditionsSchema,
  });
  return Object.fromEntries(
    schemas.map(([name, schema]) => [
      name,
      { title: `A Steerline ${name} file`, ...z.toJSONSchema(schema, { io: "input", target: "draft-7" }) },
    ]),
  );
}
