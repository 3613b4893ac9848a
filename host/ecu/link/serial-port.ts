import type { Duplex } from "node:stream";
import { Link } from "../../../assembly/boundary/link.js";
import { InputError, messageOf } from "../../base/errors.js";
import { Connection } from "./connection.js";

const GREETING_PATIENCE_MS = 3000;

export interface Port {
  stream: Duplex;
  close(): Promise<void>;
}

export async function openPort(path: string, baudRate: number): Promise<Port> {
  // Loaded only when needed, as it is native code.
  const { SerialPort } = await import("serialport");
  const stream = new SerialPort({ path, baudRate, autoOpen: false });
  await new Promise<void>((resolve, reject) => {
    stream.open((error) => {
      const cause = messageOf(error).replace(/^Error:? |,? cannot open.*/gi, "");
      if (error)
        reject(
          new InputError(`${path}: cannot open the serial port (${cause}). Check its name, and that you may use it.`),
        );
      else resolve();
    });
  });
  // Whoever needs to know that a port has gone listens for itself.
  stream.on("error", () => undefined);
  return { stream, close: () => new Promise((resolve) => stream.close(() => resolve())) };
}

/** Connects to the board on a serial port, and closes the port when `use` is done. */
export async function withBoard<T>(path: string, use: (connection: Connection) => Promise<T>): Promise<T> {
  const port = await openPort(path, Link.Baud);
  try {
    const connection = new Connection(path, port.stream);
    await connection.greet(GREETING_PATIENCE_MS);
    return await use(connection);
  } finally {
    await port.close();
  }
}
