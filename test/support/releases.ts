import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { packageFile } from "../../host/base/package-files.js";
import { readPlan } from "../../scripts/release/plan.js";
import { readJson } from "./files.js";

/** Each folder of test/release. */
export const RELEASES = readdirSync(packageFile("test", "release"), { withFileTypes: true })
  .filter((entry) => entry.isDirectory())
  .map(({ name }) => {
    const folder = packageFile("test", "release", name);
    return {
      name,
      folder,
      plan: readPlan(folder),
      results: readJson(join(folder, "results.json")),
      input: (file = "") => join(folder, "inputs", file),
      image: (image) => readFileSync(join(folder, "images", `${image}.img`)),
      unzipped: (file) => gunzipSync(readFileSync(join(folder, `${file}.gz`))),
    };
  });

if (RELEASES.length === 0) throw new Error("test/release holds no release.");
