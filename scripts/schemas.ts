// npm run schemas: writes the published JSON Schemas, from the ones that the readers check with.
import { mkdirSync, writeFileSync } from "node:fs";
import { packageFile } from "../host/base/package-files.js";
import { publishedSchemas } from "./published-schemas.js";

mkdirSync(packageFile("schemas"), { recursive: true });
for (const [name, schema] of Object.entries(publishedSchemas()))
  writeFileSync(packageFile("schemas", `${name}.schema.json`), `${JSON.stringify(schema, null, 2)}\n`);
