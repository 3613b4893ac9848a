import type { Duplex } from "node:stream";
import { ImageState } from "../../../assembly/boundary/image.js";
import { Info, Link, Notice, Refusal, Request } from "../../../assembly/boundary/link.js";
import { TargetError } from "../../base/errors.js";
import { inWords } from "../../formats/can/protocol.js";
import { frameMessage, Unframer } from "./slip.js";

/** Erasing a slot takes some seconds. */
const REPLY_TIMEOUT_MS = 30000;
const GREETING_MS = 200;

const REFUSALS: Record<Refusal, string> = {
  [Refusal.None]: "",
  [Refusal.Steering]: "it is steering. Switch it off first",
  [Refusal.Malformed]: "it did not understand. Flash it with this version's firmware",
  [Refusal.TooLarge]: "the image is too large for its flash. Split the route",
  [Refusal.FlashFailed]: "it could not write its flash. Check the supply and any write protection",
  [Refusal.Damaged]: "the image was damaged on the way. Try again",
  [Refusal.BadImage]: "the firmware cannot use the image",
  [Refusal.NoTrial]: "it has gone back to its own image, as the link was silent for too long. Try again",
};

interface Waiter {
  request: Request;
  resolve: (fields: Buffer) => void;
  reject: (error: Error) => void;
}

/** The host's end of the serial link to a board. */
export class Connection {
  onSpan: (record: Buffer) => void = () => undefined;
  onRecord: (fields: Buffer) => void = () => undefined;
  /** Why the board is gone, once it is. */
  failure: TargetError | undefined;
  private waiter: Waiter | undefined;
  private readonly unframer = new Unframer();

  constructor(
    readonly name: string,
    private readonly stream: Duplex,
  ) {
    stream.on("data", (chunk: Buffer) => {
      for (const message of this.unframer.push(chunk)) this.take(message);
    });
    stream.on("error", (error) => this.fail(error.message));
    stream.on("close", () => this.fail("the link closed"));
  }

  /** Asks until the board, which may still be starting, answers. */
  async greet(patienceMs: number): Promise<void> {
    for (let waitedMs = GREETING_MS; ; waitedMs += GREETING_MS) {
      const reply = await this.request(Request.Info, [], GREETING_MS).catch((error: unknown) => {
        if (this.failure) throw error;
        if (waitedMs >= patienceMs)
          throw new TargetError(`${this.name}: no answer. Check the wiring, and that the board is flashed.`);
      });
      if (reply?.readUInt32LE(4 * Info.Version) === Link.Version) return;
      if (reply) throw new TargetError(`${this.name}: the board runs another version's firmware. Flash it again.`);
    }
  }

  async info(): Promise<(field: Info) => number> {
    const reply = await this.request(Request.Info);
    // Earlier firmware sends fewer words.
    return (field) => (4 * field < reply.length ? reply.readUInt32LE(4 * field) : 0);
  }

  post(request: Request, fields: readonly Buffer[] = []): void {
    this.stream.write(frameMessage(Buffer.concat([Buffer.of(request), ...fields])));
  }

  async request(request: Request, fields: readonly Buffer[] = [], timeoutMs = REPLY_TIMEOUT_MS): Promise<Buffer> {
    if (this.failure) throw this.failure;
    const timer = setTimeout(
      () => this.waiter?.reject(new TargetError(`${this.name}: the board stopped answering.`)),
      timeoutMs,
    );
    try {
      return await new Promise((resolve, reject) => {
        this.waiter = { request, resolve, reject };
        this.post(request, fields);
      });
    } finally {
      clearTimeout(timer);
      this.waiter = undefined;
    }
  }

  fail(why: string): void {
    this.failure ??= new TargetError(`${this.name}: ${why}.`);
    this.waiter?.reject(this.failure);
  }

  private take(message: Buffer): void {
    const kind: Notice = message[0];
    const fields = message.subarray(1);
    if (kind === Notice.Span) this.onSpan(fields);
    if (kind === Notice.Record) this.onRecord(fields);
    if (kind === Notice.Fatal) this.fail(`the board released the actuator and reset: ${fields.toString("latin1")}`);
    if (kind === Notice.Reply && this.waiter?.request === fields[0])
      this.answer(this.waiter, fields[1], fields.subarray(2));
  }

  private answer(waiter: Waiter, refusal: Refusal, fields: Buffer): void {
    if (refusal === Refusal.None) return waiter.resolve(fields);
    const detail =
      refusal === Refusal.BadImage ? ` (${inWords(ImageState[fields[0]])}). Pack it again with this version` : "";
    waiter.reject(new TargetError(`${this.name}: the board refused: ${REFUSALS[refusal]}${detail}.`));
  }
}
