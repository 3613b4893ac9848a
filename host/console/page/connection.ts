// The page's end of the server's events and requests.
import { byId } from "../../report/page/dom.js";
import type { DemoAction, WorkAction } from "../actions.js";
import type { Messages } from "../messages.js";

/** The server says something at least every 250 ms. */
const STALE_MS = 700;
const RECONNECT_MS = 2000;
const WATCH_MS = 100;
/** What the two clocks may drift apart by with each message, which is far more than they do. */
const DRIFT_MS = 0.05;
const MESSAGE_MS = 8000;
const LOST = "The page has lost the console.";
const LOST_CURE = "Check the network, and that steerline console is still running.";

export type Handlers = { [Name in keyof Messages]: (message: Messages[Name]) => void };

/** Listens for good. `stale` is also called when nothing comes, or only what has been long on its way. */
export function listen(handlers: Handlers): void {
  let source: EventSource | undefined;
  let [heardMs, openedMs, leastDelayMs] = [performance.now(), 0, Infinity];
  let why = `${LOST} ${LOST_CURE}`;
  const isFresh = (sentMs: number): boolean => {
    const delayMs = performance.now() - sentMs;
    leastDelayMs = Math.min(leastDelayMs + DRIFT_MS, delayMs);
    heardMs = sentMs + leastDelayMs;
    return delayMs - leastDelayMs < STALE_MS;
  };
  const open = (): void => {
    source?.close();
    source = new EventSource("/events");
    openedMs = performance.now();
    // The server may be another by now, with a clock of its own.
    source.addEventListener("open", () => (leastDelayMs = Infinity));
    for (const [name, handler] of Object.entries(handlers)) {
      source.addEventListener(name, ({ data }: MessageEvent<string>) => {
        const message = JSON.parse(data) as { sentMs?: number };
        if (message.sentMs === undefined || isFresh(message.sentMs)) handler(message as never);
      });
    }
    // The browser gives up only if it is answered and refused, as by a console that has been started again.
    source.addEventListener("error", ({ target }) => {
      const isRefused = (target as EventSource).readyState === EventSource.CLOSED;
      why = `${LOST} ${isRefused ? "It has a new link. Open the one that it printed." : LOST_CURE}`;
    });
  };
  open();
  setInterval(() => {
    const nowMs = performance.now();
    if (nowMs - heardMs > STALE_MS) handlers.stale({ why, sentMs: 0 });
    if (
      nowMs - Math.max(heardMs, openedMs) > RECONNECT_MS &&
      (source?.readyState !== EventSource.OPEN || nowMs - openedMs > 5 * RECONNECT_MS)
    )
      open();
  }, WATCH_MS);
}

let messageTimer: ReturnType<typeof setTimeout> | undefined;

/** Shows a line over the plots: a refusal for a while, and anything else until it is replaced. */
export function say(text: string, isRefusal = false): void {
  const message = byId("message");
  clearTimeout(messageTimer);
  Object.assign(message, { textContent: text, hidden: text === "", className: isRefusal ? "refused" : "" });
  if (isRefusal) messageTimer = setTimeout(() => say(""), MESSAGE_MS);
}

/** Returns whether it was done. If not, the reason is shown. */
export async function request(path: string, init: RequestInit): Promise<boolean> {
  try {
    const response = await fetch(path, init);
    if (!response.ok) say(await response.text(), true);
    return response.ok;
  } catch {
    say(`${LOST} ${LOST_CURE}`, true);
    return false;
  }
}

export function act(action: WorkAction | DemoAction): Promise<boolean> {
  if (byId("message").className !== "") say("");
  return request("/action", {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(action),
  });
}
