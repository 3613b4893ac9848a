import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { packageFile } from "../base/package-files.js";
import type { ReportData } from "./data.js";

const { resolve } = createRequire(import.meta.url);

function inline(tag: "script" | "style", file: string, attributes = ""): string {
  const text = readFileSync(file, "utf8")
    .replace(/^\/\/# sourceMappingURL=.*$/m, "")
    .replace(/url\(images\/[^)]*\)/g, "none");
  return `<${tag}${attributes}>${text}</${tag}>`;
}

/** One HTML file that needs nothing else. Text from the user's files reaches it only as JSON, and is shown as text. */
export function renderReport(data: ReportData): string {
  const page = (name: string): string => packageFile("host", "report", "page", name);
  const parts: Record<string, string> = {
    styles: [resolve("leaflet/dist/leaflet.css"), resolve("uplot/dist/uPlot.min.css"), page("style.css")]
      .map((file) => inline("style", file))
      .join("\n"),
    scripts: [
      `<script id="data" type="application/json">${JSON.stringify(data).replaceAll("<", "\\u003c")}</script>`,
      inline("script", resolve("leaflet/dist/leaflet.js")),
      inline("script", resolve("uplot/dist/uPlot.iife.min.js")),
      inline("script", packageFile("dist", "host", "report", "page", "main.js"), ' type="module"'),
    ].join("\n"),
  };
  return readFileSync(page("index.html"), "utf8").replace(
    /<!-- (styles|scripts) -->/g,
    (_, name: string) => parts[name],
  );
}
