import { mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { beforeAll, expect, it } from "vitest";
import { packageFile } from "../../host/base/package-files.js";
import { QEMU_TOOLS } from "../support/boards.js";
import { launchConsole } from "../support/console.js";
import { CLI, execute, scratch, steerline } from "../support/files.js";
import { describeWith } from "../support/needs.js";

const cwd = scratch("home");
const needsHardware = (line) => /\/dev\/tty/.test(line) || (line.includes(" flash ") && !line.includes("--dry-run"));

async function expectToRun(lines) {
  for (const line of lines.filter((line) => !needsHardware(line))) {
    const args = ["-c", line.replace(/^(npx )?steerline/, `exec "${process.execPath}" "${CLI}"`)];
    const { code, stderr } = line.includes("steerline console")
      ? { code: await (await launchConsole("sh", args, { cwd })).stop(), stderr: "" }
      : await execute("sh", args, { cwd });
    expect(code, `${line}\n${stderr}`).toBe(Number(/# exits with (\d)/.exec(line)?.[1] ?? 0));
  }
}

describeWith(QEMU_TOOLS, "the manual", () => {
  beforeAll(() => {
    mkdirSync(cwd);
    symlinkSync(packageFile("examples"), `${cwd}/examples`);
  });

  it("has commands that run as they are printed", async () => {
    const pages = [
      "README.md",
      ...readdirSync(packageFile("docs")).flatMap((name) => (name.endsWith(".md") ? [`docs/${name}`] : [])),
    ];
    const lines = pages.flatMap((page) =>
      [...readFileSync(packageFile(page), "utf8").matchAll(/^(?:npx steerline|cp) .*/gm)].map(([line]) => line),
    );
    expect(lines.length).toBeGreaterThan(15);
    await expectToRun([...new Set(lines)]);
  });

  it("has an example that runs in each command's --help", async () => {
    const commands = [...(await steerline("--help")).stdout.matchAll(/^ {2}(?!help)([a-z]+) /gm)].map(
      ([, name]) => name,
    );
    expect(commands).toHaveLength(16);
    for (const command of commands) {
      const [, line] = /Example:\n {2}(.*)/.exec((await steerline(command, "--help")).stdout);
      expect(line).toMatch(new RegExp(`^steerline ${command} `));
      await expectToRun([line]);
    }
  });

  it("quotes the library's example as it is", () =>
    expect(readFileSync(packageFile("docs", "library.md"), "utf8")).toContain(
      readFileSync(packageFile("examples", "library.test.mjs"), "utf8"),
    ));
});
