// What a screen in a cab needs: night colours, a tone, the whole screen, and staying awake.
import { byId } from "../../report/page/dom.js";
import type { StateName } from "../messages.js";
import { isPressed, onClick, setPressed } from "./controls.js";

const TONE = { hz: 880, beepS: 0.15, gain: 0.25 };

let audio: AudioContext | undefined;
let lastState: StateName | "stale" = "stale";

/** A browser may forbid storage, and the choice then lasts only as long as the page. */
function remembered(key: string, value?: boolean): boolean | undefined {
  try {
    if (value !== undefined) localStorage.setItem(key, String(value));
    return localStorage.getItem(key) === null ? undefined : localStorage.getItem(key) === "true";
  } catch {
    return value;
  }
}

/** Call before anything is drawn. A canvas keeps the colours that it began with, so a change loads the page again. */
export function setUpCab(): void {
  const isNight = remembered("night") ?? false;
  document.documentElement.classList.toggle("night", isNight);
  setPressed(byId("night"), isNight);
  setPressed(byId("sound"), remembered("sound") ?? true);
  onClick("night", () => {
    remembered("night", !isNight);
    location.reload();
  });
  onClick("sound", () => setPressed(byId("sound"), remembered("sound", !isPressed(byId("sound"))) ?? true));
  byId("full-screen").hidden = !document.fullscreenEnabled;
  onClick("full-screen", () =>
    document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen(),
  );
  // Browsers allow sound only after a touch, and a wake lock only on loopback or over HTTPS.
  for (const type of ["click", "keydown"]) addEventListener(type, () => (audio ??= new AudioContext()));
  const stayAwake = (): unknown => "wakeLock" in navigator && navigator.wakeLock.request().catch(() => undefined);
  document.addEventListener("visibilitychange", stayAwake);
  stayAwake();
}

/** Sounds when steering is about to end, has ended, or can no longer be seen. */
export function soundFor(state: StateName | "stale"): void {
  const beeps =
    state === lastState ? 0 : state === "handover" ? 4 : Number(lastState === "engaged" && state !== "watching");
  lastState = state;
  if (!audio || !isPressed(byId("sound"))) return;
  for (let beep = 0; beep < beeps; beep++) {
    const tone = new OscillatorNode(audio, { frequency: TONE.hz });
    tone.connect(new GainNode(audio, { gain: TONE.gain })).connect(audio.destination);
    tone.start(audio.currentTime + 2 * beep * TONE.beepS);
    tone.stop(audio.currentTime + (2 * beep + 1) * TONE.beepS);
  }
}
