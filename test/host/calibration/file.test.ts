import { describe, expect, it } from "vitest";
import { calibratedText } from "../../../host/calibration/file.js";

const changed = (key, value) => ({ key, verdict: "changed", new: value });

describe("the calibrated file", () => {
  it("keeps the user's comments, order and spelling, and adds what was missing", () => {
    const text = '# Mine\nWheelbase_m: 2.70\n\nReceiver:\n  antenna_x_m: "1.2" # on the roof\n  baud: 9600\n';
    const findings = [
      changed("receiver.antenna_x_m", 0.85),
      changed("steering.sensor_scale", 1.1),
      changed("steering.play_deg", 0.4),
      { key: "receiver.latency_s", verdict: "confirmed", new: 0.1 },
    ];
    expect(calibratedText(text, findings)).toBe(
      "# Mine\nWheelbase_m: 2.70\n\nReceiver:\n  antenna_x_m: 0.85 # on the roof\n  baud: 9600\nsteering:\n  sensor_scale: 1.1\n  play_deg: 0.4\n",
    );
  });

  it("stays JSON if it was", () => {
    const text = calibratedText('{"wheelbase_m": 2}', [changed("steering.play_deg", 0.4)]);
    expect(JSON.parse(text)).toEqual({ wheelbase_m: 2, steering: { play_deg: 0.4 } });
  });

  it("still finds its DBC file from another folder", () => {
    expect(calibratedText("actuator:\n  file: eps.dbc\n", [], "van/old.yaml", "out/new.yaml")).toBe(
      "actuator:\n  file: ../van/eps.dbc\n",
    );
  });
});
