import { FrameFlag } from "../../assembly/boundary/calls.js";
import { TICK_S } from "../../host/bench/world/world.js";
import { Simulation } from "../../host/console/sources/simulation.js";
import { openPort } from "../../host/ecu/link/serial-port.js";
import type { CanFrame } from "../../host/formats/can/frame.js";
import { Slcan } from "../../host/formats/can/slcan.js";
import { canBitrate } from "../../host/formats/vehicle/schema.js";
import type { Prepared } from "../../host/planning/path/prepare.js";

export interface WiredVehicle {
  simulation: Simulation;
  close(): Promise<void>;
}

/** A simulated vehicle on a board's receiver port and bus, by the wall clock. The board's link is left to the console. */
export async function wireVehicle(
  prepared: Prepared,
  ports: { gnss: string; bus: string },
  onFrame?: (frame: CanFrame) => void,
): Promise<WiredVehicle> {
  const simulation = new Simulation(prepared);
  const { world } = simulation;
  const [gnss, bus] = [await openPort(ports.gnss, prepared.vehicle.receiver.baud), await openPort(ports.bus, 115200)];
  const adapter = new Slcan(bus.stream, canBitrate(prepared.vehicle), (frame) => {
    world.deliver([frame]);
    onFrame?.(frame);
  });
  const startMs = performance.now();
  const timer = setInterval(() => {
    while (world.tick * TICK_S * 1000 <= performance.now() - startMs) {
      const { bytes } = world.gnssBytes();
      if (bytes.length > 0) gnss.stream.write(bytes);
      adapter.send(world.canFrames().filter(({ id }) => !(id & FrameFlag.Error)));
      simulation.advance();
    }
  }, 2);
  const close = async (): Promise<void> => {
    clearInterval(timer);
    await Promise.all([gnss.close(), bus.close()]);
  };
  return { simulation, close };
}
