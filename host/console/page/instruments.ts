// The light bar, the state, the speeds and the advice.
import { add, byId, setText, showTiles } from "../../report/page/dom.js";
import type { Advice, Live, StateName } from "../messages.js";
import { hasChanged } from "./controls.js";

/** The error at which each light comes on, from the middle outwards. */
const LIGHTS_M = [0.02, 0.04, 0.07, 0.1, 0.15, 0.2, 0.3, 0.45, 0.7, 1];
export const KMH_PER_MPS = 3.6;
/** The advised speed is marked when the vehicle is this much over it. */
const EXCEEDED = { share: 1.1, mps: 0.5 };
const STATE_WORDS: Record<StateName | "stale", string> = {
  standby: "Standby",
  ready: "Ready",
  engaged: "Engaged",
  handover: "Take over",
  watching: "Watching",
  stale: "No data",
};

const [leftLights, rightLights] = ["lights-left", "lights-right"].map((id) => LIGHTS_M.map(() => add(byId(id), "i")));

/** The lights are on the side to steer to. */
function showOffset(leftM: number | undefined): void {
  const sizeM = Math.abs(leftM ?? 0);
  const isLeft = (leftM ?? 0) > 0;
  LIGHTS_M.forEach((fromM, index) => {
    rightLights[index].classList.toggle("lit", isLeft && sizeM >= fromM);
    leftLights[index].classList.toggle("lit", !isLeft && sizeM >= fromM);
  });
  const [value, unit] = sizeM < 0.995 ? [(100 * sizeM).toFixed(0), "cm"] : [sizeM.toFixed(sizeM < 9.95 ? 1 : 0), "m"];
  const side = value === "0" ? "" : isLeft ? "left" : "right";
  setText(byId("offset-value"), leftM === undefined ? "–" : value);
  setText(byId("offset-side"), leftM === undefined ? "" : `${unit}\n${side}`);
  byId("offset").classList.toggle("on-line", leftM !== undefined && sizeM < LIGHTS_M[0]);
  byId("light-bar").ariaLabel = leftM === undefined ? "No path" : `${value} ${unit} ${side || "off"} of the path`;
}

function showState(state: StateName | "stale", advice: readonly Advice[]): void {
  if (document.body.dataset.state !== state) document.body.dataset.state = state;
  setText(byId("state"), STATE_WORDS[state]);
  const cards = byId("advice");
  if (!hasChanged(cards, advice)) return;
  cards.replaceChildren();
  for (const { tone, heading, what, cure } of advice) {
    const card = add(cards, "div", "", tone);
    add(card, "h2", heading);
    add(card, "b", what);
    add(card, "p", cure);
  }
}

export function showLive({ state, advice, crossTrackM, speedMps, advisoryMps, facts }: Live): void {
  showState(state, advice);
  showOffset(crossTrackM);
  setText(byId("speed"), speedMps === undefined ? "–" : (KMH_PER_MPS * Math.abs(speedMps)).toFixed(1));
  setText(byId("advisory"), (KMH_PER_MPS * advisoryMps).toFixed(1));
  const isSteering = state === "engaged" || state === "handover";
  byId("advised").classList.toggle(
    "exceeded",
    isSteering && Math.abs(speedMps ?? 0) > EXCEEDED.share * advisoryMps + EXCEEDED.mps,
  );
  if (hasChanged(byId("facts"), facts)) showTiles(byId("facts"), facts);
}

/** Old figures are not left where they could be steered by. */
export function showStale(why: string): void {
  const [, what = why, cure = ""] = /^(.*?\.) (.*)$/s.exec(why) ?? [];
  showState("stale", [{ tone: "warning", heading: "No data", what, cure }]);
  showOffset(undefined);
  for (const id of ["speed", "advisory"]) setText(byId(id), "–");
  byId("advised").classList.remove("exceeded");
}
