// The console's server with the demo, in a process that holds nothing else. It runs for as many seconds as it is sent.
import { tmpdir } from "node:os";
import { packageFile } from "../../host/base/package-files.js";
import { serveConsole } from "../../host/console/server/server.js";
import { Demo } from "../../host/console/sources/demo.js";
import { Vehicles } from "../../host/console/work/vehicles.js";
import { readRoute } from "../../host/formats/route/read.js";
import { readVehicle } from "../../host/formats/vehicle/read.js";
import { prepare } from "../../host/planning/path/prepare.js";

/** Each minute has an obstacle, and a loss of fixes with its release and a new engagement. */
function driveSecond(demo: Demo, second: number): void {
  const within = second % 60;
  if (within === 4 || within === 6) demo.act({ type: "switch", isOn: within === 6 });
  if (within === 15) demo.act({ type: "obstacle" });
  if (within === 45) demo.act({ type: "clear" });
  if (within === 50 || within === 54) demo.act({ type: "fault", kind: "gps-loss", isOn: within === 50 });
  for (let tick = 0; tick < 100; tick++) demo.tick();
}

const route = readRoute(packageFile("examples/routes/ring-road.csv"), { closed: true });
const demo = new Demo(prepare(route, readVehicle()), undefined, false);
const options = { vehicles: new Vehicles("car", (vehicle) => vehicle), defaults: {}, out: tmpdir() };
const running = await serveConsole(demo, options, { host: "127.0.0.1", port: 0 });
let second = 0;

process.on("message", (seconds: number) => {
  for (let count = 0; count < seconds; count++) driveSecond(demo, ++second);
  if (seconds === 0) globalThis.gc?.();
  process.send?.(process.memoryUsage());
});
process.on("disconnect", () => void running.close());
process.send?.(running.links[0]);
