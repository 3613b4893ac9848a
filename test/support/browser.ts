import { expect, onTestFinished } from "vitest";
import { launchChromium } from "../../scripts/bench/chromium.js";

/** A page in a browser of its own, with every address that it asks for. When the test ends, it must have had no error. */
export async function openPage(url, options = {}) {
  const browser = await launchChromium();
  const page = await browser.newPage({ viewport: { width: 1400, height: 900 }, ...options });
  const [errors, requests] = [[], []];
  page.on("pageerror", (error) => errors.push(error.message));
  // The browser also logs each request that fails, as some are meant to.
  page.on(
    "console",
    (line) => line.type() === "error" && !/^Failed to load resource/.test(line.text()) && errors.push(line.text()),
  );
  page.on("request", (request) => requests.push(request.url()));
  onTestFinished(async () => {
    await browser.close();
    expect(errors).toEqual([]);
  });
  await page.goto(url);
  return { page, requests };
}
