import { type Command, InvalidArgumentError, Option } from "commander";
import { Link } from "../../assembly/boundary/link.js";
import { ExitCode, InputError } from "../base/errors.js";
import { conditionsPresets } from "../bench/conditions-file.js";
import { type Listening, serveConsole, USUAL_PORT } from "../console/server/server.js";
import { Board } from "../console/sources/board.js";
import { Demo } from "../console/sources/demo.js";
import type { Source } from "../console/sources/source.js";
import { Vehicles } from "../console/work/vehicles.js";
import { openPort } from "../ecu/link/serial-port.js";
import { tightMarginWarnings } from "../planning/methods/corridor.js";
import { prepare } from "../planning/path/prepare.js";
import {
  addRouteOptions,
  example,
  followOption,
  loadSetup,
  numberFrom,
  overridden,
  passesOption,
  type RouteOptions,
} from "./options.js";
import { warn } from "./terminal.js";

interface Options extends RouteOptions {
  port?: string;
  demo?: string;
  listen?: Listening;
  conditions?: string;
  out: string;
}

const LOOPBACK = "127.0.0.1";

function parseListen(text: string): Listening {
  const match = /^(?:\[([^\]]+)\]:|([^:[\]]+):)?(\d+)$/.exec(text) as (string | undefined)[] | null;
  if (!match) throw new InvalidArgumentError(`Give PORT or HOST:PORT, as in 0.0.0.0:${USUAL_PORT}.`);
  return { host: match[1] ?? match[2] ?? LOOPBACK, port: numberFrom(0, 65535, true)(match[3] ?? "") };
}

/** Undefined, and the reason has been given, if the demo's route cannot be driven. */
async function sourceFor(options: Options): Promise<Source | undefined> {
  const { port, demo } = options;
  if (port !== undefined) {
    // A port that is lost later is waited for, but a name that is wrong from the start is best said at once.
    await (await openPort(port, Link.Baud)).close();
    return new Board(port);
  }
  if (demo === undefined)
    throw new InputError("Give --port PORT to watch a board, or --demo ROUTE for a simulated vehicle.");
  const { route, vehicle } = loadSetup(demo, options);
  const prepared = prepare(route, vehicle);
  if (prepared.blockage) return void console.error(prepared.blockage.message);
  tightMarginWarnings(prepared).forEach(warn);
  return new Demo(prepared, options.conditions);
}

/** The program's usual answer to SIGTERM is to leave at once, which would lose a recording. */
function interruption(): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"])
      process.removeAllListeners(signal).on(signal, () => resolve());
  });
}

async function serve(options: Options): Promise<void> {
  const { out, listen = { host: LOOPBACK }, laneWidth, line, closed, origin, passes } = options;
  const vehicles = new Vehicles(options.vehicle ?? "car", (vehicle) => overridden(vehicle, options));
  const source = await sourceFor(options);
  if (!source) return void (process.exitCode = ExitCode.Failed);
  // In the demo the route options are about its own route.
  const defaults = source instanceof Demo ? { width: passes } : { laneWidth, line, closed, origin, width: passes };
  const running = await serveConsole(source, { vehicles, defaults, out }, listen);
  const interrupted = interruption();
  console.log(running.links.join("\n"));
  if (process.stderr.isTTY) console.error("Open that in a browser. Ctrl-C ends the console.");
  await interrupted;
  const recording = await running.close();
  if (recording !== undefined) console.error(`The recording is in ${recording}.`);
}

export function addConsole(program: Command): void {
  const forDemo = (option: Option): Option => option.conflicts("port");
  const command = program
    .command("console")
    .description("serve a page with a live map, for a board or a simulated vehicle, and print its address")
    .option("--port <port>", "the serial port wired to the board's link")
    .addOption(forDemo(new Option("--demo <route>", "steer a simulated vehicle along this route, with no board")))
    .option(
      "--listen <[host:]port>",
      `beyond loopback, the link has a token (default: ${LOOPBACK}:${USUAL_PORT})`,
      parseListen,
    )
    .option("--out <dir>", "where recordings go", "recordings")
    .addOption(
      forDemo(
        new Option("--conditions <name|file>", `for the demo: a file, or one of ${conditionsPresets().join(", ")}`),
      ),
    )
    .addOption(forDemo(new Option("--scene <file>", "for the demo: obstacles, and a goal to park at after the route")))
    .addOption(forDemo(followOption()))
    .addOption(passesOption())
    .action(serve);
  example(addRouteOptions(command), "console --demo examples/routes/ring-road.csv --closed");
}
