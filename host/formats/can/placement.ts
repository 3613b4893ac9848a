import { type CanFrame, isMuted, MAX_STANDARD_ID } from "./frame.js";

/** Where one of the ECU's own messages is on the bus. */
export interface Place {
  id: number;
  /** One frame in this many is sent. With 0, it is neither sent nor listened for. */
  every: number;
}

const NOT_OURS = -1;

/** The ECU's own messages that are moved, thinned or muted, by their usual identifiers. */
export class Placement {
  private readonly usualIds = new Map<number, number>();

  constructor(readonly places: ReadonlyMap<number, Place> = new Map()) {
    for (const usualId of places.keys()) this.usualIds.set(usualId, NOT_OURS);
    for (const [usualId, { id, every }] of places) if (every > 0) this.usualIds.set(id, usualId);
  }

  /** The identifier of a message on this bus, unless it is muted. */
  idOf(usualId: number): number | undefined {
    const place = this.places.get(usualId);
    return place?.every === 0 ? undefined : (place?.id ?? usualId);
  }

  /** The identifier that steerline.dbc has for a frame. Another node's frame on one that we have left matches none. */
  usualIdOf(frame: CanFrame): number {
    return isMuted(frame) ? frame.id & MAX_STANDARD_ID : (this.usualIds.get(frame.id) ?? frame.id);
  }

  /** Frames of the default protocol, as they are on this bus. */
  place(frames: readonly CanFrame[]): CanFrame[] {
    return frames.flatMap(({ id: usualId, data }) => {
      const id = this.idOf(usualId);
      return id === undefined ? [] : [{ id, data }];
    });
  }
}

export const USUAL_PLACES = new Placement();
