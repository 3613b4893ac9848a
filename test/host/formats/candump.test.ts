import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { asOneBus, onInterface, parseCandump } from "../../../host/formats/can/candump.js";
import { formatFrame } from "../../../host/formats/can/frame.js";
import { describeWith, shared } from "../../support/needs.js";

const parse = (...lines) => parseCandump("can.log", `${lines.join("\n")}\n`);

describe("a candump log", () => {
  it.each([
    ["(1.5) can0 123#1122334455667788_E", "123#1122334455667788"],
    ["(1.5)  vcan10 123#R8_9 T", "123#R"],
    ["(1.5) can0 20000040#0000000000000000", "20000040#0000000000000000"],
    [" (1.5)  can0  18FEF100   [3]  0A 0B 0C", "18FEF100#0A0B0C"],
    [" (1.5)  can0  RX - -  080   [0] ", "080#"],
    [" (1.5)  can0  123   [2]  41 42   'AB'", "123#4142"],
    [" (1.5)  can0  123   [2]  remote request", "123#R"],
  ])("has %j", (line, frame) => expect(parse(line).map(formatFrame)).toEqual([frame]));

  it.each([
    "DROPCOUNT: dropped 1 CAN frame on 'can0' socket (total drops 1)",
    "can0: interface down",
    "(1.5) can0 123##1112233 R",
    " (1.5)  can0  123  [12]  00 00 00 00 00 00 00 00 00 00 00 00",
    "(1.5) can0 45123#81:00:12345678#112233",
  ])("passes over %j", (line) => expect(parse(line)).toEqual([]));

  it.each(["(1.5) can0 123#112", "  can0  123   [1]  00"])("is refused for %j", (line) =>
    expect(() => parse(line)).toThrow(/can.log, line 1: .* candump -l/),
  );
});

describe("a log of several interfaces", () => {
  const frames = parse(
    ...["can0 110#FF", "can0 20000040#", "can1 110#01", "can1 120#02", "can2 130#03"].map((rest) => `(1.0) ${rest}`),
  );

  it("gives each identifier from the one that is most like the ECU's bus", () => {
    const bus = asOneBus(frames);
    expect(bus.frames.map(formatFrame)).toEqual(["110#01", "120#02", "130#03"]);
    expect(bus.warnings).toEqual([expect.stringMatching(/on can0 were left out.*--can-interface/)]);
  });

  it("gives the one that is asked for", () => {
    expect(onInterface("can.log", frames, "can2").map(formatFrame)).toEqual(["130#03"]);
    expect(() => onInterface("can.log", frames, "can3")).toThrow(/Choose from can0, can1, can2/);
  });
});

describeWith(["shared"], "the reported candump log", () => {
  it("has three frames", () => {
    expect(parse(readFileSync(shared("reports", "candump-variants.log"), "utf8")).map(formatFrame)).toEqual([
      "110#0011223344556677",
      "123#1122334455667788",
      "110#0011223344556677",
    ]);
  });
});
