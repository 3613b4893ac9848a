import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { openPage } from "../../support/browser.js";
import { eventually, expectText, RING_ROAD, startConsole } from "../../support/console.js";
import { scratch } from "../../support/files.js";
import { describeWith } from "../../support/needs.js";

const TABLET = { viewport: { width: 1024, height: 768 } };
const AVENUE = "x_m,y_m,width_m\n0,0,10\n2000,0,10\n";

/** Over how many metres across the road the map has pixels of a colour. */
function spreadOf(page, name) {
  return page.evaluate((name) => {
    const canvas = document.querySelector<HTMLCanvasElement>("#map canvas");
    const { data, width } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    const wanted = getComputedStyle(document.body)
      .getPropertyValue(`--${name}`)
      .match(/\w\w/g)
      .map((hex) => parseInt(hex, 16));
    const rows = new Set<number>();
    for (let at = 0; at < data.length; at += 4)
      if (data[at + 3] === 255 && wanted.every((value, channel) => value === data[at + channel]))
        rows.add(Math.floor(at / 4 / width));
    // The road runs east, which on the canvas is always to the right.
    const bar = document.querySelector<HTMLElement>(".leaflet-control-scale-line");
    const metresPerPx = parseFloat(bar.textContent) / parseFloat(bar.style.width);
    return rows.size * metresPerPx;
  }, name);
}

function dropOn(page, name, text) {
  return page.evaluate(
    ([name, text]) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([text], name));
      document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
    },
    [name, text],
  );
}

describeWith(["chromium"], "the console's page, against the demo", () => {
  it("engages, shows a detour round an obstacle that is clicked in, and a fault's cure", async () => {
    const { url } = await startConsole("--demo", scratch("avenue.csv", AVENUE), "--speed", 4);
    const { page, requests } = await openPage(url, TABLET);
    await expectText(page, "#state", /Ready/);
    await page.getByRole("switch", { name: "Engage switch" }).click();
    await expectText(page, "#state", /Engaged/);
    await expectText(page, "#advisory", /14\.4/);
    expect(await spreadOf(page, "planned")).toBeLessThan(0.9);

    // Straight ahead, once the map has turned to look along the road.
    await eventually(async () =>
      parseFloat(await page.$eval("#map", ({ style }) => style.getPropertyValue("--turn"))),
    ).toBeCloseTo(-Math.PI / 2, 2);
    const { x, y, width } = await page.locator("#frame").boundingBox();
    await page.mouse.click(x + width / 2, y + 60);
    await expectText(page, "#advice", /Detour.*steering round an obstacle/);
    await eventually(() => spreadOf(page, "planned")).toBeGreaterThan(1.5);
    await eventually(() => spreadOf(page, "alarm")).toBeGreaterThan(1.4);

    await page.getByRole("button", { name: "GPS loss" }).click();
    await expectText(page, "#state", /Standby/);
    await expectText(page, "#advice", /No position comes from the receiver.*Check the antenna's view of the sky/);
    expect(requests.filter((request) => !request.startsWith(url))).toEqual([]);
  });

  it("is worked by keyboard, shows a file's text as text, and mends when the console comes back", async () => {
    const first = await startConsole("--demo", RING_ROAD, "--closed");
    const { page } = await openPage(first.url, { viewport: { width: 768, height: 1024 } });
    await expectText(page, "#state", /Ready/);
    await page.keyboard.press("e");
    await expectText(page, "#state", /Engaged/);
    await page.focus("#tab-demo");
    await page.keyboard.press("Tab");
    await page.keyboard.press("Space");
    await expectText(page, "#advice", /The switch was turned off/);
    await page.keyboard.press("Shift+Tab");
    await page.keyboard.press("ArrowRight");
    expect(await page.isVisible("#choose")).toBe(true);

    const markup = "<img src=x onerror=alert(1)>";
    const line = (north) => ({
      type: "Feature",
      properties: { name: markup },
      geometry: {
        type: "LineString",
        coordinates: [
          [5, 52],
          [5, north],
        ],
      },
    });
    await dropOn(
      page,
      `${markup}.geojson`,
      JSON.stringify({ type: "FeatureCollection", features: [line(52.001), line(52.002)] }),
    );
    await expectText(page, "#draft-verdict", new RegExp(`2: .*<img src=x onerror`));
    expect([await page.textContent("#draft-name"), await page.locator("img").count()]).toEqual([
      `${markup}.geojson`,
      0,
    ]);
    expect(await page.isVisible("#upload")).toBe(false);
    await page.getByLabel("Line number").fill("2");
    await page.keyboard.press("Enter");
    await expectText(page, "#draft-tiles", /Length223 m/);
    await page.locator("#preview canvas").waitFor();
    await page.click("#upload");
    await expectText(page, "#draft-verdict", /is using it/);

    const small = await page.evaluate(() =>
      [...document.querySelectorAll("button, select")]
        .filter((control) => control.checkVisibility() && control.clientHeight < 40)
        .map(({ id }) => id),
    );
    expect([small, await page.evaluate(() => document.documentElement.scrollHeight)]).toEqual([[], 1024]);

    await first.stop();
    await expectText(page, "#state", /No data/);
    expect([await page.textContent("#advisory"), await page.locator(".lit").count()]).toEqual(["–", 0]);
    await startConsole("--demo", scratch("again.csv", readFileSync(RING_ROAD)), "--listen", new URL(first.url).port);
    await expectText(page, "#state-card", /again\.csv\s*Ready/);
  });
});
