import { readdirSync, readFileSync } from "node:fs";
import Ajv from "ajv";
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { PlannerState } from "../../../assembly/boundary/calls.js";
import { ImageState } from "../../../assembly/boundary/image.js";
import { FixState, Gear, Reason, RoadAhead, State } from "../../../assembly/boundary/status.js";
import { packageFile } from "../../../host/base/package-files.js";
import { PROTOCOL_DBC } from "../../../host/formats/can/protocol.js";
import { readVehicle } from "../../../host/formats/vehicle/read.js";
import { publishedSchemas } from "../../../scripts/published-schemas.js";
import { readJson, scratch } from "../../support/files.js";

const example = (name) => readFileSync(packageFile("examples", "vehicles", name), "utf8");
scratch("shuttle-eps.dbc", example("shuttle-eps.dbc"));

describe("a vehicle file", () => {
  it("for the car holds the default vehicle", () => {
    expect(readVehicle()).toMatchObject({
      wheelbase_m: 2.7,
      width_m: 1.8,
      front_overhang_m: 0.9,
      rear_overhang_m: 0.9,
      min_radius_m: 5.5,
      steer_rate_radps: 0.79,
      lateral_accel_mps2: 3,
      margin_m: 0.3,
      top_speed_mps: 8.33,
    });
  });

  it.each([
    ["car", "wheelbase_m", "wheelbase", /unknown key "wheelbase".*wheelbase_m: is missing/],
    ["car", "width_m: 1.8", "width_m: -1", /width_m: must be a number from 0.05 to 10/],
    ["car", "width_m: 1.8", "width_m: 1,8", /width_m: must be a number/],
    ["car", "latency_s: 0.1", "latency_s: 100", /receiver.latency_s: must be/],
    ["car", "version: 1", "version: 2", /version: .*only version 1/],
    ["car", "0.007", "0.02", /rear_slip.*oversteers/],
    ["car", "width_m: 1.8", "width_m: 1.8\nwidth_m: 2", /line 8: not valid YAML/],
    ["utility", "protocol: keya", "protocol: danfoss", /actuator.protocol: must be steerline, dbc, isobus or keya/],
    ["utility", "variant:", "#", /actuator.variant/],
    ["shuttle", "crc8-j1850", "volkswagen-mqb", /checksum "volkswagen-mqb" is not supported/],
    ["shuttle", "crc8-j1850", "autosar-p1", /needs data_id/],
    ["shuttle", "signal: Crc", "signal: Crk", /EPS_Request has no signal "Crk"/],
    ["shuttle", "message: EPS_Angle", "message: EPS", /feedback.0.message: .* has no message "EPS"/],
    ["shuttle", "steering: 2", "steering: 4", /Mode holds raw values from 0 to 3/],
    ["shuttle", "EffortLimit: 80", "Mode: 1", /Mode overlaps Mode/],
    ["shuttle", ", sign: { signal: IsNegative }", "", /Magnitude cannot be negative/],
    ["shuttle", "file: shuttle-eps", "file: other", /other.dbc: no such file/],
  ])("%s with %j as %j is refused by name", (name, from, to, message) => {
    expect(() => readVehicle(scratch("vehicle.yaml", example(`${name}.yaml`).replace(from, to)))).toThrow(message);
  });
});

describe("the published schemas", () => {
  const published = (name) => readJson(packageFile("schemas", `${name}.schema.json`));
  const accepts = (name, text) => new Ajv({ strict: false }).validate(published(name), parse(text));

  it.each(Object.entries(publishedSchemas()))("%s is up to date (npm run schemas)", (name, schema) =>
    expect(published(name)).toEqual(schema),
  );

  it.each([
    ["vehicle", "vehicles", /yaml$/, "wheelbase_m"],
    ["scene", "scenes", /json$/, "x_m"],
    ["suite", ".", /^suite/, "route"],
  ])("let another validator accept each example %s, and refuse a misspelt key", (name, folder, pattern, key) => {
    const files = readdirSync(packageFile("examples", folder)).filter((file) => pattern.test(file));
    const texts = files.map((file) => readFileSync(packageFile("examples", folder, file), "utf8"));
    expect(texts.map((text) => accepts(name, text))).toEqual(files.map(() => true));
    expect(accepts(name, texts[0].replace(new RegExp(`${key}(?="?:)`), "oops"))).toBe(false);
  });
});

describe("steerline.dbc", () => {
  const enums = {
    State,
    Reason,
    Blocker: Reason,
    ReleaseReason: Reason,
    FixState,
    Gear,
    RoadAhead,
    Planner: PlannerState,
    Image: ImageState,
  };
  it.each(Object.entries(enums))("names the values of %s as the firmware does", (signal, members) => {
    const table = new RegExp(`^VAL_ \\d+ ${signal} (.*);`, "m").exec(readFileSync(PROTOCOL_DBC, "utf8"))[1];
    const named = [...table.matchAll(/(\d+) "(\w+)"/g)].map(([, value, name]) => [name, Number(value)]);
    expect(named).toEqual(Object.entries(members).filter(([, value]) => typeof value === "number"));
  });
});
