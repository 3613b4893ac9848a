import XMLBuilder from "fast-xml-builder";

const builder = new XMLBuilder({
  ignoreAttributes: false,
  attributeNamePrefix: "@",
  format: true,
  suppressEmptyNode: true,
});

/** A document from nested objects, in which keys that start with @ are attributes. */
export function xmlOf(root: object): string {
  return `<?xml version="1.0" encoding="UTF-8"?>\n${builder.build(root).replace(/(?![\t\n])\p{Cc}/gu, "\ufffd")}`;
}
