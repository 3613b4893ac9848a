// What other programs and other ECUs see: the Wasm calls, the numbers at the boundary and on the link, and CAN.
import type { Checkout } from "./checkout.js";
import type { Fact } from "./facts.js";

/** The image's layout is not here: it has versions, and a release's own images pin it. */
const BOUNDARY_FILES = ["calls", "link", "status", "maneuver"];
const GROWING = /\.Count$|^Room\.|^(Mailbox|SpanRecord)\.Bytes$|^Link\.MaxBytes$/;

/** From the module's text, which the build leaves beside it. */
export function wasmFacts(wat: string): Fact[] {
  const signatureOf = (declared: string): string => declared.replaceAll(/\$\S+ /g, "").trim() || "()";
  const functions = new Map([...wat.matchAll(/^ \(func (\S+)(.*)$/gm)].map(([, name, rest]) => [name, rest]));
  const imports = [...wat.matchAll(/^ \(import "(\w+)" "(\w+)" \(func \S+(.*)\)\)$/gm)];
  return [
    // One fact for all, as a host cannot supply an import that is new to it.
    ["wasm imports", imports.map(([, from, name, rest]) => `${from}.${name} ${signatureOf(rest)}`).join(", ")],
    ...[...wat.matchAll(/^ \(export "(\w+)" \((\w+) (\S+)\)\)$/gm)].map(([, name, kind, inner]): Fact => [
      `wasm ${name}`,
      kind === "func" ? signatureOf(functions.get(inner) ?? "") : kind,
    ]),
  ];
}

export async function boundaryFacts(checkout: Checkout): Promise<Fact[]> {
  const facts: Fact[] = [];
  for (const file of BOUNDARY_FILES) {
    const enums = await checkout.load<Record<string, object>>(`dist/assembly/boundary/${file}.js`);
    for (const [name, members] of Object.entries(enums)) {
      const fixed = Object.entries(members).filter(
        ([key, value]) => typeof value === "number" && !GROWING.test(`${name}.${key}`),
      );
      facts.push(...fixed.map(([key, value]): Fact => [`${file} ${name}`, `${key} ${value}`]));
    }
  }
  return facts;
}

/** This does not use the host's DBC reader, which skips the value tables and is itself under test. */
export function canFacts(dbc: string): Fact[] {
  const facts: Fact[] = [];
  const names = new Map<string, string>();
  let message = "";
  for (const line of dbc.split("\n")) {
    const [kind, ...words] = line.trim().split(/[\s:;]+/);
    if (kind === "BO_") {
      const [id, name, length, sender] = words;
      names.set(id, (message = `message ${name}`));
      facts.push([message, `identifier 0x${Number(id).toString(16)}, ${length} bytes, from ${sender}`]);
    } else if (kind === "SG_") {
      const [name, bits, scale, range, unit] = words;
      const subject = `${message.replace("message", "signal")}.${name}`;
      facts.push([subject, `${bits} ${scale} ${unit}`], [subject, range.replace(/\[(.*)\|(.*)\]/, "from $1 to $2")]);
    } else if (kind === "BA_" && words[0] === '"GenMsgCycleTime"') {
      facts.push([`${names.get(words[2])}`, `every ${words[3]} ms`]);
    } else if (kind === "VAL_" && words.length > 0) {
      const subject = `${names.get(words[0])?.replace("message", "signal")}.${words[1]}`;
      facts.push(...[...line.matchAll(/(\d+) "(.*?)"/g)].map(([, value, name]): Fact => [subject, `${value} ${name}`]));
    }
  }
  return facts;
}
