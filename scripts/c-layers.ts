// Holds the files of boards/common to one order. Calls are read from the object files, so that a declaration in the
// wrong header cannot hide one.
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, parse } from "node:path";
import { run } from "../host/ecu/boards/tools.js";

/** From the bottom up. A file may include and call only those that come before it. */
export const COMMON_LAYERS = [
  ...["board", "bytes", "debounce", "frames", "pacer", "settings", "slots", "start_count", "link", "failsafe"],
  ...["ecu", "step", "app", "real_time", "requests", "main_loop"],
];

type Use = [file: string, how: string, layer: string];

function includesOf(folder: string, file: string): Use[] {
  const includes = readFileSync(join(folder, file), "utf8").matchAll(/^\s*#\s*include "(\w+)\.[ch]"/gm);
  return [...includes].map(([, layer]) => [file, `includes ${layer}.h`, layer]);
}

function callsAmong(folder: string, sources: readonly string[], includeFolders: readonly string[]): Use[] {
  const cwd = mkdtempSync(join(tmpdir(), "steerline-"));
  try {
    const includes = includeFolders.flatMap((path) => ["-I", path]);
    run("cc", ["-c", "-w", ...includes, ...sources.map((file) => join(folder, file))], { cwd });
    const listing = run("nm", ["--extern-only", "--portability", "--print-file-name", ...readdirSync(cwd)], { cwd });
    const symbols = [...listing.matchAll(/^(\w+)\.o: (\w+) (\w)/gm)];
    const homes = new Map(symbols.flatMap(([, layer, name, kind]) => (kind === "U" ? [] : [[name, layer]])));
    return symbols.flatMap(([, layer, name]): Use[] => {
      const home = homes.get(name);
      return home === undefined ? [] : [[`${layer}.c`, `uses ${name} of ${home}.c`, home]];
    });
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

/** A sentence for each include or call that runs upwards, and for each file that has no place in the order. */
export function findUpwardUses(folder: string, layers: readonly string[], includeFolders: readonly string[]): string[] {
  const files = readdirSync(folder).filter((file) => /\.[ch]$/.test(file));
  const sources = files.filter((file) => file.endsWith(".c"));
  const rank = (file: string): number => layers.indexOf(parse(file).name);
  const uses = [...files.flatMap((file) => includesOf(folder, file)), ...callsAmong(folder, sources, includeFolders)];
  return [
    ...files.filter((file) => rank(file) < 0).map((file) => `${file} has no place in scripts/c-layers.ts.`),
    ...uses
      .filter(([file, , layer]) => rank(file) >= 0 && rank(layer) > rank(file))
      .map(([file, how]) => `${file} ${how}, which lies above it.`),
  ];
}
