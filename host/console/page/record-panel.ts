import { add, byId, setText } from "../../report/page/dom.js";
import type { Calibrated, Work } from "../messages.js";
import { hasChanged, isPressed, sendsOnClick, setEnabled, setList, setPressed } from "./controls.js";

const toggle = byId("record-toggle");

export function setUpRecord(): void {
  sendsOnClick("record-toggle", () => ({ type: "record", isOn: !isPressed(toggle) }));
  sendsOnClick("calibrate", () => ({ type: "calibrate" }));
}

function showCalibrated({ verdict, isGood, rows, notes }: Calibrated): void {
  Object.assign(byId("calibrated-verdict"), { textContent: verdict, className: isGood ? "" : "refused" });
  byId("download").hidden = !isGood;
  byId("findings").replaceChildren();
  (rows.length > 0 ? [["Key", "Old", "New"], ...rows] : []).forEach((cells, index) => {
    const row = add(byId("findings"), "tr");
    for (const cell of cells) add(row, index === 0 ? "th" : "td", cell);
  });
  const use =
    "The ECU gets new values only with a route. Under Route, choose the vehicle “calibrated”, and upload again.";
  setList(byId("calibrated-notes"), rows.length > 0 ? [use, ...notes] : notes);
}

export function showRecord({ recordingS, recorded, calibrated, task, vehicle }: Work): void {
  const isOn = recordingS !== undefined;
  const clock = isOn ? `${Math.floor(recordingS / 60)}:${String(recordingS % 60).padStart(2, "0")}` : "";
  setPressed(toggle, isOn);
  setText(toggle, isOn ? "Stop recording" : "Record a drive");
  Object.assign(byId("recording"), { hidden: !isOn, textContent: `● REC ${clock}` });
  byId("recorded").hidden = !recorded || isOn;
  setText(byId("recorded-note"), recorded?.note ?? "");
  setText(byId("recorded-folder"), recorded?.folder ?? "");
  setText(byId("calibrate"), `Calibrate ${vehicle} from it`);
  setEnabled("calibrate", task === undefined && Boolean(recorded?.folder));
  byId("calibrated").hidden = !calibrated || isOn;
  if (hasChanged(byId("calibrated"), calibrated) && calibrated) showCalibrated(calibrated);
}
