// Pins a release. CHECKOUT is built, with its boards for `pin`; FOLDER holds plan.yaml and inputs/.
//
//   node dist/scripts/release/main.js pin CHECKOUT FOLDER    writes the rest of the folder
//   node dist/scripts/release/main.js list CHECKOUT FOLDER   prints the checkout's interface, as in interface.txt
import { writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { Checkout } from "./checkout.js";
import { flagFacts, outputFacts } from "./commands.js";
import { formatFacts } from "./facts.js";
import { libraryFacts } from "./library.js";
import { schemaFacts } from "./schemas.js";
import { writeStored } from "./stored.js";
import { boundaryFacts, canFacts, wasmFacts } from "./wire.js";

async function interfaceOf(checkout: Checkout, folder: string): Promise<string> {
  return formatFacts([
    ...(await flagFacts(checkout)),
    ...(await outputFacts(checkout, folder)),
    ...(await libraryFacts(checkout)),
    ...wasmFacts(checkout.text("build/wasm/ecu.wat")),
    ...(await boundaryFacts(checkout)),
    ...canFacts(checkout.text("steerline.dbc")),
    ...schemaFacts(checkout),
  ]);
}

const [action, ...paths] = process.argv.slice(2);
if (!["pin", "list"].includes(action) || paths.length !== 2) {
  console.error("Usage: node dist/scripts/release/main.js pin|list CHECKOUT FOLDER");
  process.exit(2);
}
const [checkout, folder] = [new Checkout(paths[0]), resolve(paths[1])];
if (action === "list") {
  process.stdout.write(await interfaceOf(checkout, folder));
} else {
  await writeStored(checkout, folder);
  writeFileSync(join(folder, "interface.txt"), await interfaceOf(checkout, folder));
}
