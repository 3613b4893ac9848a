import { readFileSync } from "node:fs";
import { packageFile } from "../base/package-files.js";
import type { ReportData } from "./data.js";
import { pageLibraries, pageModules, pageStyles } from "./page-files.js";

const ENTRY = "host/report/page/main.js";

function importMap(): string {
  const imports = [...pageModules(ENTRY, "")].map(([path, source]) => [
    path,
    `data:text/javascript;charset=utf-8,${encodeURIComponent(source)}`,
  ]);
  return JSON.stringify({ imports: Object.fromEntries(imports) as unknown });
}

/** One HTML file that needs nothing else. Text from the user's files reaches it only as JSON, and is shown as text. */
export function renderReport(data: ReportData): string {
  const parts: Record<string, string> = {
    styles: `<style>${pageStyles("host/report/page/style.css")}</style>`,
    scripts: [
      `<script id="data" type="application/json">${JSON.stringify(data).replaceAll("<", "\\u003c")}</script>`,
      `<script>${pageLibraries()}</script>`,
      `<script type="importmap">${importMap()}</script>`,
      `<script type="module">import "${ENTRY}";</script>`,
    ].join("\n"),
  };
  return readFileSync(packageFile("host/report/page/index.html"), "utf8").replace(
    /<!-- (styles|scripts) -->/g,
    (_, name: string) => parts[name],
  );
}
