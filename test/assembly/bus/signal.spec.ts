import { Bytes } from "../../../assembly/base/memory/bytes";
import { SignalField } from "../../../assembly/boundary/actuator";
import { Signal } from "../../../assembly/bus/can/signal";

/** A little-endian signal from bit 8, as the packer lays it out. */
function fieldOf(bitCount: i32, isSigned: bool): Bytes {
  const field = new Bytes(SignalField.Bytes);
  field[SignalField.StartBit] = 8;
  field[SignalField.BitCount] = bitCount;
  field[SignalField.IsSigned] = isSigned ? 1 : 0;
  return field;
}

function quantity(field: Bytes, factor: f32, rawZero: u32 = 0): Signal {
  field.write<f32>(SignalField.Factor, factor);
  field.write<u32>(SignalField.B, rawZero);
  return Signal.at(field, 0);
}

describe("a quantity", () => {
  it("stops at the ends of its range", () => {
    const data = new Bytes(8);
    const signal = quantity(fieldOf(12, true), 0.5);
    signal.writeValue(data, 5000);
    expect(signal.read(data)).toBe(2047);
    signal.writeValue(data, -5000);
    expect(signal.readValue(data)).toBe(-1024);
  });

  it("of 32 bits is exact around its zero", () => {
    const data = new Bytes(8);
    const signal = quantity(fieldOf(32, false), 1, 0xf0000000);
    signal.writeValue(data, -3);
    expect(<u32>signal.read(data)).toBe(0xeffffffd);
    expect(signal.readValue(data)).toBe(-3);
  });

  it("may be a float", () => {
    const data = new Bytes(8);
    const field = fieldOf(32, true);
    field[SignalField.IsFloat] = 1;
    quantity(field, 2).writeValue(data, 1000);
    expect(Signal.at(field, 0).read(data)).toBe(0x43fa0000);
  });
});

describe("a condition", () => {
  it("finds CiA 402's state in a status word, whatever its other bits", () => {
    const data = new Bytes(8);
    const field = fieldOf(16, false);
    field.write<i32>(SignalField.Mask, 0x6f);
    field.write<i32>(SignalField.Lowest, 0x27);
    field.write<i32>(SignalField.A, 1);
    const isEnabled = Signal.at(field, 0);
    isEnabled.write(data, 0x1637);
    expect(isEnabled.holds(data)).toBe(true);
    isEnabled.write(data, 0x1633);
    expect(isEnabled.holds(data)).toBe(false);
  });
});
