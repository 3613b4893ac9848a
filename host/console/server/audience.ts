import type { ServerResponse } from "node:http";
import type { Publish } from "../messages.js";

export const MAX_PAGES = 32;
/** What may wait for a page, beyond the largest message. One that is further behind is dropped, and catches up afresh. */
const BACKLOG_BYTES = 1 << 20;

const eventOf = (name: string, message: unknown): string => `event: ${name}\ndata: ${JSON.stringify(message)}\n\n`;

/** The pages that are open, each with a stream of server-sent events. */
export class Audience {
  /** Each with the bytes that may wait for it. */
  private readonly pages = new Map<ServerResponse, number>();

  readonly publish: Publish = (name, message) => {
    if (this.pages.size === 0) return;
    const event = eventOf(name, message);
    for (const page of this.pages.keys()) this.write(page, event);
  };

  /** Returns what publishes to this page alone. */
  admit(page: ServerResponse): Publish {
    // A tablet that has left the network does not say so, and must not keep a new page out.
    const [oldest] = this.pages.keys();
    if (this.pages.size >= MAX_PAGES) this.drop(oldest);
    this.pages.set(page, BACKLOG_BYTES);
    page.on("close", () => this.pages.delete(page));
    return (name, message) => this.write(page, eventOf(name, message));
  }

  private write(page: ServerResponse, event: string): void {
    const roomBytes = Math.max(this.pages.get(page) ?? 0, BACKLOG_BYTES + 2 * event.length);
    if (page.writableLength > roomBytes) return this.drop(page);
    this.pages.set(page, roomBytes);
    page.write(event);
  }

  private drop(page: ServerResponse): void {
    this.pages.delete(page);
    page.destroy();
  }
}
