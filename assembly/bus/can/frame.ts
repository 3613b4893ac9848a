import { Bytes } from "../../base/memory/bytes";
import { Frame, Mailbox } from "../../boundary/calls";

/** A view of one frame in the mailbox. */
@final
@unmanaged
export class CanFrame {
  id: i32 = 0;
  length: i32 = 0;

  @inline
  static at(mailbox: Bytes, index: i32): CanFrame {
    return changetype<CanFrame>(mailbox.from(index * Frame.Bytes));
  }

  @inline
  get data(): Bytes {
    return changetype<Bytes>(this).from(Frame.Data);
  }
}

export const MAILBOX_FRAMES: i32 = Mailbox.Bytes / Frame.Bytes;

/** The frames of one tick, in the order in which they should be sent. */
@final
@unmanaged
export class Outbox {
  count: i32 = 0;

  constructor(private readonly mailbox: Bytes) {}

  @inline
  at(index: i32): CanFrame {
    return CanFrame.at(this.mailbox, index);
  }

  /** Adds a frame whose data are zero. */
  add(id: i32, length: i32): CanFrame {
    assert(this.count < MAILBOX_FRAMES);
    const frame = this.at(this.count++);
    frame.id = id;
    frame.length = length;
    frame.data.write<u64>(0, 0);
    return frame;
  }
}
