import { Records } from "../../base/memory/records";
import { BusHeader, BusLimit, Place } from "../../boundary/bus";
import { FrameFlag } from "../../boundary/calls";
import { CanId } from "../../boundary/status";
import { Flash } from "../../image/flash";
import { Outbox } from "./frame";
import { COUNTS, seal } from "./protection";

/** What `usualIdOf` gives for another node's frame on an identifier that we have left. */
const NOT_OURS: i32 = -1;

@unmanaged
class Entry {
  id: i32 = 0;
  usualId: u16 = 0;
  every: u16 = 0;
  /** Frames that are still to be kept back, and the counter of the next that is not. */
  waiting: u16 = 0;
  counter: u8 = 0;
}

/**
 * Where the ECU's own messages are on this vehicle's bus. The rest of the firmware knows them by their usual identifiers
 * and rates: they are moved, thinned and muted here, on their way in and out.
 */
@final
@unmanaged
export class Placement {
  private readonly entries: Records<Entry> = new Records<Entry>(BusLimit.Places);
  private count: i32 = 0;

  /** `keepsQuiet` mutes all reports until `open`: any identifier might be another node's. */
  constructor(private keepsQuiet: bool) {}

  /** Reads the places in the bus section at `at`. */
  open(flash: Flash, at: i32, count: i32): void {
    for (let i = 0; i < count; i++) {
      const place = flash.read(at + BusHeader.Bytes + i * Place.Bytes, Place.Bytes);
      const entry = this.entries.at(i);
      entry.id = place.read<i32>(Place.Id);
      entry.usualId = place.read<u16>(Place.UsualId);
      entry.every = place.read<u16>(Place.Every);
    }
    this.count = count;
    this.keepsQuiet = false;
  }

  /** The `CanId` that a received identifier stands for, if it stands for one. */
  usualIdOf(id: i32): i32 {
    let usualId = id;
    for (let i = 0; i < this.count; i++) {
      const entry = this.entries.at(i);
      if (entry.id == id && entry.every != 0) return entry.usualId;
      if (<i32>entry.usualId == id) usualId = NOT_OURS;
    }
    return usualId;
  }

  /** Puts the reports from `first` on in their places. A status that is news is not thinned away. */
  place(outbox: Outbox, first: i32, isNews: bool): void {
    for (let at = first; at < outbox.count; at++) {
      const frame = outbox.at(at);
      const entry = this.entryOf(frame.id);
      if (entry == null) {
        // Older images were never checked for a clash with ECU_LEARNT, so it needs a place of its own.
        if (this.keepsQuiet || frame.id == CanId.Learnt) frame.id |= FrameFlag.Error | FrameFlag.Muted;
      } else if (entry.every == 0 || (entry.waiting > 0 && !(isNews && frame.id == CanId.Status))) {
        if (entry.waiting > 0) entry.waiting--;
        frame.id |= FrameFlag.Error | FrameFlag.Muted;
      } else {
        // Listeners expect a counter without gaps.
        frame.data[1] = (frame.data[1] & 0xf0) | entry.counter;
        seal(frame);
        entry.counter = <u8>((entry.counter + 1) % COUNTS);
        entry.waiting = entry.every - 1;
        frame.id = entry.id;
      }
    }
  }

  private entryOf(usualId: i32): Entry | null {
    for (let i = 0; i < this.count; i++) {
      if (<i32>this.entries.at(i).usualId == usualId) return this.entries.at(i);
    }
    return null;
  }
}
