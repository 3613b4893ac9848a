import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { expect, it } from "vitest";
import { LAP, scratch, steerline } from "../support/files.js";
import { describeWith } from "../support/needs.js";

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
    const executablePath = execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
    const browser = await chromium.launch({ executablePath, args: ["--disable-quic", "--disable-gpu"] });
    try {
      const page = await browser.newPage({ offline: true, viewport: { width: 1400, height: 900 } });
      const [errors, requests] = [[], []];
      page.on("pageerror", (error) => errors.push(error.message));
      page.on("request", (request) => requests.push(request.url()));
      await page.goto(pathToFileURL(scratch("out/report.html")).href);
      expect(await page.textContent("#title")).toBe(name);
      expect(await page.locator(".chart canvas").count()).toBe(7);
      expect(await page.textContent("#events")).toMatch(/fault gps-loss.*handover: no fix.*released/);

      const scaleM = async () => parseFloat(await page.textContent(".leaflet-control-scale-line"));
      const wholeM = await scaleM();
      const { x, y, width } = await page.locator(".u-over").first().boundingBox();
      await page.mouse.move(x + 0.7 * width, y + 20);
      await page.mouse.down();
      await page.mouse.move(x + 0.75 * width, y + 20, { steps: 4 });
      await page.mouse.up();
      await expect.poll(scaleM, { timeout: 10000 }).toBeLessThan(wholeM / 3);
      expect([errors, requests.length]).toEqual([[], 1]);
    } finally {
      await browser.close();
    }
  });
});
