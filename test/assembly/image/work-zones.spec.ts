import { WorkSwitch } from "../../../assembly/boundary/field";
import { Header } from "../../../assembly/boundary/image";
import { WorkZones } from "../../../assembly/image/work-zones";
import { blankImage, flashWith } from "./flash";

/** On a route of 100 m, the implement is down from 10 to 40 m, and from 60 to 90 m. */
function zonesOf(isClosed: bool): WorkZones {
  const switchesMm = [10000, 40000, 60000, 90000];
  const image = blankImage();
  image.write<i32>(Header.IsClosed, isClosed ? 1 : 0);
  image.write<i32>(Header.LengthMm, 100000);
  image.write<i32>(Header.WorkSwitchesAt, Header.Bytes);
  image.write<i32>(Header.WorkSwitchCount, switchesMm.length);
  for (let i = 0; i < switchesMm.length; i++) image.write<i32>(Header.Bytes + i * WorkSwitch.Bytes, switchesMm[i]);
  const zones = new WorkZones(flashWith(image));
  zones.open();
  return zones;
}

function worksAt(zones: WorkZones, stationMm: i32): bool {
  zones.moveTo(stationMm);
  return zones.isWorking;
}

describe("the zones of work", () => {
  it("say whether the implement is down, wherever the vehicle starts", () => {
    const zones = zonesOf(false);
    expect(worksAt(zones, 75000)).toBe(true);
    expect(worksAt(zones, 5000)).toBe(false);
    expect(worksAt(zones, 10000)).toBe(true);
    expect(worksAt(zones, 40000)).toBe(false);
  });

  it("give notice of the next switch, and of none after the last", () => {
    const zones = zonesOf(false);
    zones.moveTo(37500);
    expect(zones.toSwitchM).toBeCloseTo(2.5);
    zones.moveTo(95000);
    expect(isFinite(zones.toSwitchM)).toBe(false);
  });

  it("do not flutter while the vehicle stands on a switch", () => {
    const zones = zonesOf(false);
    expect(worksAt(zones, 10010)).toBe(true);
    expect(worksAt(zones, 9960)).toBe(true);
    expect(worksAt(zones, 9800)).toBe(false);
  });

  it("come round again on a lap", () => {
    expect(worksAt(zonesOf(true), 220000)).toBe(true);
    expect(worksAt(zonesOf(true), -20000)).toBe(true);
    expect(worksAt(zonesOf(false), 220000)).toBe(false);
  });
});
