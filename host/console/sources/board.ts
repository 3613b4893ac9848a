import { setTimeout as sleep } from "node:timers/promises";
import { Info, Link, Mode, Request } from "../../../assembly/boundary/link.js";
import { messageOf, TargetError } from "../../base/errors.js";
import type { Connection } from "../../ecu/link/connection.js";
import { withBoard } from "../../ecu/link/serial-port.js";
import { word } from "../../ecu/link/slip.js";
import type { StepRecord } from "../../ecu/link/step.js";
import { download, upload } from "../../ecu/link/transfer.js";
import { RecordStream } from "../../ecu/recording/stream.js";
import { encodeMessage } from "../../formats/can/protocol.js";
import type { Observer, Source, Tick, Upload } from "./source.js";

const POLL_MS = 250;
/** Silence is counted in polls, so that a pause of this program's own is not taken for one of the board's. */
const PATIENCE_POLLS = 6;
const ERASING_POLLS = 120;

const percent = (share: number): string => `${Math.floor(100 * Math.min(share, 1))}%`;

/**
 * A board on a serial port, which is opened again whenever it is lost. The only modes that it is put in are `Stream`
 * and `Restart`. In those it takes no frames from the link, so nothing that is sent from here can engage it.
 */
export class Board implements Source {
  moduleCrc = 0;
  private observer!: Observer;
  private link: Connection | undefined;
  private stream: RecordStream | undefined;
  private image: Uint8Array = Buffer.of();
  /** The link takes one request at a time. */
  private queue: Promise<unknown> = Promise.resolve();
  private running: Promise<void> | undefined;
  private isClosed = false;
  /** The board gives up an upload, and goes back to its image, only after a silence. */
  private isUploadCut = false;
  private pollsLeft = 0;

  constructor(readonly title: string) {}

  start(observer: Observer): void {
    this.observer = observer;
    observer.onPause(`Looking for the board on ${this.title}.`);
    this.running = this.keepConnected();
  }

  upload({ image }: Upload): Promise<void> {
    return this.enqueue(async (link) => {
      await this.hush(link);
      this.observer.onPause("Erasing the board's spare slot.");
      this.pollsLeft = ERASING_POLLS;
      let sentBytes = 0;
      try {
        await upload(link, image, (bytes) => {
          this.observer.onPause(`Uploading, ${percent((sentBytes = bytes) / image.length)}.`);
          this.pollsLeft = bytes < image.length ? PATIENCE_POLLS : ERASING_POLLS;
        });
      } catch (error) {
        this.isUploadCut = sentBytes > 0 || link.failure !== undefined;
        if (this.isUploadCut) link.fail("the upload failed. The board goes back to its old route");
        else await this.listen(link, 0);
        throw error;
      }
      this.observer.onImage((this.image = image));
      await this.listen(link, Mode.Restart);
    });
  }

  restart(): Promise<void> {
    return this.enqueue((link) =>
      this.listen(link, Mode.Restart).catch(async (error: unknown) => {
        if (!link.failure) await this.listen(link, 0);
        throw error;
      }),
    );
  }

  nudge(leftM: number): Promise<void> {
    const { data } = encodeMessage("FIELD_NUDGE", 0, { Nudge: leftM });
    return this.enqueue(async (link) => void (await link.request(Request.Nudge, [data])));
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.running;
  }

  private enqueue(work: (link: Connection) => Promise<void>): Promise<void> {
    const { link } = this;
    if (!link)
      return Promise.reject(
        new TargetError(`${this.title}: there is no link to the board. Check its cable and its power.`),
      );
    const done = this.queue.then(() => work(link));
    this.queue = done.catch(() => undefined);
    return done;
  }

  private async keepConnected(): Promise<void> {
    while (!this.isClosed) {
      await withBoard(this.title, (link) => this.attend(link)).catch(async (error: unknown) => {
        this.observer.onPause(messageOf(error));
        await sleep(POLL_MS + (this.isUploadCut ? Link.PatienceMs : 0));
        this.isUploadCut = false;
      });
    }
  }

  /** Until the link fails, or the console closes. A board that hears no more of us stops streaming by itself. */
  private async attend(link: Connection): Promise<void> {
    [this.link, this.pollsLeft] = [link, PATIENCE_POLLS];
    this.enqueue(() => this.join(link)).catch((error: unknown) =>
      link.fail(`it could not be read (${messageOf(error)})`),
    );
    while (!link.failure && !this.isClosed) {
      link.post(Request.Input, [Buffer.alloc(3)]);
      await sleep(POLL_MS);
      if (--this.pollsLeft < 0) link.fail("the board has fallen silent. Check its cable and its power");
    }
    this.link = undefined;
    this.stream?.stop();
    if (!this.isClosed && link.failure) throw link.failure;
    link.fail("the console has closed");
  }

  private async join(link: Connection): Promise<void> {
    const info = await link.info();
    const bytes = info(Info.IsImageSetAside) ? 0 : info(Info.ImageBytes);
    this.moduleCrc = info(Info.ModuleCrc);
    const onProgress = (share: number): void => {
      this.pollsLeft = PATIENCE_POLLS;
      this.observer.onPause(`Reading the board's route, ${percent(share)}.`);
    };
    // The first chunk has the checksum of all the rest.
    const start = bytes === 0 ? undefined : await link.request(Request.ReadImage, [word(0)]);
    if (!start?.equals(this.image.subarray(0, Link.ChunkBytes)))
      this.image = start ? await download(link, onProgress) : Buffer.of();
    this.observer.onImage(this.image);
    await this.listen(link, 0);
  }

  private async hush(link: Connection): Promise<void> {
    this.stream?.stop();
    await link.request(Request.SetMode, [Buffer.of(0)]);
  }

  private async listen(link: Connection, mode: number): Promise<void> {
    let begins: Tick["begins"] = mode & Mode.Restart ? "started" : "joined";
    const log = {
      spans: [] as Buffer[],
      isRecording: true,
      add: (timeS: number, record: StepRecord): void => {
        this.pollsLeft = PATIENCE_POLLS;
        this.observer.onTick({ timeS, record, spans: log.spans.splice(0), begins, isBroken: !log.isRecording });
        begins = undefined;
      },
    };
    this.stream?.stop();
    await (this.stream = new RecordStream(link, log)).start(mode);
  }
}
