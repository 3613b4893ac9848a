import { readdirSync } from "node:fs";
import { describe, expect, it, onTestFinished } from "vitest";
import { serveConsole } from "../../../host/console/server/server.js";
import { Demo } from "../../../host/console/sources/demo.js";
import { Vehicles } from "../../../host/console/work/vehicles.js";
import { preparedLap } from "../../support/bench.js";
import { ask, eventually, post, RING_ROAD, startConsole } from "../../support/console.js";
import { LAP, scratch, steerline } from "../../support/files.js";

const MB = 1 << 20;

/** A demo that stands still. */
async function serve(host = "127.0.0.1") {
  const options = { vehicles: new Vehicles("car", (vehicle) => vehicle), defaults: {}, out: scratch("recordings") };
  const { links, close } = await serveConsole(new Demo(preparedLap(), undefined, false), options, { host, port: 0 });
  onTestFinished(async () => void (await close()));
  return links.at(-1);
}

const drop = (url, name, body, headers = {}) =>
  ask(url, `/dropped?name=${encodeURIComponent(name)}`, { method: "PUT", headers, body });

const EVERY_KIND = [
  ["/", {}],
  ["/events", {}],
  ["/host/console/page/main.js", {}],
  ["/action", { method: "POST", body: '{"type":"clear"}' }],
  ["/dropped?name=a.csv", { method: "PUT", body: "x" }],
];

async function expectAllRefused(url, headers, why) {
  for (const [path, options] of EVERY_KIND)
    expect(await ask(url, path, { ...options, headers }), path).toMatchObject({
      status: 403,
      text: expect.stringMatching(why),
    });
}

describe("the console's server", () => {
  it("listens on loopback with no token, under any of its names", async () => {
    const url = await serve();
    expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
    const host = `localhost:${new URL(url).port}`;
    const { status, headers } = await ask(url, "/", { headers: { host, origin: `http://${host}` } });
    expect(status).toBe(200);
    expect(headers["content-security-policy"]).toMatch(
      /default-src 'none'; script-src 'self';.*frame-ancestors 'none'/,
    );
  });

  it("refuses another host", async () => {
    const url = await serve();
    const { port } = new URL(url);
    for (const host of [`other.example:${port}`, `localhost.example:${port}`, "127.0.0.1:1", "127.0.0.1"])
      await expectAllRefused(url, { host }, /not the console's address/);
  });

  it("refuses another origin", async () => {
    const url = await serve();
    for (const origin of ["http://other.example", "null", "http://127.0.0.1:1", `https://${new URL(url).host}`])
      await expectAllRefused(url, { origin }, /other pages/);
  });

  it("needs the link's token on any other address, even from this machine", async () => {
    const [url, other] = [await serve("0.0.0.0"), await serve("0.0.0.0")];
    const [token, wrong] = [url, other].map((link) => new URL(link).searchParams.get("token"));
    expect(token).toMatch(/^[\w-]{22}$/);
    await expectAllRefused(url, {}, /token/);
    for (const given of [wrong, "", token.slice(1)]) expect((await ask(url, `/?token=${given}`)).status).toBe(403);
    const { status, headers } = await ask(url, `/?token=${token}`);
    const [cookie] = headers["set-cookie"][0].split(";");
    expect([status, headers["set-cookie"][0]]).toEqual([200, expect.stringMatching(/HttpOnly; SameSite=Strict/)]);
    expect((await ask(url, "/style.css", { headers: { cookie } })).status).toBe(200);
    await expectAllRefused(url, { cookie: cookie.replace(token, wrong) }, /token/);
    await expectAllRefused(url, { cookie, host: `other.example:${new URL(url).port}` }, /address/);
    await expectAllRefused(url, { cookie, origin: "http://other.example" }, /other pages/);
  });

  it("has no path outside the page's own files", async () => {
    const url = await serve();
    for (const path of [
      "/package.json",
      "/../package.json",
      "/%2e%2e/package.json",
      "/host/console/page/../session.js",
      "/host/console/session.js",
      "/host/console/page/..%2f..%2fcli.js",
      "/host/console/page/",
      `/${LAP}`,
      "/calibrated.yaml",
    ])
      expect((await ask(url, path)).status, path).toBe(404);
    for (const name of ["../route.csv", "..", "", "a\\b.csv", "a\0.csv"])
      expect(await drop(url, name, "x"), name).toMatchObject({ status: 400, text: expect.stringMatching(/Rename it/) });
    expect((await post(url, { type: "vehicle", name: LAP })).text).toMatch(/no vehicle called/);
    expect((await post(url, { type: "conditions", name: LAP })).text).toMatch(/no conditions called/);
  });

  it("refuses an upload over the limit, whether or not it says its size, and keeps the file before", async () => {
    const url = await serve();
    const tooLarge = { status: 413, text: "big.csv: larger than the limit of 100 MB. Split it." };
    expect((await drop(url, "avenue.csv", "x_m,y_m\n0,0\n50,0\n")).status).toBe(204);
    expect(await drop(url, "big.csv", (sent) => sent.flushHeaders(), { "content-length": 100 * MB + 1 })).toMatchObject(
      tooLarge,
    );
    const inChunks = (sent) => [...Array(100).fill(Buffer.alloc(MB)), "x"].forEach((chunk) => sent.write(chunk));
    expect(await drop(url, "big.csv", inChunks)).toMatchObject(tooLarge);
    expect((await post(url, { type: "vehicle", name: "x".repeat(5000) })).status).toBe(413);
    await post(url, { type: "plan", options: {} });
    expect(JSON.parse((await ask(url, "/draft.json")).text).map.lane.at(-1)).toEqual([50, 0, 1.75, 1.75]);
  });

  it("says what is wrong with a request, and goes on", async () => {
    const url = await serve();
    for (const [body, why] of [
      ["{", /not valid JSON/],
      ["null", /expected object/],
      ['{"type":"steer"}', /type/],
      ['{"type":"nudge","leftM":50}', /leftM: must be a number from -1 to 1/],
      ['{"type":"fault","kind":"rain","isOn":true}', /kind/],
      ['{"type":"plan","options":{}}', /nothing to plan/],
      ['{"type":"calibrate"}', /Record a drive first/],
    ])
      expect(await ask(url, "/action", { method: "POST", body })).toMatchObject({
        status: 400,
        text: expect.stringMatching(why),
      });
    expect((await post(url, { type: "clear" })).status).toBe(204);
  });
});

describe("the console command", () => {
  it("prints its address, will not take a port that is in use, and keeps its recording at Ctrl-C", async () => {
    const { url, stop } = await startConsole("--demo", RING_ROAD, "--closed");
    expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
    await eventually(async () => (await post(url, { type: "record", isOn: true })).status).toBe(204);
    expect(await steerline("console", "--demo", RING_ROAD, "--listen", new URL(url).port)).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/that port is in use/),
    });
    expect(await stop()).toBe(0);
    const [saved] = readdirSync(scratch("recordings"));
    expect(await steerline("replay", scratch(`recordings/${saved}`))).toMatchObject({ code: 0 });
  });

  it.each([
    ["no source", [], 2, /--port PORT.*--demo ROUTE/],
    ["two sources", ["--port", scratch("none"), "--demo", LAP], 2, /cannot be used with/],
    ["a port that is not there", ["--port", scratch("none")], 2, /cannot open the serial port/],
    ["a bad address", ["--demo", LAP, "--listen", "here"], 2, /PORT or HOST:PORT/],
    [
      "a route that cannot be driven",
      ["--demo", scratch("narrow.csv", "x_m,y_m\n0,0\n20,0\n"), "--lane-width", 1],
      1,
      /narrow\.csv/,
    ],
  ])("refuses %s", async (_, args, code, why) =>
    expect(await steerline("console", ...args)).toEqual({ code, stdout: "", stderr: expect.stringMatching(why) }),
  );
});
