// The files that a page is made of, as the package has them. There is no bundler.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { posix } from "node:path";
import { packageFile } from "../base/package-files.js";

const { resolve } = createRequire(import.meta.url);
const IMPORT = /^(import\s[^"]*)"(\.[^"]+)"/gm;

function read(file: string): string {
  return readFileSync(file, "utf8")
    .replace(/^\/\/# sourceMappingURL=.*$/m, "")
    .replace(/url\(images\/[^)]*\)/g, "none");
}

/** The libraries' style sheets, the colours of the map and plots, and then a page's own, from the package's root. */
export function pageStyles(own: string): string {
  const libraries = ["leaflet/dist/leaflet.css", "uplot/dist/uPlot.min.css"].map((name) => resolve(name));
  return [...libraries, packageFile("host/report/page/colours.css"), packageFile(own)].map(read).join("\n");
}

/** Leaflet and uPlot, which a page's modules find as globals. */
export function pageLibraries(): string {
  return ["leaflet/dist/leaflet.js", "uplot/dist/uPlot.iife.min.js"].map((name) => read(resolve(name))).join(";\n");
}

/** A compiled module and all that it imports, by their paths in `dist`. Each names the others as `prefix` and that path. */
export function pageModules(entry: string, prefix: string): Map<string, string> {
  const modules = new Map([[entry, ""]]);
  for (const path of modules.keys()) {
    const source = read(packageFile("dist", path)).replace(IMPORT, (_, head: string, relative: string) => {
      const imported = posix.join(posix.dirname(path), relative);
      if (!modules.has(imported)) modules.set(imported, "");
      return `${head}"${prefix}${imported}"`;
    });
    modules.set(path, source);
  }
  return modules;
}
