import { readFileSync } from "node:fs";
import { packageFile } from "../../base/package-files.js";
import { pageLibraries, pageModules, pageStyles } from "../../report/page-files.js";

export interface Asset {
  type: string;
  body: string;
  headers?: Record<string, string>;
}

export const HTML = "text/html";
const SCRIPT = "text/javascript";

/** The page's own files, by their addresses. They are read once, so no request ever names a file on the disk. */
export function readAssets(): Map<string, Asset> {
  const modules = [...pageModules("host/console/page/main.js", "/")];
  return new Map<string, Asset>([
    ["/", { type: HTML, body: readFileSync(packageFile("host/console/page/index.html"), "utf8") }],
    ["/style.css", { type: "text/css", body: pageStyles("host/console/page/style.css") }],
    ["/libraries.js", { type: SCRIPT, body: pageLibraries() }],
    ...modules.map(([path, body]): [string, Asset] => [`/${path}`, { type: SCRIPT, body }]),
  ]);
}
