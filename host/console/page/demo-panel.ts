import { add, byId, setText } from "../../report/page/dom.js";
import type { DemoAction } from "../actions.js";
import type { DemoControls } from "../messages.js";
import type { Camera } from "./camera.js";
import { act } from "./connection.js";
import { hasChanged, isPressed, sendsOnClick, setChoices, setList, setPressed } from "./controls.js";
import { KMH_PER_MPS } from "./instruments.js";

type FaultKind = Extract<DemoAction, { type: "fault" }>["kind"];

const [engage, faults] = [byId("switch"), byId("faults")];
const wish = byId<HTMLInputElement>("wish");
const conditions = byId<HTMLSelectElement>("conditions");

export function setUpDemo(camera: Camera): void {
  sendsOnClick("switch", () => ({ type: "switch", isOn: engage.getAttribute("aria-checked") !== "true" }));
  sendsOnClick("obstacle", () => ({ type: "obstacle" }));
  sendsOnClick("clear", () => ({ type: "clear" }));
  sendsOnClick("restart", () => ({ type: "restart" }));
  wish.addEventListener("input", () => void act({ type: "speed", speedMps: wish.valueAsNumber / KMH_PER_MPS }));
  conditions.addEventListener("change", () => void act({ type: "conditions", name: conditions.value }));
  camera.map.on("click", ({ originalEvent }) => {
    if (!byId("tab-demo").hidden) void act({ type: "obstacle", at: camera.placeAt(originalEvent) });
  });
}

function addFault({ kind, what }: DemoControls["faults"][number]): void {
  const name = kind.replace("-", " ").replace(/^(gps|can)\b/, (word) => word.toUpperCase());
  const button = add(faults, "button", name[0].toUpperCase() + name.slice(1));
  Object.assign(button, { type: "button", id: `fault-${kind}`, title: what });
  button.addEventListener(
    "click",
    () => void act({ type: "fault", kind: kind as FaultKind, isOn: !isPressed(button) }),
  );
}

export function showDemo(demo: DemoControls | undefined): void {
  byId("tab-demo").hidden = !demo;
  document.body.classList.toggle("is-demo", demo !== undefined);
  if (!demo) return;
  engage.setAttribute("aria-checked", String(demo.isSwitchOn));
  wish.max = String(Math.ceil(2 * KMH_PER_MPS * demo.topSpeedMps) / 2);
  if (!wish.matches(":active")) wish.valueAsNumber = KMH_PER_MPS * demo.speedMps;
  setText(byId("wish-value"), `${(KMH_PER_MPS * demo.speedMps).toFixed(1)} km/h`);
  setChoices(conditions, demo.allConditions, demo.conditions);
  if (
    hasChanged(
      faults,
      demo.faults.map(({ kind }) => kind),
    )
  ) {
    faults.replaceChildren();
    demo.faults.forEach(addFault);
  }
  for (const { kind, isOn } of demo.faults) setPressed(byId(`fault-${kind}`), isOn);
  setList(
    byId("active-faults"),
    demo.faults.filter(({ isOn }) => isOn).map(({ what }) => `Until you tap it again, ${what}.`),
  );
}
