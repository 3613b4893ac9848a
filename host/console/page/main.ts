// The console's page. It runs in the browser, after Leaflet and uPlot, and keeps nothing that the server could not tell it again.
import { byId, setText } from "../../report/page/dom.js";
import { History } from "../history.js";
import type { Live, Work } from "../messages.js";
import { setUpCab, soundFor } from "./cab.js";
import { Charts } from "./charts.js";
import { listen, say } from "./connection.js";
import { onClick, setUpTabs, showTab } from "./controls.js";
import { setUpDemo, showDemo } from "./demo-panel.js";
import { setUpField, showFieldSite, showMarks, showNudge } from "./field-panel.js";
import { showLive, showStale } from "./instruments.js";
import { LiveMap } from "./live-map.js";
import { setUpRecord, showRecord } from "./record-panel.js";
import { setUpRoute, showRoute } from "./route-panel.js";

const CHART_MS = 200;
/** Drawing the map may take this share of the time, so that a slow tablet still shows the state and the light bar at once. */
const MAP_SHARE = 0.3;
const BUTTON_KEYS: Record<string, string | undefined> = {
  "+": "zoom-in",
  "=": "zoom-in",
  "-": "zoom-out",
  a: "mark-a",
  b: "mark-b",
  "[": "nudge-left",
  "]": "nudge-right",
};
const DEMO_KEYS: Record<string, string | undefined> = { e: "switch", o: "obstacle" };

setUpCab();
const [map, charts] = [new LiveMap(), new Charts()];
let history = new History();
let work: Work | undefined;
let undrawn: Live | undefined;
let [mapDueMs, chartsDueMs] = [0, 0];

/** Only the latest is drawn, and nothing while the page is hidden. */
function draw(): void {
  const [live, startMs] = [undrawn, performance.now()];
  undrawn = undefined;
  if (!live || startMs < mapDueMs) return;
  map.showLive(live, history);
  if (startMs >= chartsDueMs) {
    charts.show(history.past);
    chartsDueMs = startMs + CHART_MS;
  }
  // A task that is queued now runs once the frame has been painted.
  setTimeout(() => (mapDueMs = startMs + (performance.now() - startMs) / MAP_SHARE));
}

function showWork(now: Work): void {
  document.title = `Steerline: ${now.title}`;
  setText(byId("title"), now.title);
  showDemo(now.demo);
  showRoute(now);
  showMarks(now);
  showRecord(now);
  map.showMarks(now.marks);
  if (!work || !work.demo !== !now.demo) showTab(now.demo ? "demo" : "route");
  if (now.task !== work?.task && (now.task || byId("message").className === "")) say(now.task ? `${now.task}…` : "");
  work = now;
}

function onKey({ key, target, ctrlKey, metaKey, altKey, repeat }: KeyboardEvent): void {
  if (key === "Escape") say("");
  const isTyping = target instanceof HTMLElement && target.matches("select, input:not([type=range], [type=checkbox])");
  // Some keyboards type brackets with AltGr, which is both Ctrl and Alt.
  if (isTyping || metaKey || ctrlKey !== altKey || repeat) return;
  const id = BUTTON_KEYS[key.toLowerCase()] ?? (work?.demo && DEMO_KEYS[key.toLowerCase()]);
  if (id) byId(id).click();
  if (key.toLowerCase() === "v") map.camera.nextView();
}

setUpTabs();
setUpDemo(map.camera);
setUpRoute();
setUpField();
setUpRecord();
onClick("message", () => say(""));
addEventListener("keydown", onKey);
listen({
  site(site) {
    map.showSite(site);
    showFieldSite(site);
  },
  past: (past) => (history = new History(past)),
  path: (lines) => map.showPath(lines),
  work: showWork,
  live(live) {
    history.add(live);
    showLive(live);
    showNudge(live.pass);
    soundFor(live.state);
    if (!undrawn) requestAnimationFrame(draw);
    undrawn = live;
  },
  stale({ why }) {
    showStale(why);
    soundFor("stale");
  },
});
