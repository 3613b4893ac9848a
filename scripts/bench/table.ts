import { markdownTable } from "markdown-table";
import { fixed } from "../../host/base/numbers.js";

export type Cell = string | number;

/** Prints figures under their method, as Markdown. Whole numbers are grouped in thousands. */
export function printTable(title: string, method: string, head: readonly string[], rows: readonly Cell[][]): void {
  const text = (cell: Cell): string => (typeof cell === "string" ? cell : Math.round(cell).toLocaleString("en"));
  console.log(`\n## ${title}\n\n${method}\n\n${markdownTable([head, ...rows.map((row) => row.map(text))])}`);
}

export const percent = (share: number, decimals = 0): string => `${fixed(100 * share, decimals)}%`;

/** The median of five runs, in milliseconds. */
export function timeMs(work: () => unknown, runs = 5): number {
  const times = Array.from({ length: runs }, () => {
    const start = performance.now();
    work();
    return performance.now() - start;
  });
  return times.sort((a, b) => a - b)[runs >> 1];
}
