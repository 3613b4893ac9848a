import { readFileSync, statSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { expect, it, onTestFinished } from "vitest";
import { packageFile } from "../../../host/base/package-files.js";
import { openPage } from "../../support/browser.js";
import { LAP, readRows, scratch, steerline } from "../../support/files.js";
import { describeWith } from "../../support/needs.js";

/** With no network. When the test ends, the page must have had no error, and asked for nothing but itself. */
async function open(file) {
  const { page, requests } = await openPage(pathToFileURL(file).href, { offline: true });
  onTestFinished(() => expect(requests).toHaveLength(1));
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
    expect(await page.locator(".chart canvas").count()).toBe(10);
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

  it("plays a traffic scene back, with the vehicle and the obstacles where they were", async () => {
    const [route, scene] = [example("routes/avenue.csv"), example("scenes/traffic.json")];
    await steerline("drive", route, "--scene", scene, "--distance", 120, "--out", scratch("traffic"));
    const page = await open(scratch("traffic/report.html"));
    const truth = readRows(scratch("traffic/trace.csv"));
    await page.uncheck("#follow");
    const middleOf = async (selector) => {
      const { x, width } = await page.locator(selector).first().boundingBox();
      return x + width / 2;
    };
    const placesAt = async (timeS) => {
      await page.fill("#moment", String(timeS));
      const vehicleM = truth.find((row) => row.t_s >= timeS).x_m;
      return { vehicleM, vehiclePx: await middleOf(".vehicle"), moverPx: await middleOf(".mover") };
    };
    const [early, late] = [await placesAt(4), await placesAt(14)];
    const pxPerM = (late.vehiclePx - early.vehiclePx) / (late.vehicleM - early.vehicleM);
    // The scene's car sets off at 100 m and does 3 m/s. The middle of the body is 1.35 m ahead of the axle.
    expect((early.moverPx - early.vehiclePx) / pxPerM).toBeCloseTo(112 - early.vehicleM - 1.35, -0.5);
    expect((late.moverPx - early.moverPx) / pxPerM).toBeCloseTo(30, -0.5);

    await page.press("#moment", "ArrowRight");
    expect(await page.textContent("#now")).toBe("14.1 s");
    await page.selectOption("#pace", "16");
    await page.click("#play");
    await expect.poll(() => page.textContent("#play"), { timeout: 20000 }).toBe("Play");
    expect(parseFloat(await page.textContent("#now"))).toBeCloseTo(truth.at(-1).t_s, 0);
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
