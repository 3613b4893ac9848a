// Whether anything grows in a long run of the console.
import { fork } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { fixed } from "../../host/base/numbers.js";
import { launchChromium } from "./chromium.js";
import { type Cell, printTable } from "./table.js";

const MINUTES = 120;
const ROW_MINUTES = 15;
const BATCH_S = 10;

const megabytes = (bytes: number): string => fixed(bytes / 1e6, 2);

export async function benchConsoleMemory(): Promise<void> {
  const browser = await launchChromium();
  const server = fork(new URL("console-soak.js", import.meta.url), { execArgv: ["--expose-gc"] });
  const reply = async <T>(): Promise<T> => ((await once(server, "message")) as T[])[0];
  const run = (seconds: number): Promise<NodeJS.MemoryUsage> => {
    server.send(seconds);
    return reply();
  };
  const rows: Cell[][] = [];
  try {
    const link = await reply<string>();
    const page = await browser.newPage({ viewport: { width: 1024, height: 768 } });
    const tools = await page.context().newCDPSession(page);
    // Counts the reports that reach the page, so that the run keeps pace with it and none goes missing unseen.
    await page.addInitScript(`window.heard = 0; EventSource = class extends EventSource {
      constructor(url) { super(url); this.addEventListener("live", () => heard++); } };`);
    const heard = (): Promise<number> => page.evaluate("heard");
    await page.goto(link);
    await page.waitForSelector("#switch");
    for (let second = BATCH_S; second <= 60 * MINUTES; second += BATCH_S) {
      const before = await heard();
      await run(BATCH_S);
      // A page that a busy computer has starved connects afresh, and then misses some.
      for (let tries = 0; tries < 200 && (await heard()) < before + 19 * BATCH_S; tries++) await sleep(10);
      if (second % (60 * ROW_MINUTES) !== 0) continue;
      const { heapUsed, external, rss } = await run(0);
      await tools.send("HeapProfiler.collectGarbage");
      const { usedSize } = await tools.send("Runtime.getHeapUsage");
      const { nodes } = await tools.send("Memory.getDOMCounters");
      rows.push([
        second / 60,
        await heard(),
        megabytes(heapUsed),
        megabytes(external),
        rss / 1e6,
        megabytes(usedSize),
        nodes,
      ]);
    }
  } finally {
    server.disconnect();
    await browser.close();
  }
  printTable(
    "The console's memory",
    "The demo, run as fast as the page takes its reports, with an obstacle and a release each minute. Memory is in MB after collecting garbage.",
    ["Minutes", "Reports", "Server's heap", "Its buffers", "Resident", "Page's heap", "Its nodes"],
    rows,
  );
}
