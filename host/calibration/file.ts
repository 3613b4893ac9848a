import { dirname, isAbsolute, relative, resolve } from "node:path";
import { type Document, isMap, isScalar, parseDocument, visit, type YAMLMap } from "yaml";
import type { Finding } from "./findings.js";

/** A vehicle file's keys may be in any letter case. */
function pairIn(map: YAMLMap, key: string): YAMLMap["items"][number] | undefined {
  return map.items.find((pair) => String(isScalar(pair.key) ? pair.key.value : pair.key).toLowerCase() === key);
}

/** The value under a key, which is made if it is missing. A comment beside it stays. */
function setIn(document: Document, map: YAMLMap, [part, ...rest]: readonly string[], value: number): void {
  const pair = pairIn(map, part);
  if (rest.length > 0) {
    const inner = isMap(pair?.value) ? pair.value : document.createNode({});
    map.set(pair?.key ?? part, inner);
    setIn(document, inner, rest, value);
  } else if (isScalar(pair?.value)) {
    Object.assign(pair.value, { value, type: "PLAIN", format: undefined, minFractionDigits: 0 });
  } else {
    map.set(pair?.key ?? part, value);
  }
}

/** The user's own file with the changed values in it, and its comments and order kept. Files that it names stay found from `to`. */
export function calibratedText(text: string, findings: readonly Finding[], from = ".", to = from): string {
  const document = parseDocument(text);
  for (const { key, new: value } of findings.filter(({ verdict }) => verdict === "changed"))
    setIn(document, document.contents as YAMLMap, key.split("."), value);
  const moved = (file: string): string =>
    isAbsolute(file)
      ? file
      : relative(dirname(to), resolve(dirname(from), file.replaceAll("\\", "/"))).replaceAll("\\", "/");
  const isMoved = resolve(dirname(from)) !== resolve(dirname(to));
  visit(document, {
    Scalar(place, node) {
      if (isMoved && place !== "key" && typeof node.value === "string" && /\.dbc$/i.test(node.value))
        node.value = moved(node.value);
    },
  });
  // JSON stays JSON.
  if (/^\s*\{\s*"/.test(text) && !text.includes("#")) return `${JSON.stringify(document.toJS(), null, 2)}\n`;
  return document.toString({ lineWidth: 0 }).replace(/(?<=\$schema=)\.\S+/, (file) => (isMoved ? moved(file) : file));
}
