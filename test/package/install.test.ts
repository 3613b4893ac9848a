import { copyFileSync, cpSync, existsSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, it } from "vitest";
import { packageFile } from "../../host/base/package-files.js";
import { LINUX_TOOLS } from "../../host/ecu/boards/build.js";
import { openPage } from "../support/browser.js";
import { expectText, launchConsole } from "../support/console.js";
import { execute, readJson, scratch } from "../support/files.js";
import { describeWith } from "../support/needs.js";

const [source, bin] = [scratch("source"), scratch("bin")];

/** As a user's shell would, without what `npm test` adds to the environment, and by default with no compiler on the path. */
async function run(cwd, line, PATH = bin) {
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(npm_|NODE_OPTIONS|VITEST)/.test(name)),
  );
  const { code, stdout, stderr } = await execute("sh", ["-ec", line], { cwd, env: { ...env, PATH } });
  expect(code, `${line}\n${stdout}\n${stderr}`).toBe(0);
  return stdout;
}

async function expectToInstall(name, specifier) {
  const home = scratch(name);
  const installed = (...parts) => join(home, "node_modules", "steerline", ...parts);
  mkdirSync(home);
  writeFileSync(join(home, "package.json"), '{"type": "module"}');
  await run(home, `npm install --prefer-offline --no-audit ${specifier}`);
  await run(home, "npx steerline drive node_modules/steerline/examples/routes/proving-ground.csv --closed --out out");
  expect(readJson(join(home, "out", "summary.json")).outcome).toBe("finished");
  const boardFiles = (folder) => readdirSync(folder, { recursive: true }).sort();
  expect(boardFiles(installed("boards"))).toEqual(boardFiles(join(source, "boards")));
  copyFileSync(installed("examples", "library.test.mjs"), join(home, "library.test.mjs"));
  expect(await run(home, "node --test --test-reporter tap library.test.mjs")).toContain("# pass 2");
  return home;
}

describeWith(["git", "npm"], "the package, installed outside the checkout", () => {
  beforeAll(async () => {
    mkdirSync(bin);
    for (const tool of ["node", "npm", "npx", "sh", "git", "env", "uname", "basename", "sed"])
      symlinkSync((await run(".", `command -v ${tool}`, process.env.PATH)).trim(), join(bin, tool));
    const ignored = ["node_modules", "dist", "build", "out", ".git"];
    for (const name of readdirSync(packageFile()).filter((name) => !ignored.includes(name)))
      cpSync(packageFile(name), join(source, name), { recursive: true });
    await run(
      source,
      "git init -q && git add -A && git -c user.name=test -c user.email=test@example.com commit -qm Copy",
    );
  });

  it("from a git URL, drives the example and runs the library's", () =>
    expectToInstall("from-git", `git+file://${source}`));

  it("from npm pack, does the same, and has types that compile strictly", async () => {
    symlinkSync(packageFile("node_modules"), join(source, "node_modules"));
    const tarball = (await run(source, "npm pack --silent")).trim().split("\n").at(-1);
    const home = await expectToInstall("from-pack", join(source, tarball));
    writeFileSync(
      join(home, "typed.ts"),
      'import { readVehicle, Rig } from "steerline";\nexport const m: number = readVehicle().wheelbase_m;\n// @ts-expect-error\nnew Rig("text");\n',
    );
    await run(
      home,
      `node ${packageFile("node_modules", "typescript", "bin", "tsc")} --strict --noEmit --module nodenext --types node typed.ts`,
    );
  });

  describeWith(["chromium"], "and with a browser", () => {
    it("serves the console, whose page engages the demo and plans a route", async () => {
      const [cwd, examples] = [scratch("from-pack"), "node_modules/steerline/examples/routes"];
      const demo = ["console", "--demo", `${examples}/ring-road.csv`, "--closed", "--listen", 0];
      const { url } = await launchConsole("node_modules/.bin/steerline", demo, { cwd, env: { PATH: bin } });
      const { page } = await openPage(url);
      await expectText(page, "#state", /Ready/);
      await page.click("#switch");
      await expectText(page, "#state", /Engaged/);
      await page.setInputFiles("#files", join(cwd, examples, "avenue.csv"));
      await expectText(page, "#draft-verdict", /can be driven/);
    });
  });

  describeWith(LINUX_TOOLS, "and with a compiler", () => {
    it("builds and drives the Linux board", async () => {
      await run(
        scratch("from-pack"),
        "npx steerline drive node_modules/steerline/examples/routes/aisle.csv --target wamr --out board",
        process.env.PATH,
      );
      expect(existsSync(scratch("from-pack/node_modules/steerline/build/linux"))).toBe(true);
    });
  });
});
