import { InputError, quoted } from "../../base/errors.js";
import { MAX_SETTINGS_BYTES, readText } from "../../base/files/input.js";
import { extendedId, MAX_STANDARD_ID } from "./frame.js";
import { bitsOf, type Signal } from "./signal.js";

export interface Message {
  name: string;
  /** With `FrameFlag.Extended`, which DBC files set in the same bit. */
  id: number;
  length: number;
  /** The node that sends it, if the file says. */
  sender?: string;
  /** Its `GenMsgCycleTime`, if it has one. */
  periodMs?: number;
  signals: Map<string, Signal>;
  /** A line of it that could not be read. It matters only if the message is used. */
  fault?: string;
}

const MESSAGE = /^BO_\s+(\d+)\s+([^\s:]+)\s*(?::\s*(\d+)\s*(\w+)?)?/;
const SIGNAL =
  /^SG_\s+(\w+)\s*(\w*)\s*:\s*(\d+)\s*\|\s*(\d+)\s*@\s*([01])\s*([+-])\s*\(([^,)]+),([^,)]+)\)\s*\[[^\]]*\]\s*"([^"]*)"/;
const VALUE_TYPE = /^SIG_VALTYPE_\s+(\d+)\s+(\w+)\s*:?\s*([12])/;
const PAGE = /^SG_MUL_VAL_\s+(\d+)\s+(\w+)\s+(\w+)\s+(\d+)\s*-\s*(\d+)/;
const PERIOD = /^BA_\s+"GenMsgCycleTime"\s+BO_\s+(\d+)\s+(\d+)/;
const AFTER_COMMENT = /^(?:CM_|BA_\w*|VAL_\w*|SIG_\w+|SG_MUL_VAL_)\s/;
const NOBODY = /^(?:Vector_+)?XXX$/;
const MAX_SIGNAL_BITS = 512;

/** Some files leave the flag off an identifier that can only be a long one. */
function idOf(digits: string): number {
  return Number(digits) > MAX_STANDARD_ID ? extendedId(Number(digits)) : Number(digits);
}

/** The last line of the comment that begins on a line. One that is never closed is taken to be that line alone. */
function endOfComment(lines: readonly string[], first: number): number {
  let quotes = 0;
  for (let index = first; index < lines.length && (index === first || !AFTER_COMMENT.test(lines[index])); index++) {
    quotes += lines[index].match(/(?<!\\)"/g)?.length ?? 0;
    if (quotes % 2 === 0 || (/"\s*;$/.test(lines[index]) && (index > first || quotes > 1))) return index;
  }
  return first;
}

class Parser {
  readonly messages: Message[] = [];
  private readonly byId = new Map<number, Message>();
  /** Each message's signal that is marked as choosing the page. */
  private readonly selectors = new Map<Message, string>();

  constructor(private readonly file: string) {}

  take(line: string, number: number): void {
    const unreadable = (what: string): string =>
      `${this.file}, line ${number}: cannot read the ${what} ${quoted(line)}. Mend that line.`;
    const message = this.messages.at(-1);
    if (/^BO_\s+\S/.test(line)) this.addMessage(line, unreadable("message"));
    else if (message && /^SG_\s/.test(line) && !this.addSignal(message, line)) message.fault = unreadable("signal");
    else if (line.startsWith("S")) this.refine(line);
    else if (line.startsWith("BA_")) this.notePeriod(line);
  }

  finish(): void {
    for (const [{ signals }, selector] of this.selectors) {
      for (const { page } of signals.values()) if (page?.selector === "") page.selector = selector;
    }
  }

  private addMessage(line: string, fault: string): void {
    const [, id = "0", name = "", length, sender] = (MESSAGE.exec(line) ?? []) as (string | undefined)[];
    const message: Message = { name, id: idOf(id), length: Number(length), signals: new Map() };
    if (sender && !NOBODY.test(sender)) message.sender = sender;
    if (length === undefined) message.fault = fault;
    this.messages.push(message);
    this.byId.set(message.id, message);
  }

  private addSignal(message: Message, line: string): boolean {
    const match = SIGNAL.exec(line);
    if (!match) return false;
    const [, name, mark, start, count, order, sign, factor, offset, unit] = match;
    if (!Number.isFinite(Number(factor) + Number(offset)) || Number(count) > MAX_SIGNAL_BITS) return false;
    const page = /^m\d/.test(mark) ? parseInt(mark.slice(1)) : undefined;
    // A bare "m" is a slip for "M" that real files have.
    if (/^m$/i.test(mark)) this.selectors.set(message, name);
    message.signals.set(name, {
      name,
      bits: bitsOf(Number(start), Number(count), order === "0"),
      startBit: Number(start),
      isBigEndian: order === "0",
      isSigned: sign === "-",
      factor: Number(factor),
      offset: Number(offset),
      unit,
      isFloat: false,
      ...(page !== undefined && { page: { selector: "", lowest: page, highest: page } }),
    });
    return true;
  }

  private notePeriod(line: string): void {
    const match = PERIOD.exec(line);
    const message = match && this.byId.get(idOf(match[1]));
    if (message) message.periodMs = Number(match[2]);
  }

  /** Lines further down say which signals are floats, and what selects each in a message with several selectors. */
  private refine(line: string): void {
    const [type, page] = [VALUE_TYPE.exec(line), PAGE.exec(line)];
    const match = type ?? page;
    const signal = match && this.byId.get(idOf(match[1]))?.signals.get(match[2]);
    if (signal && type) signal.isFloat = true;
    if (signal && page) signal.page = { selector: page[3], lowest: Number(page[4]), highest: Number(page[5]) };
  }
}

/**
 * The messages and signals of a DBC file. Real files break the grammar in many small ways, so this reads only the lines
 * that lay out signals, and passes over the rest.
 */
export function readDbc(file: string): Message[] {
  const lines = readText(file, MAX_SETTINGS_BYTES)
    .split("\n")
    .map((line) => line.trim());
  const parser = new Parser(file);
  for (let index = 0; index < lines.length; index++) {
    if (/^CM_\s/.test(lines[index])) index = endOfComment(lines, index);
    else parser.take(lines[index], index + 1);
  }
  parser.finish();
  if (parser.messages.length === 0) throw new InputError(`${file}: no messages (BO_ lines) in it. Is it a DBC file?`);
  return parser.messages;
}
