import { type UnzipFileInfo, unzipSync } from "fflate";
import { InputError, messageOf } from "../../base/errors.js";
import { decodeText, MAX_TEXT_BYTES } from "../../base/files/input.js";

export function isZip(bytes: Buffer): boolean {
  return bytes.toString("latin1", 0, 4) === "PK\x03\x04";
}

/** The KML in a KMZ: doc.kml, or else the first. Nothing else in it is unpacked. */
export function kmlIn(file: string, bytes: Buffer): string {
  try {
    const entries: UnzipFileInfo[] = [];
    unzipSync(bytes, {
      filter: (entry) => /\.kml$/i.test(entry.name) && !entry.name.startsWith("__MACOSX/") && !entries.push(entry),
    });
    const chosen = entries.find(({ name }) => name.toLowerCase() === "doc.kml") ?? entries.at(0);
    if (!chosen)
      throw new InputError(
        `${file}: a zip archive with no KML in it. Unpack it; or if it is a workbook, save it as CSV.`,
      );
    if (chosen.originalSize > MAX_TEXT_BYTES)
      throw new InputError(`${file}: its KML is larger than the limit of ${MAX_TEXT_BYTES >> 20} MB. Split it.`);
    const isChosen = ({ name, originalSize }: UnzipFileInfo): boolean =>
      name === chosen.name && originalSize === chosen.originalSize;
    return decodeText(unzipSync(bytes, { filter: isChosen })[chosen.name]);
  } catch (error) {
    throw error instanceof InputError
      ? error
      : new InputError(`${file}: a damaged KMZ (${messageOf(error)}). Export it again.`);
  }
}
