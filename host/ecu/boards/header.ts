import * as calls from "../../../assembly/boundary/calls.js";
import { Header, Image, ImageState } from "../../../assembly/boundary/image.js";
import * as link from "../../../assembly/boundary/link.js";
import { State } from "../../../assembly/boundary/status.js";

/** The enums that C code also uses as types. The others become plain constants, as some do not fit an int. */
const TYPES = new Set(["State", "ImageState", "Refusal"]);

function shouted(name: string): string {
  return name.replace(/(?<=[a-z])(?=[A-Z])/g, "_").toUpperCase();
}

function declare(type: string, members: object): string {
  const constants = Object.entries(members)
    .filter((entry): entry is [string, number] => typeof entry[1] === "number")
    .map(([name, value]) => [`${shouted(type)}_${shouted(name)}`, value < 0 ? `${value >>> 0}u` : value]);
  if (!TYPES.has(type)) return constants.map(([name, value]) => `#define ${name} ${value}\n`).join("");
  return `typedef enum {\n${constants.map(([name, value]) => `  ${name} = ${value},\n`).join("")}} ${type};\n`;
}

/** The C view of assembly/boundary. */
export function boundaryHeader(moduleCrc: number): string {
  const enums = Object.entries({ ...calls, ...link, Header, Image, ImageState, State });
  const declarations = enums.map(([type, members]) => declare(type, members));
  return [
    "// Generated from assembly/boundary. Do not edit.\n#pragma once\n",
    ...declarations,
    `#define MODULE_CRC ${moduleCrc}u\n`,
  ].join("\n");
}
