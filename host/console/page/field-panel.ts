import { byId, setText } from "../../report/page/dom.js";
import type { Live, Site, Work } from "../messages.js";
import { act } from "./connection.js";
import { sendsOnClick, setEnabled, setPressed, showTab } from "./controls.js";

const width = byId<HTMLInputElement>("line-width");

export function setUpField(): void {
  const stepM = (): number => Number(byId<HTMLSelectElement>("nudge-step").value);
  sendsOnClick("nudge-left", () => ({ type: "nudge", leftM: stepM() }));
  sendsOnClick("nudge-right", () => ({ type: "nudge", leftM: -stepM() }));
  sendsOnClick("unnudge", () => ({ type: "unnudge" }));
  for (const end of ["a", "b"] as const) sendsOnClick(`mark-${end}`, () => ({ type: "mark", end }));
  byId("line").addEventListener("submit", (event) => {
    event.preventDefault();
    showTab("route");
    byId("tab-route").focus();
    void act({ type: "line", width: width.valueAsNumber });
  });
}

export function showFieldSite({ passes }: Site): void {
  if (passes && width.value === "") width.value = String(Number(passes.widthM.toFixed(3)));
}

export function showMarks({ marks: { a, b }, defaults }: Work): void {
  const lengthM = a && b && Math.hypot(b[0] - a[0], b[1] - a[1]);
  const hint = a ? "Drive to the other end of the line, and mark B." : "Mark A at one end of the first pass.";
  setText(byId("marks"), lengthM === undefined ? hint : `A and B are ${lengthM.toFixed(1)} m apart.`);
  setPressed(byId("mark-a"), a !== undefined);
  setPressed(byId("mark-b"), b !== undefined);
  setEnabled("mark-b", a !== undefined);
  setEnabled("plan-line", b !== undefined);
  if (defaults.width && width.value === "") width.value = String(defaults.width);
}

/** Left and right are the driver's, whichever way the pass is driven. */
export function showNudge(pass: Live["pass"]): void {
  const centimetres = Math.round(100 * (pass?.askedNudgeM ?? 0)) * (pass?.isAgainst ? -1 : 1);
  const asked = centimetres === 0 ? "none" : `${Math.abs(centimetres)} cm ${centimetres > 0 ? "left" : "right"}`;
  const isMoving = pass && Math.abs(pass.askedNudgeM - pass.nudgeM) > 0.001;
  setText(byId("nudge-value"), pass ? asked + (isMoving ? ", moving over" : "") : "only on parallel passes");
  for (const id of ["nudge-left", "nudge-right", "unnudge"]) setEnabled(id, pass !== undefined);
}
