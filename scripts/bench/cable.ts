import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { once } from "node:events";
import { rmSync } from "node:fs";
import type { Duplex } from "node:stream";

/** Node cannot make a pseudo-terminal. This one is at the path that it is given, with its other end on standard input and output. */
const ADAPTER = `
import os, pty, select, sys, tty
ours, theirs = pty.openpty()
tty.setraw(theirs)
os.symlink(os.ttyname(theirs), sys.argv[1])
print("ready", file=sys.stderr, flush=True)
while True:
    for source in select.select([0, ours], [], [])[0]:
        data = os.read(source, 4096)
        if not data:
            sys.exit()
        os.write(ours if source == 0 else 1, data)
`;

/** A USB serial adapter between a board's link and a port. It can be unplugged, and its wire to the board can be cut. */
export class Cable {
  isCut = false;
  onSent: (bytes: Buffer) => void = () => undefined;
  private adapter: ChildProcessWithoutNullStreams | undefined;

  constructor(
    private readonly board: Duplex,
    readonly port: string,
  ) {
    board.on("data", (bytes: Buffer) => this.isCut || this.adapter?.stdin.write(bytes));
  }

  async plug(): Promise<void> {
    const adapter = spawn("python3", ["-c", ADAPTER, this.port]);
    adapter.stdin.on("error", () => undefined);
    adapter.stdout.on("data", (bytes: Buffer) => {
      this.onSent(bytes);
      if (!this.isCut) this.board.write(bytes);
    });
    await once(adapter.stderr, "data");
    this.adapter = adapter;
  }

  unplug(): void {
    rmSync(this.port, { force: true });
    this.adapter?.kill();
    this.adapter = undefined;
  }
}
