import { crc8Step, SAE_J1850 } from "../../base/math/crc";
import { Checksum } from "../../boundary/actuator";
import { CanFrame } from "./frame";

const AUTOSAR_H2F: i32 = 0x2f;
const ID_BITS: i32 = 0x1fffffff;

/** The sum of a number's digits of `bits` bits. */
function digitSum(value: i32, bits: i32): i32 {
  let sum = 0;
  for (let shift = 0; shift < 32; shift += bits) sum += (value >>> shift) & ((1 << bits) - 1);
  return sum;
}

function dataDigitSum(frame: CanFrame, bits: i32): i32 {
  let sum = 0;
  for (let i = 0; i < frame.length; i++) sum += bits == 8 ? frame.data[i] : (frame.data[i] >> 4) + (frame.data[i] & 15);
  return sum;
}

function dataCrc(frame: CanFrame, ownByte: i32, start: i32, polynomial: i32): i32 {
  let crc = start;
  for (let i = 0; i < frame.length; i++) {
    if (i != ownByte) crc = crc8Step(crc, frame.data[i], polynomial);
  }
  return crc;
}

/** AUTOSAR E2E profile 1, with both bytes of the data identifier. */
export function profile1Crc(frame: CanFrame, ownByte: i32, dataId: i32): i32 {
  return dataCrc(
    frame,
    ownByte,
    crc8Step(crc8Step(0, dataId & 0xff, SAE_J1850), (dataId >> 8) & 0xff, SAE_J1850),
    SAE_J1850,
  );
}

/** The checksum of a frame in which its own bits, in byte `ownByte`, are zero. The caller cuts it to size. */
export function checksumOf(kind: Checksum, frame: CanFrame, ownByte: i32, parameter: i32): i32 {
  const id = frame.id & ID_BITS;
  switch (kind) {
    case Checksum.Sum:
      return dataDigitSum(frame, 8);
    case Checksum.SumWithId:
      return dataDigitSum(frame, 8) + digitSum(id, 8);
    case Checksum.SumWithIdAndLength:
      return dataDigitSum(frame, 8) + digitSum(id, 8) + frame.length;
    case Checksum.NibbleSum:
      return parameter - dataDigitSum(frame, 4);
    case Checksum.NibbleSumWithId:
      return parameter - dataDigitSum(frame, 4) - digitSum(id, 4);
    case Checksum.Crc8J1850:
      return dataCrc(frame, ownByte, 0xff, SAE_J1850) ^ 0xff;
    case Checksum.AutosarP1:
      return profile1Crc(frame, ownByte, parameter);
    case Checksum.AutosarP2:
      return crc8Step(dataCrc(frame, ownByte, 0xff, AUTOSAR_H2F), parameter & 0xff, AUTOSAR_H2F) ^ 0xff;
    case Checksum.Crc8:
      return dataCrc(frame, ownByte, (parameter >> 8) & 0xff, parameter & 0xff) ^ (parameter >> 16);
    default: {
      let parity = 0;
      for (let i = 0; i < frame.length; i++) parity ^= frame.data[i];
      return parity;
    }
  }
}
