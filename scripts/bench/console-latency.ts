// How soon the console's page shows what the ECU has said, and that it has been lost.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import type { Page } from "playwright-core";
import { Link } from "../../assembly/boundary/link.js";
import { State } from "../../assembly/boundary/status.js";
import { packageFile } from "../../host/base/package-files.js";
import { buildLinux } from "../../host/ecu/boards/build.js";
import { openPort, withBoard } from "../../host/ecu/link/serial-port.js";
import { upload } from "../../host/ecu/link/transfer.js";
import { decodeMessage } from "../../host/formats/can/protocol.js";
import { readRoute } from "../../host/formats/route/read.js";
import { readVehicle } from "../../host/formats/vehicle/read.js";
import { prepare, type Prepared } from "../../host/planning/path/prepare.js";
import { Cable } from "./cable.js";
import { launchChromium } from "./chromium.js";
import { type Cell, printTable } from "./table.js";
import { wireVehicle } from "./wired-vehicle.js";

const CHANGES = 100;
const LOSSES = 5;
const TABLET = { viewport: { width: 1024, height: 768 } };

const ringRoad = (): Prepared =>
  prepare(readRoute(packageFile("examples/routes/ring-road.csv"), { closed: true }), readVehicle());

/** Resolves to the time, on the computer's clock, at which the page has next painted a state. Call it before the cause. */
async function watchFor(page: Page, state: string): Promise<() => Promise<number>> {
  const watch = await page.evaluateHandle((wanted) => {
    const painted = new Promise<number>((resolve, reject) => {
      setTimeout(
        () => reject(new Error(`The page never said ${wanted}: ${document.getElementById("advice")?.textContent}`)),
        15000,
      );
      const observer = new MutationObserver(() => {
        if (document.body.dataset.state !== wanted) return;
        observer.disconnect();
        requestAnimationFrame(() => setTimeout(() => resolve(Date.now())));
      });
      observer.observe(document.body, { attributeFilter: ["data-state"] });
    });
    return { painted };
  }, state);
  return () => watch.evaluate(({ painted }) => painted);
}

function rowOf(label: string, timesMs: number[]): Cell[] {
  const sorted = timesMs.toSorted((a, b) => a - b);
  return [label, sorted.length, ...[0.5, 0.95, 1].map((share) => sorted[Math.ceil(share * sorted.length) - 1])];
}

async function timeLosses(page: Page, lose: () => unknown, mend: () => unknown): Promise<[number[], number[]]> {
  const times: [number[], number[]] = [[], []];
  const time = async (state: string, cause: () => unknown): Promise<number> => {
    const [painted, startMs] = [await watchFor(page, state), Date.now()];
    await cause();
    return (await painted()) - startMs;
  };
  for (let count = 0; count < LOSSES; count++) {
    await page.waitForSelector("body[data-state=ready]");
    times[0].push(await time("stale", lose));
    await sleep(1000 + 110 * count);
    times[1].push(await time("ready", mend));
    await sleep(1000);
  }
  return times;
}

async function timeBoard(folder: string, page: Page, undo: (() => unknown)[]): Promise<Cell[][]> {
  const [link, gnss, bus, port] = ["link", "gnss", "bus", "port"].map((name) => join(folder, name));
  const prepared = ringRoad();
  const board = spawn(buildLinux(), ["--link", `pty:${link}`, "--gnss", `pty:${gnss}`, "--slcan", `pty:${bus}`]);
  undo.push(() => board.kill("SIGKILL"));
  while (![link, gnss, bus].every(existsSync)) await sleep(10);
  await withBoard(link, (connection) => upload(connection, prepared.image));
  const end = await openPort(link, Link.Baud);
  const cable = new Cable(end.stream, port);
  undo.push(
    () => end.close(),
    () => cable.unplug(),
  );
  await cable.plug();
  const server = spawn(process.execPath, [packageFile("dist/host/cli.js"), "console", "--port", port, "--listen", "0"]);
  undo.push(() => server.kill("SIGCONT") && server.kill());
  await page.goto(((await once(createInterface(server.stdout), "line")) as string[])[0]);

  const changedMs = new Map<number, number>();
  let lastState: number | undefined;
  const wired = await wireVehicle(prepared, { gnss, bus }, (frame) => {
    const state = decodeMessage(frame)?.signals.State;
    if (state !== undefined && state !== lastState) changedMs.set((lastState = state), Date.now());
  });
  undo.push(() => wired.close());
  await page.waitForSelector("body[data-state=ready]");
  const reportsMs: number[] = [];
  for (let count = 0; count < CHANGES; count++) {
    const isLost = count % 2 === 0;
    const painted = await watchFor(page, isLost ? "standby" : "ready");
    wired.simulation.setFault("request-loss", isLost);
    reportsMs.push((await painted()) - (changedMs.get(isLost ? State.Standby : State.Ready) ?? NaN));
    await sleep(200);
  }
  const losses: [string, () => unknown, () => unknown][] = [
    ["the adapter is unplugged", () => cable.unplug(), () => cable.plug()],
    ["the wire to the board is cut", () => (cable.isCut = true), () => (cable.isCut = false)],
    ["the server falls silent", () => server.kill("SIGSTOP"), () => server.kill("SIGCONT")],
  ];
  const rows = [rowOf("A change of state, from its frame on the bus", reportsMs)];
  for (const [what, lose, mend] of losses) {
    const [staleMs, mendedMs] = await timeLosses(page, lose, mend);
    rows.push(rowOf(`Stale, after ${what}`, staleMs), rowOf("Live again, after that is mended", mendedMs));
  }
  return rows;
}

export async function benchConsoleLatency(): Promise<void> {
  const [folder, browser] = [mkdtempSync(join(tmpdir(), "steerline-bench-")), await launchChromium()];
  const undo: (() => unknown)[] = [() => rmSync(folder, { recursive: true }), () => browser.close()];
  try {
    printTable(
      "The console's delay",
      "The Linux board on pseudo-terminals, with a simulated vehicle rolling, and headless Chromium at 1024 × 768 drawing in software. Milliseconds until the page has painted it.",
      ["", "Times", "Median", "95%", "Worst"],
      await timeBoard(folder, await browser.newPage(TABLET), undo),
    );
  } finally {
    for (const step of undo.reverse()) await step();
  }
}
