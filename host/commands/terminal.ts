import { Presets, SingleBar } from "cli-progress";
import type { ReportData } from "../report/data.js";

/** Shows a progress bar on standard error while `work` runs, if that is a terminal. */
export async function withProgress<T>(
  label: string,
  unit: string,
  work: (update: (done: number, total: number) => void) => Promise<T>,
): Promise<T> {
  const format = `${label} {bar} {percentage}%  {value} of {total} ${unit}, {eta_formatted} left`;
  const bar = new SingleBar({ format, clearOnComplete: true, etaBuffer: 500, barsize: 30 }, Presets.shades_classic);
  let isStarted = false;
  try {
    return await work((done, total) => {
      if (!isStarted) bar.start(Math.round(total), 0);
      isStarted = true;
      bar.update(Math.round(Math.min(Math.max(done, 0), total)));
    });
  } finally {
    bar.stop();
  }
}

export function warn(message: string): void {
  console.error(`Warning: ${message}`);
}

export function printJson(value: unknown): void {
  console.log(JSON.stringify(value, null, 2));
}

export function printTiles(tiles: ReportData["tiles"]): void {
  const width = Math.max(...tiles.map(({ label }) => label.length));
  for (const { label, value } of tiles) console.log(`  ${label.padEnd(width)}  ${value}`);
}
