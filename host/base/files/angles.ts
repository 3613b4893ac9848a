// Latitudes and longitudes as people write them.

export interface Angle {
  /** With the sign that was written, whatever the hemisphere. */
  degrees: number;
  /** N, S, E or W. */
  hemisphere?: string;
}

const PART = String.raw`(\d+(?:[.,]\d+)?)`;
const SECONDS = String.raw`${PART}\s*(?:["″”]|''|′′|’’|s(?=\s*[NSEW]))?`;
const MINUTES = String.raw`${PART}(?:(?:\s*['′’´m:]\s*|\s+)(?:${SECONDS})?)?`;
const DEGREES = String.raw`${PART}(?:(?:\s*(?:deg|[°º˚d:])\s*|\s+)(?:${MINUTES})?)?`;
const ANGLE = new RegExp(String.raw`^([NSEW])?\s*([+\-\u2212])?${DEGREES}\s*([NSEW])?$`, "i");
const LONGEST = 60;

/** Such as 48.5°, 34.5 S, N48 07.038 or 48°07'02.3"N. */
export function angleIn(text: string): Angle | undefined {
  const match: (string | undefined)[] | null = text.length > LONGEST ? null : ANGLE.exec(text);
  if (!match) return undefined;
  const [, before, sign = "+", ...rest] = match;
  const after = rest.pop();
  const parts = rest.flatMap((part) => (part === undefined ? [] : Number(part.replace(",", "."))));
  const isSound = parts.every(
    (part, index) => (index === 0 || part < 60) && (index === parts.length - 1 || part % 1 === 0),
  );
  if (!isSound || (before && after)) return undefined;
  const magnitude = parts.reduce((sum, part, index) => sum + part / 60 ** index, 0);
  return { degrees: sign === "+" ? magnitude : -magnitude, hemisphere: (before ?? after)?.toUpperCase() };
}

/** Whether a cell is marked as an angle. Numbers with spaces or colons between them could as well be a row or a time. */
export function isAngle(text: string): boolean {
  return /[°º˚NSEW]/i.test(text) && angleIn(text) !== undefined;
}
