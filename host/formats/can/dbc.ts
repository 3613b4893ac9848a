import { InputError, quoted } from "../../base/errors.js";
import { MAX_SETTINGS_BYTES, readText } from "../../base/files/input.js";
import { bitsOf, type Signal } from "./signal.js";

export interface Message {
  name: string;
  /** With `FrameFlag.Extended`, which DBC files set in the same bit. */
  id: number;
  length: number;
  signals: Map<string, Signal>;
  /** A line of it that could not be read. It matters only if the message is used. */
  fault?: string;
}

const MESSAGE = /^BO_\s+(\d+)\s+(\w+)\s*:\s*(\d+)/;
const SIGNAL =
  /^SG_\s+(\w+)\s*(\w*)\s*:\s*(\d+)\s*\|\s*(\d+)\s*@\s*([01])\s*([+-])\s*\(([^,)]+),([^,)]+)\)\s*\[[^\]]*\]\s*"([^"]*)"/;
const MAX_SIGNAL_BITS = 512;

function parseSignal(line: string): Signal | undefined {
  const match = SIGNAL.exec(line);
  if (!match) return undefined;
  const [, name, multiplexing, start, count, order, sign, factor, offset, unit] = match;
  if (!Number.isFinite(Number(factor) + Number(offset)) || Number(count) > MAX_SIGNAL_BITS) return undefined;
  return {
    name,
    bits: bitsOf(Number(start), Number(count), order === "0"),
    startBit: Number(start),
    isBigEndian: order === "0",
    isSigned: sign === "-",
    factor: Number(factor),
    offset: Number(offset),
    unit,
    isMultiplexed: /^m\d/.test(multiplexing),
  };
}

/**
 * The messages and signals of a DBC file. Real files break the grammar in many small ways, so this reads only those
 * two kinds of line and passes over the rest.
 */
export function readDbc(file: string): Map<string, Message> {
  const messages = new Map<string, Message>();
  let message: Message | undefined;
  let isInComment = false;
  for (const [index, raw] of readText(file, MAX_SETTINGS_BYTES).split("\n").entries()) {
    const line = raw.trim();
    if (isInComment || /^CM_\s.*"/.test(line)) {
      isInComment = !/"\s*;$/.test(line);
      continue;
    }
    const header = MESSAGE.exec(line);
    if (header) {
      message = { name: header[2], id: Number(header[1]) | 0, length: Number(header[3]), signals: new Map() };
      messages.set(message.name, message);
    } else if (message && /^SG_\s/.test(line)) {
      const signal = parseSignal(line);
      if (signal) message.signals.set(signal.name, signal);
      else message.fault = `${file}, line ${index + 1}: cannot read the signal ${quoted(line)}. Mend that line.`;
    }
  }
  if (messages.size === 0) throw new InputError(`${file}: no messages (BO_ lines) in it. Is it a DBC file?`);
  return messages;
}
