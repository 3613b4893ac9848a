import { InputError, quoted } from "../../base/errors.js";
import type { SourceLine, SourcePoint } from "../route/line.js";

/** A field as a file gives it. */
export interface SourceField {
  name: string;
  isGeographic: boolean;
  outside: SourcePoint[];
  holes: SourcePoint[][];
}

/** What a file holds: boundaries, and guidance lines. */
export interface FieldContents {
  fields: SourceField[];
  lines: SourceLine[];
  warnings?: string[];
}

export function fieldOf(name: string, [outside = [], ...holes]: readonly SourcePoint[][]): SourceField {
  return { name, isGeographic: true, outside, holes };
}

export function together(parts: readonly FieldContents[]): FieldContents {
  return {
    fields: parts.flatMap(({ fields }) => fields),
    lines: parts.flatMap(({ lines }) => lines),
    warnings: parts.flatMap(({ warnings = [] }) => warnings),
  };
}

export function numberAt(file: string, place: string, text: string | undefined): number {
  if (text?.trim() && Number.isFinite(Number(text))) return Number(text);
  throw new InputError(`${file}, ${place}: ${quoted(text ?? "")} is not a number. Mend the file or export it again.`);
}
