import { spawn } from "node:child_process";
import type { Duplex } from "node:stream";
import { Connection } from "../link/connection.js";

/** The descriptors on which a simulated board finds its ports. */
export const LINK_FD = 3;
export const GNSS_FD = 4;
const START_PATIENCE_MS = 20000;

/** Runs a board as a child process, with a socket for each serial port, until `use` is done. */
export async function withProcess<T>(
  name: string,
  command: string,
  args: readonly string[],
  use: (connection: Connection, gnssPort: Duplex) => Promise<T>,
): Promise<T> {
  const child = spawn(command, args, { stdio: ["ignore", "ignore", "pipe", "pipe", "pipe"] });
  const gnssPort = (child.stdio[GNSS_FD] as Duplex).on("error", () => undefined);
  const connection = new Connection(name, child.stdio[LINK_FD] as Duplex);
  const stop = (): boolean => child.kill("SIGKILL");
  let complaints = "";
  child.stderr?.on("data", (chunk: Buffer) => (complaints += chunk.toString()));
  child.on("error", (error) => connection.fail(error.message));
  process.on("exit", stop);
  try {
    await connection.greet(START_PATIENCE_MS);
    return await use(connection, gnssPort);
  } catch (error) {
    if (connection.failure && error === connection.failure && complaints)
      connection.failure.message += `\n${complaints.trim()}`;
    throw error;
  } finally {
    process.off("exit", stop);
    stop();
  }
}
