import { execFileSync } from "node:child_process";
import { readFileSync, statSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { expect, it, onTestFinished } from "vitest";
import { packageFile } from "../../../host/base/package-files.js";
import { LAP, scratch, steerline } from "../../support/files.js";
import { describeWith } from "../../support/needs.js";

/** With no network. When the test ends, the page must have had no error, and asked for nothing but itself. */
async function open(file) {
  const executablePath = execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
  const browser = await chromium.launch({ executablePath, args: ["--disable-quic", "--disable-gpu"] });
  const page = await browser.newPage({ offline: true, viewport: { width: 1400, height: 900 } });
  const [errors, requests] = [[], []];
  page.on("pageerror", (error) => errors.push(error.message));
  page.on("request", (request) => requests.push(request.url()));
  onTestFinished(async () => {
    await browser.close();
    expect([errors, requests.length]).toEqual([[], 1]);
  });
  await page.goto(pathToFileURL(file).href);
  return page;
}

/** Drags across a twentieth of the first plot, which must zoom the map. */
async function expectZoom(page) {
  const scaleM = async () => {
    const [value, unit] = (await page.textContent(".leaflet-control-scale-line")).split(" ");
    return value * (unit === "km" ? 1000 : 1);
  };
  const wholeM = await scaleM();
  const { x, y, width } = await page.locator(".u-over").first().boundingBox();
  await page.mouse.move(x + 0.7 * width, y + 20);
  await page.mouse.down();
  await page.mouse.move(x + 0.75 * width, y + 20, { steps: 4 });
  await page.mouse.up();
  await expect.poll(scaleM, { timeout: 10000 }).toBeLessThan(wholeM / 3);
}

describeWith(["chromium"], "the report", () => {
  it("draws offline without errors, zooms, and shows a file's name as text", async () => {
    const name = "<img src=x onerror=alert(1)>.csv";
    await steerline(
      "drive",
      scratch(name, readFileSync(LAP)),
      "--closed",
      "--fault",
      "gps-loss@30",
      "--out",
      scratch("out"),
    );
    const page = await open(scratch("out/report.html"));
    expect(await page.textContent("#title")).toBe(name);
    expect(await page.locator(".chart canvas").count()).toBe(7);
    expect(await page.textContent("#events")).toMatch(/fault gps-loss.*handover: no fix.*released/);
    await expectZoom(page);
  });

  const example = (name) => packageFile("examples", name);
  it.each([
    ["avoid", [example("scenes/slalom.json")], /edges.*chosen way.*corner nodes/],
    [
      "plan",
      [example("routes/junction.csv"), "--method", "arcs", "--scene", example("scenes/junction.json")],
      /centres/,
    ],
    ["teach", [example("routes/first-drive.csv")], /straights found.*points of greatest curvature/],
  ])("of %s draws the planner's working", async (command, args, legend) => {
    await steerline(command, ...args, "--out", scratch("path.csv"), "--report", scratch(`${command}.html`));
    expect(await (await open(scratch(`${command}.html`))).innerText("body")).toMatch(new RegExp(legend.source, "s"));
  });

  it("stays small and zooms for a route of 100 km", async () => {
    const points = Array.from({ length: 5001 }, (_, i) => `${20 * i},${(40 * Math.sin(i / 12)).toFixed(2)}`);
    await steerline(
      "plan",
      scratch("long.csv", `x_m,y_m\n${points.join("\n")}`),
      "--out",
      scratch("long-path.csv"),
      "--report",
      scratch("long.html"),
    );
    const page = await open(scratch("long.html"));
    expect(statSync(scratch("long.html")).size).toBeLessThan(8e6);
    expect(await page.innerText("body")).toMatch(/Length\s+100\d{3}/);
    await expectZoom(page);
  });
});
